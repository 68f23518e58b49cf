/** The folder of a study, or of a table of studies: whether it may be written, and what it already holds. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import { type Code, codeOf, currentRelease, ENTRIES } from "../../../pipeline/code.ts";
import { removeInside, SCRATCH, setAside, writeInside } from "../../../pipeline/files.ts";
import { readStored } from "../../../pipeline/json.ts";
import { SEAL, sealFolder } from "../../../pipeline/seal.ts";
import { type Hashes, hashesSchema, SUMS } from "../../../pipeline/sums.ts";
import { InputError } from "../../../support/errors.ts";
import { gatherJson, type Ranks } from "../../../support/ranks.ts";
import { lostFile } from "../../run/checkpoint.ts";

export type Kind = "permeability" | "permeability-table";

export const PAGE = "index.html", TABLE = "permeability.csv", REV_TABLE = "sub-volumes.csv";
/** The files that sum a folder up. They are replaced together. */
const SUMMARY = [SUMS, SEAL, PAGE, TABLE, REV_TABLE];
/** It is there while those are being written, and marks them as ours though they are not sealed yet. */
const CLAIM = `${SCRATCH}/permeability-claim`;
/** What an unfinished run, and any campaign, leave in their folders. */
const MARKS_OF_OTHERS = [[`${SCRATCH}/case.json`], ["campaign.json", "manifest.json"]];

const recordSchema = z.object({
  format: z.literal(1),
  kind: z.string(),
  content: z.record(z.string(), z.unknown()),
  files: hashesSchema,
});

export type StoredRecord = z.infer<typeof recordSchema>;

export function studyCode(): Code {
  return codeOf(ENTRIES.permeability);
}

export function readRecord(dir: string): StoredRecord | undefined {
  return readStored(dir, SEAL, recordSchema)?.value;
}

/** Collective. Rank 0 does `work`, and every rank gets its value, as JSON, or its InputError. */
export async function onFirstRank<Value>(ranks: Ranks, work: () => Value | Promise<Value>): Promise<Value> {
  if (ranks.count === 1) return await work();
  let outcome: { value?: Value; error?: string } = {};
  try {
    if (ranks.rank === 0) outcome = { value: await work() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    outcome = { error: error.message };
  }
  const [{ value, error }] = gatherJson(ranks, outcome);
  if (error !== undefined) throw new InputError(error);
  return value as Value;
}

/** The folders that exist, from `dir` up to the root, with links resolved. */
function enclosing(dir: string): string[] {
  let folder = resolve(dir);
  while (!existsSync(folder)) folder = dirname(folder);
  const folders = [realpathSync(folder)];
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!));
  return folders;
}

function belongsToOthers(folder: string): boolean {
  const kind = existsSync(join(folder, SEAL)) ? readRecord(folder)?.kind : undefined;
  if (kind !== undefined) return !kind.startsWith("permeability");
  return MARKS_OF_OTHERS.some((marks) => marks.every((mark) => existsSync(join(folder, mark))));
}

/** Throws unless results of this kind can go into `dir` without spoiling or replacing anything else. */
export function checkFolder(dir: string, kind: Kind): void {
  const refusal = (reason: string): InputError => new InputError(`${reason}. Give another folder with --out.`);
  const folders = enclosing(dir), owner = folders.find(belongsToOthers);
  if (!statSync(folders[0]).isDirectory()) throw refusal(`Cannot write into ${dir}: ${folders[0]} is a file`);
  if (owner) throw refusal(`${owner} holds a run or a campaign, whose audit would fail with other files inside it`);
  if (!existsSync(dir)) return;
  const found = readRecord(dir)?.kind, taken = SUMMARY.find((name) => existsSync(join(dir, name)));
  if (found && found !== kind) {
    throw refusal(`${dir} holds the results of ${kind === "permeability" ? "several files" : "a single file"}`);
  }
  if (taken && !found && !existsSync(join(dir, CLAIM))) throw refusal(`${join(dir, taken)} would be replaced`);
}

export function areIntact(dir: string, hashes: Hashes): boolean {
  return lostFile(dir, Object.entries(hashes).map(([file, sha256]) => ({ file, sha256 }))) === undefined;
}

/** Claims the folder and takes its summary away: into scratch/superseded, if that is of other work. */
export function unseal(dir: string, ofOtherWork: boolean): void {
  writeInside(dir, CLAIM, "");
  for (const name of SUMMARY) (ofOtherWork ? setAside : removeInside)(dir, name);
}

/** Seals the folder, and returns the lines that tell the user so. */
export function seal(dir: string, kind: Kind, content: object, files: readonly string[]): string[] {
  const digest = sealFolder(dir, kind, { release: currentRelease(), code: studyCode(), ...content }, files);
  removeInside(dir, CLAIM);
  const known = new Set([SCRATCH, ...SUMMARY, ...files.map((file) => file.split("/")[0])]);
  const isEmpty = (path: string): boolean => statSync(path).isDirectory() && readdirSync(path).length === 0;
  const other = readdirSync(dir).find((name) => !known.has(name) && !isEmpty(join(dir, name)));
  return [
    `Wrote ${join(dir, PAGE)}, and a record with the digest ${digest}`,
    ...other ? [`${dir} also holds other files, such as ${other}, which \`audit\` will report as extra.`] : [],
  ];
}
