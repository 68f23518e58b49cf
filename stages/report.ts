/** The last stage: tables and pages from the records. Its stage manifest's hash is the campaign's digest. */
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isWritten, type Link, linkPath, makeLink, readLink, STAGES, writeLink } from "../pipeline/chain.ts";
import { chainOf } from "../pipeline/driver.ts";
import {
  listInside,
  PARTIAL,
  readInside,
  removeInside,
  SCRATCH,
  setAside,
  writeInside,
  writeWhole,
} from "../pipeline/files.ts";
import { HEADER, holdsCampaign, isFinished, MANIFEST, reopen, REPORT } from "../pipeline/folder.ts";
import { sha256 } from "../pipeline/hash.ts";
import { lockFolder } from "../pipeline/lock.ts";
import { compareHashes, formatSums, rehash, SUMS, writeSums } from "../pipeline/sums.ts";
import { RECORDS } from "../pipeline/task.ts";
import { InputError } from "../support/errors.ts";
import { type Campaign, openCampaign } from "./campaign.ts";
import { REFERENCES } from "./jobs/reference.ts";
import { flatten, tablesOf } from "./tables/mod.ts";

const INDEX = "index.html";
const SUMMARY = "summary.txt";
const MAX_SUMMARY_BYTES = 2 ** 20;

/** The page shows the digest, so it cannot be under it. It follows from what is, and the audit checks that. */
export const PAGE = `${REPORT}/${INDEX}`;

/** Where the report of an unfinished campaign goes. */
const PREVIEW = `${SCRATCH}/preview`;

export interface Written {
  page: string;
  /** Null unless the campaign is finished and whole. */
  digest: string | null;
  summary: string;
}

export interface Rendered {
  version: number;
  summary: string;
  /** By their paths in the report's folder. */
  files: Map<string, Uint8Array>;
  page(digest: string | null, folder?: string): Uint8Array;
}

export async function render(campaign: Campaign): Promise<Rendered> {
  const { buildReport, REPORT_VERSION } = await import("../reports/mod.ts");
  const { files, page, summary } = await buildReport(tablesOf(flatten(campaign)));
  const summaryFile: [string, Uint8Array] = [SUMMARY, new TextEncoder().encode(`${summary}\n`)];
  return { version: REPORT_VERSION, summary, files: new Map([...files, summaryFile]), page };
}

export function reportLinkPath({ stages }: Campaign): string {
  return linkPath(stages.length + 1, REPORT);
}

/** The stage manifests before the report, if all are there and are what the records call for. */
function writtenChain({ dir, stages, store }: Campaign): Link[] | undefined {
  const links = chainOf(stages, store);
  return links.length === stages.length && links.every((link) => isWritten(dir, link)) ? links : undefined;
}

function sealedPaths(links: readonly Pick<Link, "path" | "manifest">[]): string[] {
  return [HEADER, MANIFEST, PAGE, ...links.flatMap(({ path, manifest }) => [path, ...Object.keys(manifest.files)])];
}

/** The report that is there, if the campaign is finished and none of its files has changed. */
export function intactReport(campaign: Campaign): Written | undefined {
  const { dir } = campaign, links = writtenChain(campaign), path = reportLinkPath(campaign);
  const stored = readLink(dir, path), manifest = stored?.value;
  if (!links || !manifest || manifest.previous !== links.at(-1)!.hash) return undefined;
  const { actual } = rehash(dir);
  const hashes = sealedPaths([...links, { path, manifest }]).map((file) => [file, actual.get(file) ?? ""]);
  const changed = compareHashes(manifest.files, actual, path).length > 0;
  if (changed || sha256(formatSums(Object.fromEntries(hashes))) !== actual.get(SUMS)) return undefined;
  const summary = new TextDecoder().decode(readInside(dir, `${REPORT}/${SUMMARY}`, MAX_SUMMARY_BYTES)).trimEnd();
  return { page: join(dir, PAGE), digest: stored.hash!, summary };
}

/** Writes the report, its stage manifest and SHA256SUMS, which finishes the campaign. */
function seal({ dir }: Campaign, links: readonly Link[], { version, files, page, summary }: Rendered): Written {
  reopen(dir);
  setAside(dir, REPORT);
  for (const [name, bytes] of files) writeInside(dir, `${REPORT}/${name}`, bytes);
  const heading = { stage: REPORT, version, previous: links.at(-1)!.hash };
  const link = makeLink(dir, links.length + 1, heading, [...files.keys()].map((name) => `${REPORT}/${name}`));
  if (!isWritten(dir, link)) writeLink(dir, link);
  writeInside(dir, PAGE, page(link.hash));

  const sealed = new Set(sealedPaths([...links, link]));
  for (const path of listInside(dir).files) {
    if (!sealed.has(path) && [RECORDS, STAGES].includes(path.split("/")[0])) setAside(dir, path);
  }
  for (const cache of [REFERENCES, PREVIEW, PARTIAL]) removeInside(dir, cache);
  writeSums(dir, [...sealed]);
  return { page: join(dir, PAGE), digest: link.hash, summary };
}

function filesWithPage({ files, page }: Rendered, digest: string | null, folder?: string): [string, Uint8Array][] {
  return [...files, [INDEX, page(digest, folder)]];
}

/** Writes the report of what there is so far, outside the hashed set. */
function preview({ dir }: Campaign, rendered: Rendered): Written {
  for (const [name, bytes] of filesWithPage(rendered, null, "../..")) writeInside(dir, `${PREVIEW}/${name}`, bytes);
  return { page: join(dir, PREVIEW, INDEX), digest: null, summary: rendered.summary };
}

/** Seals a campaign whose stages are all chained, and previews any other. The caller has the lock. */
export function sealOrPreview(campaign: Campaign, rendered: Rendered): Written {
  const links = writtenChain(campaign);
  return links ? seal(campaign, links, rendered) : preview(campaign, rendered);
}

function exportTo(dir: string, out: string, rendered: Rendered, digest: string | null): Written {
  const files = filesWithPage(rendered, digest, relative(out, dir).replaceAll(sep, "/"));
  for (const [name, bytes] of files) writeWhole(join(out, name), bytes);
  return { page: join(out, INDEX), digest, summary: rendered.summary };
}

/**
 * Makes a campaign's tables and pages from its records. With `out` they go there, and the campaign is not touched.
 * Without, they replace its own if those differ, which gives it a new digest.
 */
export async function writeReport(dir: string, out?: string): Promise<Written> {
  const campaign = openCampaign(dir), within = relative(dir, out ?? join(dir, REPORT));
  if (within !== REPORT && within.split(sep)[0] !== ".." && !isAbsolute(within)) {
    throw new InputError(`${out} lies in the campaign, where new files would fail its audit. Give another folder.`);
  }
  if (out !== undefined && within !== REPORT && (holdsCampaign(dirname(out)) || isFinished(dirname(out)))) {
    throw new InputError(`${dirname(out)} holds other results, whose audit would then fail. Give another folder.`);
  }
  const rendered = await render(campaign), intact = intactReport(campaign), digest = intact?.digest ?? null;
  if (within !== REPORT) return exportTo(dir, out!, rendered, digest);
  const { actual } = rehash(dir);
  const isThere = ([name, bytes]: [string, Uint8Array]): boolean => actual.get(`${REPORT}/${name}`) === sha256(bytes);
  if (intact && filesWithPage(rendered, digest).every(isThere)) return intact;

  using _ = await lockFolder(dir);
  return sealOrPreview(campaign, rendered);
}
