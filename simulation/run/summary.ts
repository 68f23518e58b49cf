/** What a run found, as its JSON and its record give it. */
import { FACE_NAMES, type FlowCase } from "../case/types.ts";
import { formatQuantity } from "../units.ts";
import type { Plan } from "./plan.ts";
import type { Readings } from "./readings.ts";
import type { Simulation } from "./simulate.ts";
import { type SpeedNumbers, speedNumbers } from "./speed.ts";

/** An opening whose flow is less than this share of the total has none to speak of. */
const LEAST_SHARE = 1e-5;

/** An opening's share of all the inflow, or of all the outflow. */
export interface Split {
  name: string;
  direction: "in" | "out";
  share: number;
}

/** It has the same bits on any machine, and for any number of threads and ranks. */
export interface RunSummary extends SpeedNumbers {
  converged: boolean;
  failure: { cause: NonNullable<Simulation["failure"]>; time: number | null; message: string } | null;
  fluidVoxels: number;
  droppedVoxels: number;
  steps: number;
  /** Multigrid cycles. */
  iterations: number;
  /** The last readings. Null if the run failed before the first. */
  final: Readings | null;
  splits: Split[];
  /** Pa s/m³, in Stokes flow with the other ports closed. */
  resistances: { from: string; to: string; resistance: number }[];
  /** A fraction. Null where there is no estimate, as in a record of release 0.1.0. */
  gridError: number | null;
  /** m: a voxel that would do, if the grid's error is too large. */
  suggestedVoxel: number | null;
  /** Of the last field. Null if the run did not get that far. */
  checksum: string | null;
  notes: string[];
  warnings: string[];
}

/** The flow through all the openings in one direction, as a positive number. */
export function totalFlow(ports: Readings["ports"], direction: Split["direction"]): number {
  return ports.reduce((sum, { flowRate }) => sum + Math.max(0, direction === "in" ? flowRate : -flowRate), 0);
}

function splitsOf(ports: Readings["ports"]): Split[] {
  return ports.map(({ name, flowRate }): Split => {
    const direction = flowRate > 0 ? "in" : "out";
    return { name, direction, share: Math.abs(flowRate) / totalFlow(ports, direction) };
  }).filter(({ share }) => share >= LEAST_SHARE);
}

function failureMessage({ time, failure }: Simulation): string {
  if (failure === "not-periodic") {
    return `The flow did not repeat within ${formatQuantity(time!, "time")}. Raise the end time, or remove periodic.`;
  }
  return time === null
    ? "No steady flow was found. It may be unsteady at this Reynolds number: give an end time, or use smaller voxels."
    : `The march stopped at t = ${formatQuantity(time, "time")}, where no step converged. Use smaller voxels.`;
}

/** The open and periodic faces, in the form of ports. */
function facesOf({ flowRates, pressures }: Readings): Readings["ports"] {
  return Object.entries(flowRates).map(([name, flowRate]) => ({ name, flowRate, pressure: pressures[name] }));
}

/** The ports and open faces, and then the periodic faces. */
export function allOpenings(readings: Readings): Readings["ports"] {
  const { ports } = readings;
  return [...ports, ...facesOf(readings).filter((face) => !ports.some(({ name }) => name === face.name))];
}

/** The readings of release 0.1.0 have their faces, and no list of ports. */
function withPorts({ faces }: FlowCase, readings: Readings): Readings {
  const periodic: string[] = FACE_NAMES.filter((_, face) => faces[face]?.kind === "periodic");
  return { ...readings, ports: readings.ports ?? facesOf(readings).filter(({ name }) => !periodic.includes(name)) };
}

function distinct(lines: readonly string[]): string[] {
  return [...new Set(lines)];
}

export function summarise(plan: Plan, simulation: Simulation): RunSummary {
  const { journal, failure, time } = simulation,
    last = journal.history.at(-1),
    final = last ? withPorts(plan.flowCase, last) : null;
  return {
    converged: failure === null,
    failure: failure && { cause: failure, time, message: failureMessage(simulation) },
    ...speedNumbers(plan, journal.peakSpeed),
    fluidVoxels: plan.fluidVoxels,
    droppedVoxels: plan.droppedVoxels,
    steps: journal.steps,
    iterations: journal.iterations,
    final,
    splits: splitsOf(final?.ports ?? []),
    resistances: simulation.resistances ?? [],
    gridError: simulation.gridError,
    suggestedVoxel: simulation.suggestedVoxel,
    checksum: journal.checksum ?? null,
    notes: plan.notes,
    warnings: distinct([...plan.flowCase.warnings, ...plan.warnings, ...simulation.warnings]),
  };
}

/** The summary in a record of any release, with today's keys. */
export function storedSummary(flowCase: FlowCase, stored: RunSummary): RunSummary {
  if (Object.hasOwn(stored, "gridError")) return stored;
  const final = stored.final && withPorts(flowCase, stored.final);
  const older = "These results are from release 0.1.0, which has no grid error, resistances or wall shear. " +
    "Give another folder with --out to get them.";
  return {
    ...stored,
    final,
    splits: splitsOf(final?.ports ?? []),
    resistances: [],
    gridError: null,
    suggestedVoxel: null,
    checksum: null,
    notes: [...flowCase.notes, older],
  };
}
