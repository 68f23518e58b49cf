/** Runs tasks as Slurm job arrays, over a folder that the nodes share. They go on if the driver dies. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../support/errors.ts";
import type { Assignment, Executor, ProgressListener, TaskFailure } from "../executor.ts";
import { batchScript, forgetArray, type JobArray, logPath, newArray, notedArrays, readLog } from "./arrays.ts";
import {
  arrayLimit,
  chosenClusters,
  endingOf,
  hitSubmitLimit,
  isHeld,
  obstacleOf,
  queue,
  type QueueEntry,
  submit,
} from "./client.ts";

/** squeue loads the cluster's controller, so the pause between two calls grows with the time waited. */
const POLL = { firstMs: 500, mostMs: 30_000, shareOfWait: 0.1 };
const MEMORY_MARGIN = 1.3;

/** minutes[:seconds], hours:minutes:seconds, or days-hours[:minutes[:seconds]] */
const TIME_PATTERN = /^(\d+-)?\d+(:\d+){0,2}$/;

export interface SlurmOptions {
  partition?: string;
  account?: string;
  /** The limit of each task, in sbatch's form. */
  timeLimit?: string;
  /** The most tasks of one array that run at once. */
  jobs?: number;
  /** The cores of each task that shares its node. */
  threads?: number;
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
  readonly #clusters: string | null = chosenClusters();
  /** What the user has been told once. */
  readonly #told = new Set<string>();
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
    const watched = await this.#reattach(assignments), failures: TaskFailure[] = [], began = performance.now();
    const unsubmitted = assignments.filter(({ name }) => !watched.has(name));
    const arrays = new Set<JobArray>(), limit = this.#arrayLimit ??= await arrayLimit(this.#clusters);
    // Once the queue is full, it has room for about as many tasks as have just left it.
    for (let room = limit; watched.size + unsubmitted.length > 0;) {
      await this.#fillQueue(unsubmitted, watched, room);
      for (const { array } of watched.values()) arrays.add(array);
      await sleep(Math.min(POLL.mostMs, POLL.firstMs + POLL.shareOfWait * (performance.now() - began)));
      const before = watched.size;
      failures.push(...await this.#poll(watched, onProgress));
      room = Math.min(limit, Math.max(before - watched.size, watched.size === 0 ? 1 : 0));
    }
    if (failures.length === 0) await this.#sweep([...arrays]);
    return failures;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve();
  }

  /** Forgets those of the arrays that have ended, and returns the tasks of the others that have not. */
  async #sweep(arrays: readonly JobArray[]): Promise<Watched[]> {
    const entries = await queue(arrays);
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
  async #reattach(assignments: readonly Assignment[]): Promise<Map<string, Watched>> {
    const wanted = new Set(assignments.map(({ name }) => name));
    const queued = await this.#sweep(notedArrays(this.#dir, this.#clusters));
    const live = queued.map((task) => [task.array.tasks[task.index], task] as const);
    const watched = new Map(live.filter(([name]) => wanted.has(name)));
    if (watched.size > 0) console.error(`slurm: reattached to ${watched.size} tasks that are still in the queue`);
    return watched;
  }

  #tellOnce(subject: string, message: string): void {
    if (!this.#told.has(subject)) console.error("slurm: %s", message);
    this.#told.add(subject);
  }

  /**
   * Moves tasks from `unsubmitted` to the queue until it is full. A limit such as MaxSubmitJobs counts each task of an
   * array and is known only to the accounting database, so a refused array is halved, and a taken one doubled.
   */
  async #fillQueue(unsubmitted: Assignment[], watched: Map<string, Watched>, firstSize: number): Promise<void> {
    for (let size = firstSize, refused = false; size > 0 && unsubmitted.length > 0;) {
      const batch = unsubmitted.filter(({ exclusive }) => exclusive === unsubmitted[0].exclusive).slice(0, size);
      const array = newArray(this.#dir, batch.map(({ name }) => name), this.#clusters);
      try {
        await this.#submit(array, batch);
        array.tasks.forEach((name, index) => watched.set(name, { array, index }));
        for (const each of batch) unsubmitted.splice(unsubmitted.indexOf(each), 1);
        if (!refused) size = Math.min(2 * size, this.#arrayLimit!);
      } catch (error) {
        const full = error instanceof InputError && hitSubmitLimit(error);
        if (!full) throw error;
        forgetArray(this.#dir, array);
        if (full === "possibly" && batch.length === 1 && watched.size === 0) throw error;
        this.#tellOnce("full", "the cluster limits how many jobs you may queue. The rest follow as yours end.");
        size = batch.length >> 1;
        refused = true;
      }
    }
  }

  async #submit(array: JobArray, assignments: readonly Assignment[]): Promise<void> {
    const { partition, account, timeLimit, jobs, threads = 1 } = this.#options, [{ exclusive }] = assignments;
    const megabytes = Math.ceil(
      MEMORY_MARGIN * Math.max(...assignments.map(({ memoryBytes }) => memoryBytes)) / 2 ** 20,
    );
    const options = [
      `--array=0-${assignments.length - 1}${jobs ? `%${jobs}` : ""}`,
      "--nodes=1",
      "--ntasks=1",
      "--output=/dev/null",
      exclusive ? "--exclusive" : threads > 1 && `--cpus-per-task=${threads}`,
      !Deno.env.has("SBATCH_MEM_PER_NODE") && `--mem=${megabytes}M`,
      partition && `--partition=${partition}`,
      account && `--account=${account}`,
      timeLimit && `--time=${timeLimit}`,
    ].filter((option): option is string => Boolean(option));
    const { job, cluster } = await submit(array, batchScript(this.#dir, this.#command, array), options);
    const cancel = `scancel ${cluster ? `-M ${cluster} ` : ""}${job}`;
    console.error(`slurm: job ${job} has ${assignments.length} tasks. It outlives this command; ${cancel} ends it.`);
  }

  /** Looks at the queue once. Tasks that have ended are no longer watched, and those that failed are returned. */
  async #poll(watched: Map<string, Watched>, onProgress: ProgressListener): Promise<TaskFailure[]> {
    const entries = await queue([...new Set([...watched.values()].map(({ array }) => array))]);
    const failures: TaskFailure[] = [];
    for (const [name, task] of watched) {
      const entry = entries.get(keyOf(task));
      if (entry && !endingOf(entry)) {
        this.#explainWait(name, task, entry);
        onProgress(name, readLog(this.#dir, task.array, task.index)?.report?.fraction ?? 0);
        continue;
      }
      const message = this.#problemOf(task, entry);
      if (message) failures.push({ name, message });
      watched.delete(name);
      onProgress(name, 1);
    }
    return failures;
  }

  /** A hold is told for each array, since each must be released. Any other obstacle is told once. */
  #explainWait(name: string, { array }: Watched, entry: QueueEntry): void {
    const obstacle = obstacleOf(entry);
    if (!obstacle) return;
    if (!isHeld(entry)) return this.#tellOnce(obstacle, `${name} is waiting (${obstacle})`);
    const release = `scontrol ${array.clusters ? "-M CLUSTER " : ""}release ${entry.job}`;
    this.#tellOnce(`${entry.job} ${obstacle}`, `${name} is held (${obstacle}). It waits until you run: ${release}`);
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
