/** Runs some of a campaign's jobs again, in a temporary folder, and compares the results. */
import { dirname, join } from "node:path";
import { currentCode } from "../../pipeline/code.ts";
import { assignmentOf, Dispatcher } from "../../pipeline/driver.ts";
import type { Executor } from "../../pipeline/executor.ts";
import { writeInside } from "../../pipeline/files.ts";
import { type Job, RecordStore } from "../../pipeline/store.ts";
import type { Finding } from "../../pipeline/sums.ts";
import { RECORDS, statusOf, type Task } from "../../pipeline/task.ts";
import { agreementOf, TOLERANCES } from "../agreement.ts";
import { type Campaign, hasCurrentCode, type Recorded, recordedJobs } from "../campaign.ts";
import { tasksOf } from "../grids.ts";
import { estimate, kindOf } from "../jobs/mod.ts";

const JOBS = "jobs.json";

/** A sample takes jobs that are estimated to be longer than this only when there are no others. */
const SHORT_SECONDS = 5;

export interface ReplayRequest {
  count: number | "all";
  /** An executor of `msc-lbm job DIR --replay`. */
  executorFor(dir: string): Executor;
}

export interface Replay {
  jobs: number;
  of: number;
  comparison: "bit-for-bit" | "tolerance";
}

/** The tasks of a temporary folder that `replay` has made. */
export function replayTasks(dir: string): Task[] {
  const jobs: Job[] = JSON.parse(Deno.readTextFileSync(join(dir, JOBS)));
  return tasksOf(jobs.map((job) => ({ task: dirname(job.path).slice(RECORDS.length + 1), tags: {}, job })));
}

/** The jobs that computed something. A repetition only times again what a march has computed. */
function replayable(campaign: Campaign): Recorded[] {
  return recordedJobs(campaign).filter(({ job }) => kindOf(job).essentials);
}

/**
 * Drawn afresh each time, so that a forger cannot know what will be looked at. A job's length is judged by its size
 * and work, since a recorded time could be raised to keep it out.
 */
export function sample(all: readonly Recorded[], count: number): Recorded[] {
  const rank = ({ job, record }: Recorded): number =>
    Math.random() + Number(estimate(job, record.result.work as number | undefined).seconds > SHORT_SECONDS);
  const ranked = all.map((each) => ({ each, rank: rank(each) })).sort((a, b) => a.rank - b.rank);
  return ranked.slice(0, count).map(({ each }) => each);
}

async function rerun(chosen: readonly Recorded[], dir: string, executor: Executor, exact: boolean): Promise<Finding[]> {
  writeInside(dir, JOBS, JSON.stringify(chosen.map(({ job }) => job)));
  const store = new RecordStore(dir, currentCode(), () => undefined);
  const assignments = replayTasks(dir).map((task) => assignmentOf(statusOf(task, store), estimate));
  using dispatcher = new Dispatcher(executor, "replay", assignments);
  const failures = await dispatcher.run(assignments);
  store.forget();
  const findings = chosen.flatMap(({ job, record }): Finding[] => {
    const again = store.lookup(job).record, agreement = again && agreementOf(record, again);
    if (!agreement || agreement.level === "identical" || (agreement.level === "close" && !exact)) return [];
    return [{ file: job.path, reason: `its replay gives another result (${agreement.differences.join("; ")})` }];
  });
  const failed = failures.map(({ name, message }) => ({
    file: `${RECORDS}/${name}`,
    reason: `its replay failed: ${message}`,
  }));
  return [...findings, ...failed];
}

export async function replay(campaign: Campaign, request: ReplayRequest): Promise<[Replay, Finding[]]> {
  const all = replayable(campaign), chosen = request.count === "all" ? all : sample(all, request.count);
  const exact = hasCurrentCode(campaign), dir = Deno.makeTempDirSync({ prefix: "msc-lbm-replay-" });
  try {
    await using executor = request.executorFor(dir);
    const findings = await rerun(chosen, dir, executor, exact);
    return [{ jobs: chosen.length, of: all.length, comparison: exact ? "bit-for-bit" : "tolerance" }, findings];
  } finally {
    Deno.removeSync(dir, { recursive: true });
  }
}

export function describeReplay({ jobs, of, comparison }: Replay): string {
  const how = comparison === "bit-for-bit"
    ? "bit for bit, since the code hashes are this release's"
    : `within a tolerance, since the code hashes are not this release's (${TOLERANCES})`;
  const drawn = jobs < of ? `, drawn at random and first from those that should take under ${SHORT_SECONDS} s` : "";
  return `Replayed ${jobs} of ${of} jobs${drawn}. They were compared ${how}.`;
}
