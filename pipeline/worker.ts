/** The inside of a task's process. */
import { writeSync } from "node:fs";
import { messageOf } from "../support/errors.ts";
import type { Cost } from "./executor.ts";
import { setAside } from "./files.ts";
import { pinToOneCore, thisHost } from "./host.ts";
import type { Job, JobOutput, JobRecord, RecordStore } from "./store.ts";
import { statusOf, type Task, type TaskStatus } from "./task.ts";

const REPORT_INTERVAL_MS = 500;

/** A line of a worker's standard output. */
export interface WorkerMessage {
  task: string;
  fraction: number;
  ended?: true;
  error?: string;
}

export interface JobContext {
  store: RecordStore;
  pinned: boolean;
  onProgress(fraction: number): void;
}

/** The part that knows what jobs mean. */
export interface JobRunner {
  run(job: Job, context: JobContext): Promise<JobOutput>;
  estimate(job: Job): Cost;
}

/** Nobody reads once the driver has died, and then the worker ends too. */
function report(message: WorkerMessage): void {
  try {
    writeSync(1, `${JSON.stringify(message)}\n`);
  } catch {
    Deno.exit(1);
  }
}

/** Times from two machines must not meet, so an exclusive task that another machine began starts afresh. */
function dropForeignRecords({ visits }: TaskStatus, store: RecordStore): void {
  for (const { job, record } of visits) {
    if (record && record.measured.host.id !== thisHost().id) setAside(store.dir, job.path);
  }
  store.forget();
}

async function perform(task: Task, store: RecordStore, runner: JobRunner): Promise<void> {
  store.forget();
  const status = statusOf(task, store);
  if (status.done) return;
  if (status.awaited.length > 0) throw new Error(`it needs ${status.awaited[0].job.path} first`);
  if (task.exclusive) dropForeignRecords(status, store);
  using pin = task.exclusive ? pinToOneCore() : undefined;

  const pending = status.visits.filter(({ job }) => !store.lookup(job).record);
  const seconds = new Map(pending.map(({ job }) => [job.path, runner.estimate(job).seconds]));
  const totalSeconds = seconds.values().reduce((sum, value) => sum + value, Number.MIN_VALUE);
  let doneSeconds = 0, reported = performance.now();
  const execute = async (job: Job): Promise<JobRecord> => {
    const began = performance.now(), share = seconds.get(job.path) ?? 0;
    const onProgress = (fraction: number): void => {
      if (performance.now() - reported < REPORT_INTERVAL_MS) return;
      reported = performance.now();
      report({ task: task.name, fraction: (doneSeconds + share * fraction) / totalSeconds });
    };
    const output = await runner.run(job, { store, pinned: pin !== undefined, onProgress });
    const record = store.write(job, output, Math.round(performance.now() - began) / 1000);
    onProgress(1);
    doneSeconds += share;
    return record;
  };

  const protocol = task.jobs();
  let step = protocol.next();
  while (!step.done) step = protocol.next(store.lookup(step.value).record ?? await execute(step.value));
}

/** V8 does not weigh Wasm memories when it decides to collect, so a worker asks, where its flags let it. */
export function releaseMemory(): void {
  (globalThis as { gc?: () => void }).gc?.();
}

/** Performs the named tasks in turn, reporting on standard output. True if all succeeded. */
export async function serve(
  names: Iterable<string> | AsyncIterable<string>,
  tasks: readonly Task[],
  store: RecordStore,
  runner: JobRunner,
): Promise<boolean> {
  let succeeded = true;
  for await (const name of names) {
    try {
      const task = tasks.find((candidate) => candidate.name === name);
      if (!task) throw new Error("the manifest has no such task");
      await perform(task, store, runner);
      releaseMemory();
      report({ task: name, fraction: 1, ended: true });
    } catch (error) {
      succeeded = false;
      report({ task: name, fraction: 1, ended: true, error: messageOf(error) });
    }
  }
  return succeeded;
}
