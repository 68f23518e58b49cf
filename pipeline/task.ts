/**
 * A protocol yields jobs one by one and is given each one's record, so a later job may depend on earlier results.
 * Running, resuming, dry runs, tables and audits all follow the same protocols, and so cannot disagree on them.
 */
import type { Tags } from "./filter.ts";
import type { Job, JobRecord, Lookup, RecordStore } from "./store.ts";

/** It is given undefined for a job that has no usable record yet, and goes on as best it can. */
export type Protocol<Value = void> = Generator<Job, Value, JobRecord | undefined>;

/** The work of one process. */
export interface Task {
  /** It owns the jobs whose records lie under records/<name>/. Others that it yields are its prerequisites. */
  name: string;
  tags: Tags;
  /** It is timed: it runs alone, and all its records come from one machine. */
  exclusive?: boolean;
  jobs(): Protocol<unknown>;
}

/** A value that must lie within bounds for a campaign to go on. */
export interface Check {
  record: string;
  quantity: string;
  value: number | null;
  lower: number | null;
  upper: number | null;
}

export interface Stage {
  name: string;
  tasks: Task[];
  /** A stage with checks runs whole, whatever the filter. */
  checks?(): Protocol<Check[]>;
}

export type Visit = Lookup & {
  job: Job;
  /** An earlier job had no usable record, so this one's parameters are a guess. */
  provisional: boolean;
};

export interface TaskStatus {
  task: Task;
  /** Its own jobs. */
  visits: Visit[];
  /** Its prerequisites that have no usable record. */
  awaited: Visit[];
  /** Its records come from several machines, though they must not. */
  mixed: boolean;
  done: boolean;
}

export const RECORDS = "records";

export function recordPath(task: string, job: string): string {
  return `${RECORDS}/${task}/${job}.json`;
}

export function passes({ value, lower, upper }: Check): boolean {
  return value !== null && value >= (lower ?? -Infinity) && value <= (upper ?? Infinity);
}

/** Takes a protocol through the records there are, running nothing. */
export function follow<Value>(protocol: Protocol<Value>, store: RecordStore): { value: Value; visits: Visit[] } {
  const visits: Visit[] = [];
  let provisional = false;
  let step = protocol.next();
  while (!step.done) {
    const found = store.lookup(step.value);
    visits.push({ ...found, job: step.value, provisional });
    provisional ||= !found.record;
    step = protocol.next(found.record);
  }
  return { value: step.value, visits };
}

export function statusOf(task: Task, store: RecordStore): TaskStatus {
  const all = follow(task.jobs(), store).visits;
  const owns = ({ job }: Visit): boolean => job.path.startsWith(`${RECORDS}/${task.name}/`);
  const visits = all.filter(owns), awaited = all.filter((visit) => !owns(visit) && !visit.record);
  const hosts = new Set(visits.flatMap(({ record }) => record ? [record.measured.host.id] : []));
  const mixed = Boolean(task.exclusive) && hosts.size > 1;
  return { task, visits, awaited, mixed, done: !mixed && all.every(({ record }) => record) };
}

export function failedChecks(stage: Stage, store: RecordStore): Check[] {
  return stage.checks ? follow(stage.checks(), store).value.filter((check) => !passes(check)) : [];
}

export function describeFailure({ quantity, value, lower, upper }: Check): string {
  const bounds = [lower === null ? "" : `at least ${lower}`, upper === null ? "" : `at most ${upper}`];
  return `${quantity} is ${value ?? "undefined, since a march failed"}; it must be ${
    bounds.filter(Boolean).join(" and ")
  }`;
}
