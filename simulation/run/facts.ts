/** A run in words, for the terminal and the page. */
import { hasTrueWalls } from "../../solver/domain/geometry.ts";
import type { FlowCase } from "../case/types.ts";
import { formatShape } from "../geometry/box.ts";
import {
  formatAligned,
  formatIn,
  formatPercent,
  largestOf,
  type PreferredUnits,
  unitFor,
} from "../output/quantities.ts";
import type { Headline, TextTable } from "../output/tables.ts";
import { type DisplayQuantity, type DisplayUnit, formatNumber, formatQuantity, unitInSi } from "../units.ts";
import type { Plan } from "./plan.ts";
import type { Readings } from "./readings.ts";
import { allOpenings, type RunSummary, totalFlow } from "./summary.ts";

export type Fact = [label: string, text: string];

export function preferredUnits({ lengthUnit, displayUnits }: FlowCase): PreferredUnits {
  return { ...displayUnits, length: { symbol: lengthUnit, size: unitInSi(lengthUnit, "length") } };
}

/** In 2D without a depth, flow rates and forces are for each metre of it. */
export function perDepth<Name extends "flow rate" | "force">(
  { geometry, depth }: FlowCase,
  quantity: Name,
): Name | `${Name} per depth` {
  return geometry.shape.length === 2 && depth === null ? `${quantity} per depth` : quantity;
}

function formatFor(flowCase: FlowCase, value: number, quantity: DisplayQuantity, digits?: number): string {
  return formatIn(unitFor(quantity, value, preferredUnits(flowCase)), value, digits);
}

/** "(1.20, 0.00) µN" */
function formatVector(flowCase: FlowCase, values: readonly number[], quantity: DisplayQuantity): string {
  const largest = largestOf(values), unit = unitFor(quantity, largest, preferredUnits(flowCase));
  return `(${values.map((value) => Number(formatAligned(unit, largest, value))).join(", ")}) ${unit.symbol}`;
}

export function caseFacts({ flowCase, fluidVoxels }: Plan): Fact[] {
  const { geometry, voxelSize, viscosity, density, timing, inertia, compressible, shallow, depth } = flowCase;
  const span = timing.kind === "steady"
    ? "steady"
    : `${timing.periodic ? "periodic, over" : "from rest to"} ${formatQuantity(timing.end, "time")}`;
  const model = `${compressible ? "weakly compressible" : "incompressible"} ${inertia ? "Navier–Stokes" : "Stokes"}`;
  const floor = shallow ? `, with floor and ceiling ${formatQuantity(depth!, "length")} apart` : "";
  return [
    ["grid", `${formatShape(geometry.shape)} voxels of ${formatQuantity(voxelSize, "length")}, ${fluidVoxels} fluid`],
    ["walls", (hasTrueWalls(flowCase) ? "exact" : "on the voxels' faces") + floor],
    ["fluid", `${formatNumber(1000 * viscosity)} mPa·s, ${formatNumber(density)} kg/m³`],
    ["flow", `${model}, ${span}, to an accuracy of ${timing.accuracy.toExponential()}`],
  ];
}

export function outcomeFacts(flowCase: FlowCase, summary: RunSummary): Fact[] {
  const { largestSpeed, reynolds, mach, steps, iterations } = summary;
  return [
    ["largest speed", formatFor(flowCase, largestSpeed, "velocity", 3)],
    ["Re", formatNumber(reynolds, 3)],
    ["lattice Mach", formatNumber(mach, 3)],
    ["work", `${iterations} multigrid cycles${steps > 0 ? ` in ${steps} steps` : ""}`],
  ];
}

/** The readings that are neither a headline nor a port's. */
export function readingFacts(flowCase: FlowCase, { pressures, force, probes }: Readings): Fact[] {
  const pressure = (value: number): string => formatFor(flowCase, value, "pressure");
  return [
    ["mean pressure", pressure(pressures.mean)],
    ...force ? [["force on solids", formatVector(flowCase, force, perDepth(flowCase, "force"))] as Fact] : [],
    ...probes.map((
      probe,
    ): Fact => [probe.name, `${formatVector(flowCase, probe.velocity, "velocity")}, ${pressure(probe.pressure)}`]),
  ];
}

