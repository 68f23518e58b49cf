/** All that can be settled about a case before a solver takes memory for it. */
import { planDomain } from "../../solver/domain/domain.ts";
import type { Pores } from "../../solver/navier-stokes/connect.ts";
import { FlowDomain } from "../../solver/navier-stokes/flow.ts";
import { SHORTEST_EULER_STEP } from "../../solver/navier-stokes/march.ts";
import { type Method, plannedBytes } from "../../solver/navier-stokes/memory.ts";
import { type FlowProblem, geometryOf } from "../../solver/navier-stokes/problem.ts";
import { InputError } from "../../support/errors.ts";
import { checkMemory } from "../../support/memory.ts";
import { type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { FACE_NAMES, type FlowCase } from "../case/types.ts";
import { formatQuantity } from "../units.ts";
import { latticeProblem, latticeStops, namedOpenings, type TimedStop } from "./problem.ts";
import { driveTimes, longestStep } from "./schedule.ts";
import { type Units, unitsOf } from "./units.ts";
import { checkShallow, depthWarnings } from "./validity.ts";

export interface Plan {
  flowCase: FlowCase;
  units: Units;
  ranks: Ranks;
  problem: FlowProblem;
  /** The pores that can flow. They serve one run. */
  pores: FlowDomain;
  stops: TimedStop[];
  /** In lattice time. */
  longestStep: number;
  fluidVoxels: number;
  /** The fluid voxels that are left out, sealed or blocked. */
  droppedVoxels: number;
  /** Of all ranks together. A steady flow with strong convection takes more, which `checkRoomFor` looks at then. */
  memoryBytes: number;
  /** Collective. Refuses a way of solving that does not fit in memory. */
  checkRoomFor(method: Method): void;
  notes: string[];
  warnings: string[];
}

function describe({ clusters, voxels }: Pores, adjective: string): string {
  const pores = `${clusters} ${adjective} ${clusters === 1 ? "pore" : "pores"}`;
  return `${pores} (${voxels} ${voxels === 1 ? "voxel" : "voxels"})`;
}

function checkWayOut(flowCase: FlowCase, { connection: { trapped: [opening], wetted } }: FlowDomain): void {
  if (opening === undefined) return;
  const openings = namedOpenings(flowCase), { name } = openings[opening], isPort = opening < flowCase.ports.length;
  if (!wetted.includes(opening)) {
    const [cause, place] = isPort
      ? ["no fluid touches that port", "its place"]
      : ["that face is all solid", "the face"];
    throw new InputError(`The inflow at ${name} cannot enter: ${cause}. Check ${place} and the geometry.`);
  }
  const outlets = openings.filter(({ condition }) => condition.kind === "pressure").map((outlet) => outlet.name);
  const cause = outlets.length > 0
    ? `no fluid path joins it to ${outlets.join(" or ")}. Check the geometry, and which value is pore.`
    : `no ${isPort ? "port" : "face"} has a pressure, and the flow rates do not add up to zero. ` +
      "Give the outlet a pressure, such as 0 Pa.";
  throw new InputError(`The inflow at ${name} has no way out: ${cause}`);
}

function checkSolvable({ timing, shallow }: FlowCase, { connection, surface, problem }: FlowDomain): void {
  if (connection.kept.voxels === 0) {
    throw new InputError(
      "Nothing can flow: every pore is sealed. Give a face a pressure, an inflow or a wall velocity, " +
        "or make an axis periodic; and check which value is pore.",
    );
  }
  const isHeld = surface.area > 0 || shallow || problem.openings.some(({ kind }) => kind === "inflow");
  if (!isHeld && timing.kind === "steady") {
    throw new InputError(
      "No wall or solid holds the fluid back, so there is no steady flow. Add one, or give an end time.",
    );
  }
}

function warningsOf(flowCase: FlowCase, pores: FlowDomain): string[] {
  const { probes, voxelSize, origin } = flowCase, { blocked, used } = pores.connection, warnings: string[] = [];
  if (blocked.clusters > 0) {
    warnings.push(`The inflow goes around ${describe(blocked, "blocked")} that it could enter and not leave.`);
  }
  namedOpenings(flowCase).forEach(({ name }, opening) => {
    if (!used.includes(opening)) warnings.push(`No fluid touches ${name}, so its condition has no effect.`);
  });
  for (const face of pores.connection.dryWalls) {
    warnings.push(`No fluid touches ${FACE_NAMES[face]}, so its condition has no effect.`);
  }
  for (const { name, position } of probes) {
    const voxel = position.map((x, axis) => Math.floor((x - origin[axis]) / voxelSize));
    if (pores.holds(voxel.map((x, axis) => Math.min(x, flowCase.geometry.shape[axis] - 1)))) continue;
    warnings.push(`The probe "${name}" is not in flowing fluid, and may read zero.`);
  }
  return warnings;
}

/** Half a lattice time unit is the least that the grid can tell apart. */
function timeWarnings(stops: readonly TimedStop[], units: Units): string[] {
  const close = stops.find(({ time, output }, i) => output && time - (stops[i - 1]?.time ?? 0) < SHORTEST_EULER_STEP);
  if (!close) return [];
  const [least, time] = [SHORTEST_EULER_STEP * units.time, close.seconds].map((t) => formatQuantity(t, "time"));
  return [
    `These voxels resolve times down to ${least}. The output at ${time} follows the start, a break in a drive or ` +
    "another output more closely, and may be ahead by that much. Smaller voxels resolve shorter times.",
  ];
}

function firstMethod({ timing }: FlowCase, { openings }: FlowProblem): Method {
  const hasResistance = openings.some((opening) => opening.kind === "pressure" && opening.resistance > 0);
  return timing.kind === "transient" ? "march" : hasResistance ? "newton" : "stokes";
}

/** Collective. The `memoryBytes` of a case's plan, without taking any of it. */
export function plannedMemory(flowCase: FlowCase, ranks: Ranks): number {
  const problem = latticeProblem(flowCase, unitsOf(flowCase));
  return plannedBytes(planDomain(geometryOf(problem), ranks), firstMethod(flowCase, problem), ranks.count);
}

/** Collective. Refuses a case that has no solution or does not fit in memory. `threads` is the most that will solve it. */
export function planRun(flowCase: FlowCase, ranks: Ranks = SINGLE_RANK, threads: number = 1): Plan {
  checkShallow(flowCase);
  const units = unitsOf(flowCase),
    problem = latticeProblem(flowCase, units),
    parts = planDomain(geometryOf(problem), ranks);
  const first = firstMethod(flowCase, problem);
  const checkRoomFor = (method: Method): void => {
    const cause = first === "newton" ? "a resistance at an opening" : "its strong convection";
    const what = `${method === "newton" ? `With ${cause}, the` : "The"} case of ${parts.sites} fluid voxels`;
    checkMemory(plannedBytes(parts, method, ranks.count), ranks, what, "Larger voxels need less.");
  };
  checkRoomFor(first);

  const times = driveTimes(flowCase).map((time) => time / units.time);
  const pores = new FlowDomain(problem, parts, { ranks, times, threads }), { kept, sealed, blocked } = pores.connection;
  checkWayOut(flowCase, pores);
  checkSolvable(flowCase, pores);
  const stops = latticeStops(flowCase, units);
  return {
    flowCase,
    units,
    ranks,
    problem,
    pores,
    stops,
    longestStep: longestStep(flowCase) / units.time,
    fluidVoxels: kept.voxels,
    droppedVoxels: sealed.voxels + blocked.voxels,
    memoryBytes: plannedBytes(parts, first, ranks.count),
    checkRoomFor,
    notes: [...flowCase.notes, ...sealed.clusters > 0 ? [`Dropped ${describe(sealed, "sealed")}.`] : []],
    warnings: [...warningsOf(flowCase, pores), ...depthWarnings(flowCase, pores), ...timeWarnings(stops, units)],
  };
}
