/** Runs or resumes a campaign. */
import { type Outcome, runStages } from "../pipeline/driver.ts";
import type { Executor } from "../pipeline/executor.ts";
import { adopt, refuseOccupied } from "../pipeline/folder.ts";
import { lockFolder } from "../pipeline/lock.ts";
import { describeFailure, statusOf } from "../pipeline/task.ts";
import { type Campaign, openCampaign } from "./campaign.ts";
import { estimate } from "./jobs/mod.ts";
import { RULES } from "./plan.ts";
import { intactReport, render, sealOrPreview, type Written } from "./report.ts";
import { pendingOf, type Request, select } from "./request.ts";
import { flatten } from "./tables/mod.ts";

const WARNINGS_SHOWN = 3;

export interface Reproduction {
  folder: string;
  finished: boolean;
  digest: string | null;
  page: string | null;
  summary: string | null;
  tasksRun: number;
  tasksLeft: number;
  /** Selected tasks that need others that were not. */
  waiting: string[];
  /** The failed checks and tasks that stopped the campaign. */
  errors: string[];
  /** Timings that make a ratio doubtful. */
  warnings: string[];
}

async function report(campaign: Campaign): Promise<Written> {
  const intact = intactReport(campaign);
  if (intact) return intact;
  console.error("report: making the tables and pages");
  return sealOrPreview(campaign, await render(campaign));
}

function errorsOf({ failures, failedChecks }: Outcome): string[] {
  return [
    ...failures.map(({ name, message }) => `${name} failed: ${message}`),
    ...failedChecks.map((check) => `A check failed: ${describeFailure(check)} (${check.record})`),
  ];
}

export async function reproduce(request: Request, executor: Executor): Promise<Reproduction> {
  const { dir, manifest } = request, selection = select(request, executor.memoryBytes);
  const { store, stages, filter } = selection;
  using _ = await lockFolder(dir);
  refuseOccupied(dir, manifest);
  const archive = adopt(dir, manifest, store.code, RULES);
  if (archive) console.error(`The solver has changed, so the campaign starts afresh. The old one is in ${archive}.`);
  store.forget();

  const outcome = await runStages(stages, { store, executor, filter, estimate }), errors = errorsOf(outcome);
  await executor[Symbol.asyncDispose]();
  const campaign = { ...openCampaign(dir), store };
  const written = errors.length === 0 && selection.withReport ? await report(campaign) : intactReport(campaign);
  const tasks = campaign.stages.flatMap((stage) => stage.tasks);
  return {
    folder: dir,
    finished: Boolean(written?.digest),
    ...{ digest: null, page: null, summary: null },
    ...written,
    tasksRun: outcome.tasksRun,
    tasksLeft: tasks.filter((task) => !statusOf(task, store).done).length,
    waiting: errors.length > 0 ? [] : pendingOf(selection).map(({ task }) => task.name),
    errors,
    warnings: flatten(campaign).warnings.map(({ cell, scheme, message }) => `${cell}, ${scheme}: ${message}`),
  };
}

export function describeReproduction(result: Reproduction): string {
  const { summary, errors, warnings, waiting, tasksLeft, digest, page } = result;
  const unshown = warnings.length - WARNINGS_SHOWN;
  return [
    summary && `${summary}\n`,
    ...warnings.slice(0, WARNINGS_SHOWN).map((warning) => `Doubtful timing: ${warning}.`),
    unshown > 0 && `The page lists ${unshown} more doubtful timings.`,
    ...errors,
    waiting.length > 0 && `Not run, since they need tasks that --only leaves out: ${waiting.join(", ")}.`,
    digest
      ? `digest  ${digest}`
      : `The campaign in ${result.folder} is unfinished: ${tasksLeft} tasks and the report are left.`,
    page && `page    ${page}`,
  ].filter(Boolean).join("\n");
}
