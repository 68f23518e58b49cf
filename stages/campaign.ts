/** A campaign's folder, read by the manifest, rules and code hashes that it names. */
import { join } from "node:path";
import { type Code, currentCode } from "../pipeline/code.ts";
import { HEADER, type Header, MANIFEST, readHeader, requireFolder } from "../pipeline/folder.ts";
import { sameJson } from "../pipeline/hash.ts";
import { readStored } from "../pipeline/json.ts";
import { type Job, type JobRecord, RecordStore } from "../pipeline/store.ts";
import type { Finding } from "../pipeline/sums.ts";
import { statusOf } from "../pipeline/task.ts";
import { InputError } from "../support/errors.ts";
import { checkRecord } from "./jobs/mod.ts";
import { manifestSchema } from "./manifest.ts";
import { type Plan, planOf, RULES } from "./plan.ts";

export interface Campaign extends Plan {
  dir: string;
  header: Header;
  store: RecordStore;
}

export interface Recorded {
  job: Job;
  record: JobRecord;
}

export function storeOf(dir: string, code: Code): RecordStore {
  return new RecordStore(dir, code, checkRecord);
}

export function hasCurrentCode({ header }: Campaign): boolean {
  return sameJson(header.code, currentCode());
}

/** The jobs that have a usable record. */
export function recordedJobs({ stages, store }: Campaign): Recorded[] {
  const visits = stages.flatMap(({ tasks }) => tasks).flatMap((task) => statusOf(task, store).visits);
  return visits.flatMap(({ job, record }) => record ? [{ job, record }] : []);
}

/** The campaign, or the file that keeps it from being read. */
export function readCampaign(dir: string): Campaign | Finding {
  const { value: header, problem } = readHeader(dir) ?? { problem: "missing" };
  if (!header) return { file: HEADER, reason: problem! };
  if (header.rules !== RULES) {
    return { file: HEADER, reason: `it names rules of version ${header.rules}, which this release does not know` };
  }
  const stored = readStored(dir, MANIFEST, manifestSchema) ?? { value: undefined, problem: "missing" };
  if (!stored.value) return { file: MANIFEST, reason: stored.problem };
  if (stored.hash !== header.manifest) return { file: MANIFEST, reason: `its hash is not the one in ${HEADER}` };
  try {
    return { ...planOf(stored.value), dir, header, store: storeOf(dir, header.code) };
  } catch (error) {
    if (error instanceof InputError) return { file: MANIFEST, reason: error.message };
    throw error;
  }
}

export function openCampaign(dir: string): Campaign {
  requireFolder(dir);
  const campaign = readCampaign(dir);
  if ("store" in campaign) return campaign;
  throw new InputError(
    `Cannot open the campaign: ${join(dir, campaign.file)}: ${campaign.reason}. Give a folder made by \`reproduce\`.`,
  );
}
