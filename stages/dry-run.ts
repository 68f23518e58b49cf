/** What `reproduce` would run, why, and at what cost. It writes nothing. */
import { assignmentOf } from "../pipeline/driver.ts";
import type { Assignment, Cost } from "../pipeline/executor.ts";
import type { TaskStatus } from "../pipeline/task.ts";
import { formatBytes, formatColumns, formatDuration } from "../support/format.ts";
import { estimate } from "./jobs/mod.ts";
import { pendingOf, type Request, select } from "./request.ts";

/** Timing finalists that are not yet known costs about this share of their searches. */
const FINALISTS_SHARE = 0.3;

export interface DryRun extends Cost {
  folder: string;
  tasks: (Assignment & { jobs: number; why: string })[];
}

function whyOf({ visits, awaited, mixed }: TaskStatus): string {
  if (mixed) return "its times come from several machines";
  const pending = visits.filter((visit) => visit.state !== "current");
  const cause = pending.find(({ state, provisional }) => state === "corrupt" || (state === "stale" && !provisional)) ??
    pending.find(({ state, why }) => state === "missing" || why.startsWith("the sources"));
  if (!cause && awaited[0]?.state === "missing") return awaited[0].why;
  if (!cause) return `it depends on ${(awaited[0] ?? pending[0]).job.path}`;
  return cause.state === "corrupt" ? `${cause.job.path} is corrupt: ${cause.why}` : cause.why;
}

export function dryRun(request: Request): DryRun {
  const tasks = pendingOf(select(request, Infinity)).map((status) => {
    const assignment = assignmentOf(status, estimate);
    const searches = status.task.exclusive ? status.awaited.map(({ job }) => estimate(job)) : [];
    for (const { seconds, memoryBytes } of searches) {
      assignment.seconds += FINALISTS_SHARE * seconds;
      assignment.memoryBytes = Math.max(assignment.memoryBytes, memoryBytes);
    }
    const jobs = status.visits.filter(({ record }) => status.mixed || !record).length;
    return { ...assignment, jobs, why: whyOf(status) };
  });
  return {
    folder: request.dir,
    tasks,
    seconds: tasks.reduce((sum, { seconds }) => sum + seconds, 0),
    memoryBytes: tasks.reduce((most, { memoryBytes }) => Math.max(most, memoryBytes), 0),
  };
}

export function describeDryRun({ folder, tasks, seconds, memoryBytes }: DryRun): string {
  if (tasks.length === 0) return `No job is left to run in ${folder}.`;
  const rows = tasks.map((task) => [
    task.name,
    task.jobs > 0 ? String(task.jobs) : "?",
    formatDuration(task.seconds),
    formatBytes(task.memoryBytes),
    task.why,
  ]);
  return `${formatColumns([["task", "jobs", "time", "memory", "why"], ...rows])}\n\n` +
    `${tasks.length} tasks would run in ${folder}: roughly ${formatDuration(seconds)} on one recent core, ` +
    `and at most ${formatBytes(memoryBytes)} for one task.`;
}
