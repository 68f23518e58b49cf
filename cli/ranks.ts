/** Runs a command on one process or on the ranks of an MPI job, and shares each node's cores among them. */
import { availableParallelism } from "node:os";
import type { MpiJob } from "../solver/mpi.ts";
import { nodeName, variable } from "../support/machine.ts";
import { silenceProgress } from "../support/progress.ts";
import { gatherJson, type Ranks, SINGLE_RANK } from "../support/ranks.ts";
import { describeError, EXIT_FAILED, type Failure } from "./output.ts";

/** More threads than this wait on memory and on each other, and each costs a worker's start. */
const MAX_DEFAULT_THREADS = 64;

/** How long a rank that has failed waits for the others to stop too, before it ends them. */
const PATIENCE_MS = 3000;

export const MPI_HELP = "the processes that mpiexec or srun started solve one flow together; rank 0 prints";
export const THREADS_HELP =
  `threads (default: all cores, up to ${MAX_DEFAULT_THREADS}); the result is the same for any number`;

const printError = console.error;

/** Collective. The threads for this rank: the cores that it is bound to, shared with other ranks bound to the same. */
export function defaultThreads(ranks: Ranks, cores: number = availableParallelism()): number {
  const places = gatherJson(ranks, `${nodeName()} ${variable("MSC_LBM_CPU_LIST")}`);
  const sharers = places.filter((place) => place === places[ranks.rank]).length;
  const granted = Number(variable("SLURM_CPUS_PER_TASK")) || Infinity;
  return Math.max(1, Math.min(Math.floor(cores / sharers), granted, MAX_DEFAULT_THREADS));
}

function silenceThisRank(): void {
  console.log =
    console.info =
    console.warn =
    console.error =
      (): void => {};
  silenceProgress();
}

/** Ends this rank's part. If all ranks stop, rank 0 prints each distinct error once; if not, the job is aborted. */
function endJob(job: MpiJob, failure: Failure | null): void {
  const { rank } = job.ranks, failures = job.gatherEndings(failure, failure ? PATIENCE_MS : Infinity);
  if (!failures) {
    printError("error on rank %d: %s", rank, failure!.message);
    job.abort(failure!.exitCode);
  }
  const messages = failures.map((each) => each?.message), onAll = messages.every((each) => each === messages[0]);
  messages.forEach((message, from) => {
    if (rank > 0 || message === undefined || messages.indexOf(message) < from) return;
    printError("%s: %s", onAll ? "error" : `error on rank ${from}`, message);
  });
  const first = failures.find((each) => each !== null);
  if (first) Deno.exitCode = first.exitCode;
  job.finalize();
}

/** Under MPICH and under srun, the other ranks would not learn that this one has gone. */
function abortOnEarlyExit(job: MpiJob, signal: AbortSignal): void {
  const abort = (reason: string): void => {
    printError("error on rank %d: %s", job.ranks.rank, reason);
    job.abort(Deno.exitCode || EXIT_FAILED);
  };
  addEventListener("unload", () => abort("It left before the job was done."), { signal });
  addEventListener("error", ({ error }) => abort(describeError(error).message), { signal });
  addEventListener("unhandledrejection", ({ reason }) => abort(describeError(reason).message), { signal });
}

/** Each of several processes that were started together, but without --mpi, would do all of the work. */
async function warnOfCopies(): Promise<void> {
  if (!variable("OMPI_COMM_WORLD_SIZE") && !variable("PMI_SIZE") && !variable("SLURM_STEP_NUM_TASKS")) return;
  const { detectLauncher } = await import("../solver/mpi.ts"), { name, count = 1 } = detectLauncher() ?? {};
  if (count > 1) console.error(`warning: ${name} started ${count} processes. Without --mpi each works on its own.`);
}

/**
 * Runs `work` on every rank of the MPI job, or on this process alone. Under MPI, ranks above 0 print nothing but their
 * errors, and an error on any rank is printed here and ends all of them with its exit code.
 */
export async function withRanks(mpi: boolean | undefined, work: (ranks: Ranks) => Promise<void>): Promise<void> {
  if (!mpi) {
    await warnOfCopies();
    return await work(SINGLE_RANK);
  }
  const { startMpi } = await import("../solver/mpi.ts"), job = startMpi(), working = new AbortController();
  if (job.ranks.rank > 0) silenceThisRank();
  abortOnEarlyExit(job, working.signal);
  let failure: Failure | null = null;
  try {
    await work(job.ranks);
  } catch (error) {
    failure = describeError(error);
  }
  working.abort();
  endJob(job, failure);
}
