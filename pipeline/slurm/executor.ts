/** Runs tasks as Slurm job arrays, over a folder that the nodes share. They go on if the driver dies. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../support/errors.ts";
import type { Assignment, Executor, ProgressListener, TaskFailure } from "../executor.ts";
import { batchScript, forgetArray, type JobArray, logPath, newArray, notedArrays, readLog } from "./arrays.ts";
import { arrayLimit, endingOf, queue, type QueueEntry, submit } from "./client.ts";

/** squeue loads the cluster's controller, so the pause between two calls grows with the time waited. */
const POLL = { firstMs: 500, mostMs: 30_000, shareOfWait: 0.1 };
const SQUEUE_TRIES = 10;
const MEMORY_MARGIN = 1.3;
const ORDINARY_WAITS = ["None", "Resources", "Priority", "JobArrayTaskLimit"];

/** minutes[:seconds], hours:minutes:seconds, or days-hours[:minutes[:seconds]] */
const TIME_PATTERN = /^(\d+-)?\d+(:\d+){0,2}$/;

export interface SlurmOptions {
  partition?: string;
  account?: string;
  /** The limit of each task, in sbatch's form. */
  timeLimit?: string;
  /** The most tasks of one array that run at once. */
  jobs?: number;
}

/** A task in the queue. */
interface Watched {
  array: JobArray;
  index: number;
}

const keyOf = ({ array, index }: Watched): string => `${array.name}/${index}`;

export class SlurmExecutor implements Executor {
  /** The nodes are not this machine. sbatch refuses a task that none of them can hold. */
  readonly memoryBytes: number = Infinity;
  readonly #dir: string;
  readonly #command: readonly string[];
  readonly #options: SlurmOptions;
  #arrayLimit?: number;

  /** `command` starts `msc-lbm job DIR` on any node. */
  constructor(dir: string, command: readonly string[], options: SlurmOptions = {}) {
    if (options.timeLimit !== undefined && !TIME_PATTERN.test(options.timeLimit)) {
      throw new InputError(
        `Cannot use the time limit "${options.timeLimit}". Give minutes (90), hours:minutes:seconds (1:30:00) ` +
          "or days-hours (2-0).",
      );
    }
    this.#dir = dir;
    this.#command = command;
    this.#options = options;
  }

  async run(assignments: readonly Assignment[], onProgress: ProgressListener): Promise<TaskFailure[]> {
    const watched = this.#reattach(assignments);
    const size = this.#arrayLimit ??= arrayLimit();
    for (const exclusive of [false, true]) {
      const fresh = assignments.filter((each) => each.exclusive === exclusive && !watched.has(each.name));
      for (let start = 0; start < fresh.length; start += size) {
        const array = this.#submit(fresh.slice(start, start + size), exclusive);
        array.tasks.forEach((name, index) => watched.set(name, { array, index }));
      }
    }
    const arrays = new Set([...watched.values()].map(({ array }) => array));
    const failures = await this.#await(watched, onProgress);
    if (failures.length === 0) this.#sweep([...arrays]);
    return failures;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve();
  }

  /** Forgets those of the arrays that have ended, and returns the tasks of the others that have not. */
  #sweep(arrays: readonly JobArray[]): Watched[] {
    const entries = queue(arrays.map(({ name }) => name));
    return arrays.flatMap((array) => {
      const live = array.tasks.map((_, index) => ({ array, index })).filter((task) => {
        const entry = entries.get(keyOf(task));
        return entry && !endingOf(entry);
      });
      if (live.length === 0) forgetArray(this.#dir, array);
      return live;
    });
  }

  /** The assignments that an earlier driver left pending or running. */
  #reattach(assignments: readonly Assignment[]): Map<string, Watched> {
    const wanted = new Set(assignments.map(({ name }) => name));
    const live = this.#sweep(notedArrays(this.#dir)).map((task) => [task.array.tasks[task.index], task] as const);
    const watched = new Map(live.filter(([name]) => wanted.has(name)));
    if (watched.size > 0) console.error(`slurm: reattached to ${watched.size} tasks that are still in the queue`);
    return watched;
  }

  #submit(assignments: readonly Assignment[], exclusive: boolean): JobArray {
    const { partition, account, timeLimit, jobs } = this.#options;
    const array = newArray(this.#dir, assignments.map(({ name }) => name));
    const megabytes = Math.ceil(
      MEMORY_MARGIN * Math.max(...assignments.map(({ memoryBytes }) => memoryBytes)) / 2 ** 20,
    );
    const options = [
      `--job-name=${array.name}`,
      `--array=0-${assignments.length - 1}${jobs ? `%${jobs}` : ""}`,
      "--nodes=1",
      "--ntasks=1",
      "--output=/dev/null",
      exclusive && "--exclusive",
      !Deno.env.has("SBATCH_MEM_PER_NODE") && `--mem=${megabytes}M`,
      partition && `--partition=${partition}`,
      account && `--account=${account}`,
      timeLimit && `--time=${timeLimit}`,
    ].filter((option): option is string => Boolean(option));
    const id = submit(batchScript(this.#dir, this.#command, array), options);
    console.error(`slurm: job ${id} has ${assignments.length} tasks. It outlives this command; scancel ${id} ends it.`);
    return array;
  }

  async #await(watched: Map<string, Watched>, onProgress: ProgressListener): Promise<TaskFailure[]> {
    const failures: TaskFailure[] = [], reasonsShown = new Set(ORDINARY_WAITS), began = performance.now();
    while (watched.size > 0) {
      await sleep(Math.min(POLL.mostMs, POLL.firstMs + POLL.shareOfWait * (performance.now() - began)));
      const entries = await patientQueue([...new Set([...watched.values()].map(({ array }) => array.name))]);
      for (const [name, task] of watched) {
        const entry = entries.get(keyOf(task));
        if (entry?.state === "PENDING" && !reasonsShown.has(entry.reason)) {
          reasonsShown.add(entry.reason);
          console.error(`slurm: ${name} is waiting (${entry.reason})`);
        }
        if (entry && !endingOf(entry)) {
          onProgress(name, readLog(this.#dir, task.array, task.index)?.report?.fraction ?? 0);
          continue;
        }
        const message = this.#problemOf(task, entry);
        if (message) failures.push({ name, message });
        watched.delete(name);
        onProgress(name, 1);
      }
    }
    return failures;
  }

  /** What went wrong with a task that has ended, or that Slurm no longer lists. */
  #problemOf({ array, index }: Watched, entry: QueueEntry | undefined): string | undefined {
    if (entry?.state === "COMPLETED") return undefined;
    const log = readLog(this.#dir, array, index), { ended, error } = log?.report ?? {};
    if (ended && !error) return undefined;
    const ending = entry ? endingOf(entry) : "it left the queue unfinished, as a cancelled task does";
    if (!log) return entry?.state === "FAILED" ? `${ending} with no log. Do the nodes see ${this.#dir}?` : ending;
    const cause = error ?? log.other;
    return `${ending}${cause ? `: ${cause}` : ""} (see ${join(this.#dir, logPath(array, index))})`;
  }
}

/** `queue`, sitting out a controller that is busy or restarting. */
async function patientQueue(names: readonly string[]): Promise<Map<string, QueueEntry>> {
  for (let tries = 1;; tries++) {
    try {
      return queue(names);
    } catch (error) {
      if (tries === SQUEUE_TRIES) throw error;
      await sleep(Math.min(POLL.mostMs, POLL.firstMs << tries));
    }
  }
}
