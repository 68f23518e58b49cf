/** From a manifest's lists to jobs with readable names. */
import type { Tags } from "../pipeline/filter.ts";
import type { Job } from "../pipeline/store.ts";
import type { Protocol, Task } from "../pipeline/task.ts";
import { InputError } from "../support/errors.ts";

const MAX_COMBINATIONS = 1000;

export type Point<Grid> = { [Key in keyof Grid]: Item<Grid[Key]> };
type Item<Value> = Value extends readonly (infer Each)[] ? Each : Value;

/** Every combination of a grid's lists. */
export function expand<Grid extends object>(grid: Grid): Point<Grid>[] {
  let points: object[] = [{}];
  for (const [key, entry] of Object.entries(grid)) {
    const values = [...new Set([entry].flat())];
    if (points.length * values.length > MAX_COMBINATIONS) {
      throw new InputError(`A grid in the manifest has over ${MAX_COMBINATIONS} combinations. Shorten its lists.`);
    }
    points = points.flatMap((point) => values.map((value) => ({ ...point, [key]: value })));
  }
  return points as Point<Grid>[];
}

/** The settings that a record's folder does not already give, as a file name such as steps16-tol1e-8. */
export function jobName(settings: object): string {
  const spell = (value: unknown): string =>
    typeof value === "number" && value < 1e-3 ? value.toExponential() : String(value);
  return Object.entries(settings)
    .filter(([key, value]) => value !== undefined && !["case", "n", "re", "scheme"].includes(key))
    .sort(([a], [b]) => a < b ? -1 : 1)
    .map(([key, value]) => typeof value === "string" ? value : key + spell(value))
    .join("-") || "march";
}

/** A job, with the task that it belongs to. */
export interface Placed<Params extends object = object> {
  task: string;
  tags: Tags;
  job: Job<Params>;
}

export function distinct<Item>(items: readonly Item[], identify: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [identify(item), item])).values()];
}

/** The tasks of jobs that do not depend on each other. */
export function tasksOf(placed: readonly Placed[]): Task[] {
  const groups = Map.groupBy(distinct(placed, ({ job }) => job.path), ({ task }) => task);
  return [...groups].map(([name, members]) => ({
    name,
    tags: members[0].tags,
    *jobs(): Protocol {
      for (const { job } of members) yield job;
    },
  }));
}
