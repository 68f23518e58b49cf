/** Stage manifests. Each holds the hashes of its stage's files and of the link before; the last one's is the digest. */
import { z } from "zod";
import { setAside, writeInside } from "./files.ts";
import { sha256 } from "./hash.ts";
import { formatStored, readStored, type Stored } from "./json.ts";
import { hashesSchema, hashFiles, hashSchema } from "./sums.ts";

export const STAGES = "stages";

const stageManifestSchema = z.strictObject({
  format: z.literal(1),
  stage: z.string(),
  /** The version of the code that made the files, where records do not carry it. */
  version: z.int().optional(),
  previous: hashSchema,
  files: hashesSchema,
});
export type StageManifest = z.infer<typeof stageManifestSchema>;

export interface Link {
  path: string;
  text: string;
  hash: string;
  manifest: StageManifest;
}

/** `position` counts from 1. */
export function linkPath(position: number, stage: string): string {
  return `${STAGES}/${position}-${stage}.json`;
}

/** The stage manifest that the files in `dir` call for. */
export function makeLink(
  dir: string,
  position: number,
  heading: Pick<StageManifest, "stage" | "version" | "previous">,
  paths: readonly string[],
): Link {
  const manifest: StageManifest = { format: 1, ...heading, files: hashFiles(dir, paths) };
  const text = formatStored(manifest);
  return { path: linkPath(position, heading.stage), text, hash: sha256(text), manifest };
}

export function readLink(dir: string, path: string): Stored<StageManifest> | undefined {
  return readStored(dir, path, stageManifestSchema);
}

export function isWritten(dir: string, link: Link): boolean {
  return readLink(dir, link.path)?.hash === link.hash;
}

export function writeLink(dir: string, link: Link): void {
  setAside(dir, link.path);
  writeInside(dir, link.path, link.text);
}
