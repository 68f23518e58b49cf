/** A campaign's folder: what it says of itself, and when it may be taken over. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../support/errors.ts";
import { STAGES } from "./chain.ts";
import { type Code, codeSchema, currentRelease } from "./code.ts";
import { moveInside, removeInside, SCRATCH, setAside, sizeInside, SUPERSEDED, writeInside } from "./files.ts";
import { canonical, sameJson, sha256 } from "./hash.ts";
import { formatStored, readStored, type Stored } from "./json.ts";
import { hashSchema, SUMS } from "./sums.ts";
import { RECORDS } from "./task.ts";

export const HEADER = "campaign.json";
export const MANIFEST = "manifest.json";
export const REPORT = "report";

const headerSchema = z.strictObject({
  format: z.literal(1),
  /** The version of the protocols by which jobs follow from the manifest. */
  rules: z.int(),
  release: z.string(),
  manifest: hashSchema,
  code: codeSchema,
});
export type Header = z.infer<typeof headerSchema>;

export function readHeader(dir: string): Stored<Header> | undefined {
  return readStored(dir, HEADER, headerSchema);
}

/** SHA256SUMS is written last, and removed before anything changes. */
export function isFinished(dir: string): boolean {
  return sizeInside(dir, SUMS) !== undefined;
}

export function requireFolder(dir: string): void {
  if (!existsSync(dir)) throw new InputError(`There is no folder ${dir}. Check the path.`);
  if (!Deno.statSync(dir).isDirectory) throw new InputError(`${dir} is a file. Give the path of a folder.`);
}

/** True if the folder holds a campaign, however damaged. */
export function holdsCampaign(dir: string): boolean {
  const has = (name: string): boolean => existsSync(join(dir, name));
  return readHeader(dir)?.value !== undefined || (has(RECORDS) && (has(MANIFEST) || has(HEADER)));
}

/** The stored form of a manifest, which key order and white space do not change. */
function formatManifest(manifest: object): string {
  return formatStored(JSON.parse(canonical(manifest)));
}

/** Refuses a folder that holds other files, or the finished campaign of another manifest. */
export function refuseOccupied(dir: string, manifest: object): void {
  if (!existsSync(dir)) return;
  requireFolder(dir);
  if (!holdsCampaign(dir)) {
    const other = [...Deno.readDirSync(dir)].find(({ name }) => name !== SCRATCH && !name.startsWith("."));
    if (other) throw new InputError(`${dir} holds ${other.name} and no campaign. Give a new or empty folder.`);
    return;
  }
  const stored = [readHeader(dir)?.value?.manifest, readStored(dir, MANIFEST, z.unknown())?.hash];
  if (isFinished(dir) && !stored.includes(sha256(formatManifest(manifest)))) {
    throw new InputError(`${dir} holds the finished campaign of another manifest. Give another folder with --out.`);
  }
}

/** Makes a finished campaign unfinished, before its files change. */
export function reopen(dir: string): void {
  removeInside(dir, SUMS);
}

/**
 * Writes the header and the manifest, unless they are there. A campaign by other code or rules shares no job with
 * this one: it moves, whole, to the folder that is returned.
 */
export function adopt(dir: string, manifest: object, code: Code, rules: number): string | undefined {
  const text = formatManifest(manifest), old = readHeader(dir)?.value;
  const header: Header = { format: 1, rules, release: currentRelease(), manifest: sha256(text), code };
  let archive: string | undefined;
  if (old && !(old.rules === rules && sameJson(old.code, code))) {
    archive = `${SUPERSEDED}/campaign-${new Date().toISOString().replace(/\D/g, "")}`;
    for (const name of [SUMS, REPORT, STAGES, RECORDS, MANIFEST, HEADER]) moveInside(dir, name, `${archive}/${name}`);
  } else if (old?.manifest === header.manifest) header.release = old.release;

  for (const [path, content] of [[HEADER, formatStored(header)], [MANIFEST, text]]) {
    if (readStored(dir, path, z.unknown())?.hash === sha256(content)) continue;
    reopen(dir);
    setAside(dir, path);
    writeInside(dir, path, content);
  }
  return archive && join(dir, archive);
}