/** The highest pressure of the openings with a flow, less the lowest. Null without two such. */
export function pressureDrop({ final, splits }: RunSummary): number | null {
  const flowing = (final?.ports ?? []).filter(({ name }) => splits.some((split) => split.name === name));
  const pressures = flowing.map(({ pressure }) => pressure);
  return pressures.length > 1 ? Math.max(...pressures) - Math.min(...pressures) : null;
}

export function headlinesOf(flowCase: FlowCase, summary: RunSummary): Headline[] {
  const { final, gridError, suggestedVoxel } = summary;
  if (!final) return [];
  const { ports, wallShear, wallForce, residenceTime } = final, drop = pressureDrop(summary);
  const force = perDepth(flowCase, "force"), voxel = (size: number): string => formatQuantity(size, "length", 3);
  const headlines: (Headline | false | null | undefined)[] = [
    ports.length > 0 &&
    { label: "total inflow", value: formatFor(flowCase, totalFlow(ports, "in"), perDepth(flowCase, "flow rate")) },
    drop !== null && { label: "pressure drop", value: formatFor(flowCase, drop, "pressure") },
    wallShear && {
      label: "mean wall shear",
      value: formatQuantity(wallShear.mean, "pressure", 3),
      detail: `peak ${formatQuantity(wallShear.peak, "pressure", 3)}`,
    },
    wallForce && {
      label: "force on all walls",
      value: formatQuantity(Math.sqrt(wallForce.reduce((sum, value) => sum + value * value, 0)), force),
      detail: formatVector(flowCase, wallForce, force),
    },
    typeof residenceTime === "number" && { label: "residence time", value: formatQuantity(residenceTime, "time", 3) },
    gridError !== null && {
      label: "grid error",
      value: `about ${formatPercent(gridError, 2)}`,
      detail: suggestedVoxel ? `use voxels of ${voxel(suggestedVoxel)}` : `at voxels of ${voxel(flowCase.voxelSize)}`,
      alarming: suggestedVoxel !== null,
    },
  ];
  return headlines.filter((headline) => !!headline);
}

/** The units of the ports' flow rates and pressures. */
function portUnits(flowCase: FlowCase, ports: Readings["ports"]): { flow: DisplayUnit; pressure: DisplayUnit } {
  const preferred = preferredUnits(flowCase);
  return {
    flow: unitFor(perDepth(flowCase, "flow rate"), largestOf(ports.map(({ flowRate }) => flowRate)), preferred),
    pressure: unitFor("pressure", largestOf(ports.map(({ pressure }) => pressure)), preferred),
  };
}

function portTable(flowCase: FlowCase, ports: Readings["ports"], { splits }: RunSummary): TextTable {
  const units = portUnits(flowCase, ports), largestFlow = largestOf(ports.map(({ flowRate }) => flowRate));
  const largestPressure = largestOf(ports.map(({ pressure }) => pressure));
  const rows = ports.map(({ name, flowRate, pressure }) => {
    const split = splits.find((other) => other.name === name);
    return [
      name,
      formatAligned(units.flow, largestFlow, flowRate, 5),
      split ? `${formatPercent(split.share)} ${split.direction}` : "",
      formatAligned(units.pressure, largestPressure, pressure, 5),
    ];
  });
  const headings = ["port", `inflow (${units.flow.symbol})`, "split", `pressure (${units.pressure.symbol})`];
  return { title: "Ports", headings, labels: 1, rows };
}

export function resistanceSymbol(flowCase: FlowCase): string {
  return perDepth(flowCase, "flow rate") === "flow rate" ? "Pa·s/m³" : "Pa·s/m²";
}

function resistanceTable(flowCase: FlowCase, ports: Readings["ports"], { resistances }: RunSummary): TextTable {
  const { flow, pressure } = portUnits(flowCase, ports);
  return {
    title: "Resistances",
    headings: ["resistance between", `(${pressure.symbol} per ${flow.symbol})`, `(${resistanceSymbol(flowCase)})`],
    labels: 1,
    rows: resistances.map((
      { from, to, resistance },
    ) => [`${from} and ${to}`, formatNumber(resistance * flow.size / pressure.size), resistance.toExponential(3)]),
    long: resistances.length > Math.max(7, ports.length),
    remark: "Each is for Stokes flow, with the other ports closed.",
  };
}

export function tablesOf(flowCase: FlowCase, summary: RunSummary): TextTable[] {
  const ports = summary.final ? allOpenings(summary.final) : [];
  return [portTable, resistanceTable].map((table) => table(flowCase, ports, summary)).filter(({ rows }) =>
    rows.length > 0
  );
}
