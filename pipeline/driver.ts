/** Takes a campaign through its stages: hands out the tasks that are left, and chains each stage that is complete. */
import { Progress } from "../support/progress.ts";
import { isWritten, type Link, makeLink, writeLink } from "./chain.ts";
import type { Assignment, Cost, Executor, TaskFailure } from "./executor.ts";
import type { Filter } from "./filter.ts";
import { HEADER, reopen } from "./folder.ts";
import type { Job, RecordStore } from "./store.ts";
import { hashFiles } from "./sums.ts";
import { type Check, failedChecks, type Stage, statusOf, type Task, type TaskStatus } from "./task.ts";

export interface Drive {
  store: RecordStore;
  executor: Executor;
  filter: Filter;
  estimate(job: Job): Cost;
}

/** What the stages did. Both lists are empty unless they stopped early. */
export interface Outcome {
  tasksRun: number;
  failures: TaskFailure[];
  failedChecks: Check[];
}

export function selectedTasks({ tasks, checks }: Stage, filter: Filter): Task[] {
  return checks ? tasks : tasks.filter(({ tags }) => filter(tags));
}

/** What is left of a task. */
export function assignmentOf({ task, visits, mixed }: TaskStatus, estimate: Drive["estimate"]): Assignment {
  const costs = visits.filter(({ record }) => mixed || !record).map(({ job }) => estimate(job));
  return {
    name: task.name,
    exclusive: Boolean(task.exclusive),
    seconds: costs.reduce((sum, { seconds }) => sum + seconds, 0),
    memoryBytes: costs.reduce((most, { memoryBytes }) => Math.max(most, memoryBytes), 0),
  };
}

/** Runs assignments, and shows the share of `seconds` that is done. */
export class Dispatcher implements Disposable {
  readonly #executor: Executor;
  readonly #progress: Progress;
  readonly #seconds: Map<string, number>;
  readonly #fractions = new Map<string, number>();

  constructor(executor: Executor, label: string, expected: readonly Assignment[]) {
    this.#executor = executor;
    this.#progress = new Progress(label);
    this.#seconds = new Map(expected.map(({ name, seconds }) => [name, seconds]));
  }

  run(assignments: readonly Assignment[]): Promise<TaskFailure[]> {
    return this.#executor.run(assignments, (name, fraction) => {
      this.#fractions.set(name, fraction);
      let done = 0, total = Number.MIN_VALUE;
      for (const [task, seconds] of this.#seconds) {
        done += seconds * (this.#fractions.get(task) ?? 0);
        total += seconds;
      }
      this.#progress.update(done / total, name);
    });
  }

  [Symbol.dispose](): void {
    this.#progress.finish();
  }
}

/** Runs a stage's selected tasks in waves, each wave those whose prerequisites are there. */
async function runStage(stage: Stage, drive: Drive, tried: Set<Task>): Promise<TaskFailure[]> {
  const { store, executor, filter, estimate } = drive, tasks = selectedTasks(stage, filter);
  const left = (): TaskStatus[] => tasks.map((task) => statusOf(task, store)).filter(({ done }) => !done);
  const assign = (status: TaskStatus): Assignment => assignmentOf(status, estimate);
  const expected = left().map(assign);
  if (expected.length === 0) return [];
  console.error(`${stage.name}: ${expected.length} of ${stage.tasks.length} tasks to run`);
  using dispatcher = new Dispatcher(executor, stage.name, expected);
  while (true) {
    const ready = left().filter(({ awaited }) => awaited.length === 0);
    if (ready.length === 0) return [];
    const stuck = ready.filter(({ task }) => tried.has(task));
    if (stuck.length > 0) return stuck.map(({ task }) => ({ name: task.name, message: "it left records unwritten" }));
    for (const { task } of ready) tried.add(task);
    reopen(store.dir);
    const failures = await dispatcher.run(ready.map(assign));
    store.forget();
    if (failures.length > 0) return failures;
  }
}

/** The stage manifests that the records call for, up to the first stage that is incomplete or fails a check. */
export function chainOf(stages: readonly Stage[], store: RecordStore): Link[] {
  const links: Link[] = [];
  for (const stage of stages) {
    const statuses = stage.tasks.map((task) => statusOf(task, store));
    if (!statuses.every(({ done }) => done) || failedChecks(stage, store).length > 0) break;
    const previous = links.at(-1)?.hash ?? hashFiles(store.dir, [HEADER])[HEADER];
    const paths = statuses.flatMap(({ visits }) => visits.map(({ job }) => job.path));
    links.push(makeLink(store.dir, links.length + 1, { stage: stage.name, previous }, paths));
  }
  return links;
}

/** Runs the stages in order. A failed task or check stops them. */
export async function runStages(stages: readonly Stage[], drive: Drive): Promise<Outcome> {
  const { store } = drive, tried = new Set<Task>();
  for (const [i, stage] of stages.entries()) {
    const failures = await runStage(stage, drive, tried), failed = failedChecks(stage, store);
    if (failures.length + failed.length > 0) return { tasksRun: tried.size, failures, failedChecks: failed };
    const link = chainOf(stages.slice(0, i + 1), store).at(i);
    if (link && !isWritten(store.dir, link)) {
      reopen(store.dir);
      writeLink(store.dir, link);
    }
  }
  return { tasksRun: tried.size, failures: [], failedChecks: [] };
}
