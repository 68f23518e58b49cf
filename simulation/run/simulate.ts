/** Takes a flow to its steady state or to its end time, noting it on the way. */
import { Checkpoints } from "../../solver/navier-stokes/checkpoints.ts";
import { Flow } from "../../solver/navier-stokes/flow.ts";
import { gridErrorOf, type ViscousSums } from "../../solver/navier-stokes/grid-error.ts";
import { pauses } from "../../solver/navier-stokes/pause.ts";
import type { SolveFailure } from "../../solver/stepping/stage.ts";
import { checkpointStore } from "./checkpoint.ts";
import type { Journal } from "./journal.ts";
import { march } from "./march.ts";
import type { Plan } from "./plan.ts";
import { settle } from "./settle.ts";
import { resultWarnings, suggestedVoxel } from "./validity.ts";

/** Checkpoints lie at least this far apart. */
const CHECKPOINT_INTERVAL_MS = 500;

/** Hears of a run as it goes. */
export interface Listener {
  onMessage(line: string): void;
  onProgress(fraction: number, detail: string): void;
}

export interface SimulateOptions {
  threads: number;
  signal?: AbortSignal;
  /** The folder for the fields and the checkpoints, if there is one. */
  dir: string | null;
  /** Names the case, for the checkpoints. */
  key: string;
  listener: Listener;
}

/** What a steady solve and a march both work with. */
export interface Job<State> extends Pick<SimulateOptions, "dir" | "listener"> {
  plan: Plan;
  flow: Flow;
  checkpoints?: Checkpoints<State>;
  /** To be awaited between steps. */
  pause(): Promise<void>;
}

/** Where a steady solve or a march has got to. */
export interface Reached {
  journal: Journal;
  failure: SolveFailure | "not-periodic" | null;
  /** The time reached, in s. Null for a steady flow. */
  time: number | null;
  /** The time of the checkpoint that it went on from, in s. That of a steady flow is 0. */
  resumedFrom: number | null;
  /** Over all samples. */
  viscousSums: ViscousSums;
  /** Pa s/m³, in Stokes flow with the other openings closed. A march has none. Null if a solve for them failed. */
  resistances: { from: string; to: string; resistance: number }[] | null;
  /** How far convection took a steady flow from Stokes flow, as a share of it. */
  departure: number;
}

export interface Simulation extends Omit<Reached, "viscousSums" | "departure"> {
  /** A fraction. Null if the run failed before its first sample. */
  gridError: number | null;
  /** m: a voxel that would do, if the grid's error is too large. */
  suggestedVoxel: number | null;
  warnings: string[];
  /** Removes the checkpoints, once the results are safe. */
  discardCheckpoints(): void;
}

const NO_RESISTANCES = "The resistances between the openings are left out, since a Stokes solve for them did not " +
  "converge. The flow itself did. Smaller voxels may help.";

/** Collective. */
export function simulate(plan: Plan, { threads, signal, dir, key, listener }: SimulateOptions): Promise<Simulation> {
  return Flow.with(plan.pores, threads, async (flow) => {
    const checkpointsOf = <State>(): Checkpoints<State> | undefined =>
      dir === null
        ? undefined
        : new Checkpoints(checkpointStore(dir), plan.pores.domain, () => key, CHECKPOINT_INTERVAL_MS);
    const job = { plan, flow, dir, listener, pause: pauses(signal) };
    const { viscousSums, departure, ...reached } = plan.flowCase.timing.kind === "steady"
      ? await settle({ ...job, checkpoints: checkpointsOf() })
      : await march({ ...job, checkpoints: checkpointsOf() });
    const gridError = reached.journal.history.length > 0 ? gridErrorOf(viscousSums) : null;
    return {
      ...reached,
      gridError,
      suggestedVoxel: suggestedVoxel(plan.flowCase, gridError),
      warnings: [
        ...resultWarnings(plan, reached.journal, gridError, departure),
        ...reached.resistances ? [] : [NO_RESISTANCES],
      ],
      discardCheckpoints: () => checkpointsOf()?.remove(),
    };
  });
}
