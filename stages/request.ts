/** What `reproduce` is asked to do, checked before anything is written. */
import { currentCode } from "../pipeline/code.ts";
import { assignmentOf, selectedTasks } from "../pipeline/driver.ts";
import { type Filter, parseFilter, type Tags } from "../pipeline/filter.ts";
import { refuseOccupied, REPORT } from "../pipeline/folder.ts";
import type { RecordStore } from "../pipeline/store.ts";
import { type Stage, statusOf, type TaskStatus } from "../pipeline/task.ts";
import { InputError } from "../support/errors.ts";
import { formatBytes } from "../support/format.ts";
import { suggest } from "../support/schema.ts";
import { storeOf } from "./campaign.ts";
import { estimate } from "./jobs/mod.ts";
import type { Manifest } from "./manifest.ts";
import { planOf } from "./plan.ts";

export interface Request {
  manifest: Manifest;
  dir: string;
  only?: string;
  until?: string;
}

export interface Selection {
  store: RecordStore;
  /** The stages up to `until`. */
  stages: Stage[];
  filter: Filter;
  withReport: boolean;
}

/** The selected tasks that are not done. */
export function pendingOf({ stages, filter, store }: Selection): TaskStatus[] {
  const tasks = stages.flatMap((stage) => selectedTasks(stage, filter));
  return tasks.map((task) => statusOf(task, store)).filter(({ done }) => !done);
}

function refuseImpossible(status: TaskStatus, memoryBytes: number): void {
  try {
    const needed = assignmentOf(status, estimate).memoryBytes;
    if (needed <= memoryBytes) return;
    throw new InputError(
      `It needs about ${formatBytes(needed)} of memory, and ${formatBytes(memoryBytes)} is available. ` +
        "Free some, or leave it out with --only.",
    );
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot run ${status.task.name}. ${error.message}`) : error;
  }
}

/** Throws an `InputError` for whatever would stop the request later. A task may have `memoryBytes`. */
export function select({ manifest, dir, only, until = REPORT }: Request, memoryBytes: number): Selection {
  const { stages } = planOf(manifest), names = [...stages.map(({ name }) => name), REPORT];
  if (!names.includes(until)) throw new InputError(`There is no stage "${until}". ${suggest(until, names)}`);
  for (const { name, tasks } of stages) for (const task of tasks) task.tags = { ...task.tags, stage: [name] };
  const tags: Tags[] = stages.flatMap(({ tasks }) => tasks.map((task) => task.tags));
  const selection: Selection = {
    store: storeOf(dir, currentCode()),
    stages: stages.slice(0, names.indexOf(until) + 1),
    filter: only === undefined ? (): boolean => true : parseFilter(only, tags),
    withReport: until === REPORT,
  };
  refuseOccupied(dir, manifest);
  for (const status of pendingOf(selection)) refuseImpossible(status, memoryBytes);
  return selection;
}
