/** Runs a case, into a folder of results or into memory alone. */
import { join } from "node:path";
import { runCode } from "../../pipeline/code.ts";
import { sameJson } from "../../pipeline/hash.ts";
import { InputError } from "../../support/errors.ts";
import { type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { type CaseOptions, readCase } from "../case/read.ts";
import type { FlowCase } from "../case/types.ts";
import { PAGE } from "../output/page.ts";
import type { Series } from "../output/types.ts";
import { describePlan } from "./describe.ts";
import {
  checkFolder,
  claimFolder,
  type FinishedRecord,
  finishedRecord,
  hashCase,
  onFirstRank,
  ownerOf,
} from "./folder.ts";
import { plannedMemory, planRun } from "./plan.ts";
import { seriesOf } from "./readings.ts";
import { writeRecord } from "./record.ts";
import { type Listener, simulate } from "./simulate.ts";
import { type RunSummary, storedSummary, summarise } from "./summary.ts";

/** Reads one case, from its file or from an object. */
export type CaseReader = (options: CaseOptions) => Promise<FlowCase>;

export interface RunOptions extends Listener {
  /** Null writes nothing. */
  out: string | null;
  threads: number;
  ranks?: Ranks;
  signal?: AbortSignal;
}

export interface RunResult extends RunSummary {
  memoryBytes: number;
  /** The time, in s, of the checkpoint that the run went on from. */
  resumedFrom: number | null;
  /** The folder already held this case's results, so nothing was computed. */
  reused: boolean;
  /** The page's path, and the SHA-256 of record.json, which holds that of every other file. Null without a folder. */
  page: string | null;
  digest: string | null;
}

export interface Run {
  flowCase: FlowCase;
  result: RunResult;
  /** Null if the results were stored ones. */
  series: Series | null;
}

interface Outcome extends Pick<RunResult, "memoryBytes" | "resumedFrom" | "reused" | "digest">, Pick<Run, "series"> {
  summary: RunSummary;
}

interface HashedCase {
  flowCase: FlowCase;
  caseHash: string;
}

/** The case, or the reason why it is refused. */
async function tryReading(read: CaseReader, options: CaseOptions): Promise<HashedCase | InputError> {
  try {
    const flowCase = await read(options);
    return { flowCase, caseHash: hashCase(flowCase) };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The case under the hash that it had before `hasStrips` was part of it, if that is the folder's `owner`. */
function underEarlierHash({ hasStrips, ...flowCase }: FlowCase, owner: string | null): HashedCase | undefined {
  if (hasStrips === undefined || hashCase(flowCase) !== owner) return undefined;
  flowCase.notes.push(
    "This folder does not record whether it was begun with exact walls or with walls on the voxels' faces. " +
      "If you have changed geometry.walls, give another with --out.",
  );
  return { flowCase, caseHash: owner };
}

/** The case as it stands, unless the folder's `owner` is the same case with the staircase or under an earlier hash. */
async function readFor(read: CaseReader, owner: string | null): Promise<HashedCase> {
  const current = await tryReading(read, {});
  const earlier = !(current instanceof InputError) && underEarlierHash(current.flowCase, owner);
  if (earlier) return earlier;
  const mayDiffer = current instanceof InputError || current.flowCase.walls !== null && current.caseHash !== owner;
  const staircase = owner !== null && mayDiffer && await tryReading(read, { walls: "voxels" });
  if (staircase && !(staircase instanceof InputError) && staircase.caseHash === owner) {
    staircase.flowCase.notes.push(
      "This folder was begun with walls on the voxels' faces, and keeps them. For exact walls, give another with --out.",
    );
    return staircase;
  }
  if (current instanceof InputError) throw current;
  return current;
}

function reuse(flowCase: FlowCase, { content, digest }: FinishedRecord, options: RunOptions): Outcome {
  const { out, onMessage, ranks = SINGLE_RANK } = options, memoryBytes = plannedMemory(flowCase, ranks);
  const summary = storedSummary(flowCase, content.result as RunSummary);
  const older = sameJson(content.code, runCode()) ? "" : ", from another release. Remove it to run afresh";
  for (const line of new Set([...summary.notes, ...flowCase.notes])) onMessage(line);
  onMessage(`${out} already holds this case's results${older}.`);
  return { summary, series: null, memoryBytes, resumedFrom: null, reused: true, digest };
}

async function compute(flowCase: FlowCase, caseHash: string, options: RunOptions): Promise<Outcome> {
  const { out, threads, signal, ranks = SINGLE_RANK } = options;
  const plan = planRun(flowCase, ranks, threads), { memoryBytes } = plan;
  for (const line of [...plan.notes, describePlan(plan)]) options.onMessage(line);
  const code = out === null ? null : runCode();
  using _lock = out === null ? null : await claimFolder(out, caseHash, ranks);
  const simulation = await simulate(plan, {
    threads,
    signal,
    dir: out,
    key: caseHash,
    listener: options,
  });
  const summary = summarise(plan, simulation), { journal, resumedFrom } = simulation;
  const digest = out === null ? null : onFirstRank(ranks, () => writeRecord(plan, journal, summary, code!, out));
  simulation.discardCheckpoints();
  return { summary, series: seriesOf(plan, journal.history), memoryBytes, resumedFrom, reused: false, digest };
}

/** Collective. Runs a case, given by its path or its reader, or goes on with it, or finds it done. */
export async function runCase(source: string | CaseReader, options: RunOptions): Promise<Run> {
  const { out, ranks = SINGLE_RANK } = options;
  const read: CaseReader = typeof source === "string" ? (more) => readCase(source, more) : source;
  const { flowCase, caseHash } = await readFor(read, out === null ? null : onFirstRank(ranks, () => ownerOf(out)));
  const record = out !== null && onFirstRank(ranks, () => {
    checkFolder(out, caseHash);
    return finishedRecord(out);
  });
  options.signal?.throwIfAborted();
  const { summary, series, ...outcome } = record
    ? reuse(flowCase, record, options)
    : await compute(flowCase, caseHash, options);
  const page = out === null ? null : join(out, PAGE);
  return { flowCase, series, result: { ...summary, ...outcome, page } };
}
