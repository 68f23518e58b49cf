/** The steady flow of a case, and the resistances between its openings. */
import type { Passage } from "../../solver/navier-stokes/gauges.ts";
import { networkResistances, type Resistance } from "../../solver/navier-stokes/resistances.ts";
import type { SteadyState } from "../../solver/navier-stokes/steady.ts";
import { emptyJournal, note } from "./journal.ts";
import { namedOpenings } from "./problem.ts";
import type { Job, Reached } from "./simulate.ts";
import { speedNumbers } from "./speed.ts";
import { checkLaminar } from "./validity.ts";

/** Below this Reynolds number, a flow's resistance is that of Stokes flow to the digits that are shown. */
const STOKES_REYNOLDS = 1;

/** A slow flow between two openings is its own answer. Any other takes a Stokes solve for all openings but one. */
function stokesResistances(
  { plan, flow, pause }: Job<SteadyState>,
  solved: readonly Passage[],
  peakSpeed: number,
): Promise<Resistance[] | null> {
  const { problem, pores: { connection: { networks } } } = plan;
  const isStokes = !problem.inertia || speedNumbers(plan, peakSpeed).reynolds < STOKES_REYNOLDS;
  const hasOtherDrives = problem.force.some((signal) => signal(0) !== 0) ||
    problem.faces.some(({ kind }) => kind === "moving-wall");
  const isPair = networks.length === 1 && networks[0].length === 2 &&
    solved[networks[0][0]].pressure !== solved[networks[0][1]].pressure;
  return isPair && isStokes && !hasOtherDrives
    ? Promise.resolve(networkResistances(networks[0], [solved]))
    : flow.resistances(pause);
}

export async function settle(job: Job<SteadyState>): Promise<Reached> {
  const { plan, flow, dir, listener, checkpoints, pause } = job, { flowCase, units } = plan, journal = emptyJournal();
  const found = checkpoints?.find(), saved = typeof found === "object" ? found : undefined;
  if (typeof found === "string") listener.onMessage(`Starting again, without the checkpoint: ${found}.`);
  const solver = flow.steadySolver({
    accuracy: flowCase.timing.accuracy,
    onEstimate: (speed) => checkLaminar(plan, speed),
    onNewton: () => plan.checkRoomFor("newton"),
  }, saved?.state);
  if (saved) {
    checkpoints!.restore(saved, solver.stored);
    listener.onMessage(`Resuming from the checkpoint at cycle ${saved.state.cycles}.`);
  }

  for (let fraction = 0; !solver.isDone;) {
    await pause();
    solver.step();
    fraction = Math.max(fraction, Math.log(solver.state.error) / Math.log(solver.tolerance) || 0);
    listener.onProgress(Math.min(fraction, 0.99), `cycle ${solver.state.cycles}`);
    if (!solver.failure && checkpoints?.isDue()) checkpoints.save(solver.state, solver.stored);
  }
  const { failure, state: { cycles, departure } } = solver;
  const reached = { journal, failure, time: null, resumedFrom: saved ? 0 : null, departure };
  journal.iterations = cycles;
  if (failure) return { ...reached, viscousSums: [0, 0, 0], resistances: [] };

  const snapshot = flow.steadySnapshot(), viscousSums = snapshot.viscousSums(), openings = namedOpenings(flowCase);
  note(journal, plan, dir, snapshot, null);
  listener.onProgress(0.99, "resistances");
  const inLatticeUnits = await stokesResistances(job, snapshot.openings, journal.peakSpeed);
  const resistances = inLatticeUnits && inLatticeUnits.map(({ from, to, resistance }) => (
    { from: openings[from].name, to: openings[to].name, resistance: resistance * units.pressure / units.flowRate }
  ));
  return { ...reached, viscousSums, resistances };
}
