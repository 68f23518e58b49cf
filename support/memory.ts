/** How much memory a job may use: the machine's, within the limits of a container and of a Slurm job. */
import { freemem, totalmem } from "node:os";
import process from "node:process";
import { InputError } from "./errors.ts";
import { formatBytes } from "./format.ts";
import { ifPermitted, nodeName, variable } from "./machine.ts";
import { gatherJson, type Ranks } from "./ranks.ts";

const OVERRIDE = "MSC_LBM_MEMORY";
const MACHINE = "this machine";
const SLURM = "the Slurm job";
const MEBIBYTE = 2 ** 20;

/** Stands for no limit, since JSON cannot carry Infinity between ranks. */
const UNLIMITED = Number.MAX_SAFE_INTEGER;

export interface AvailableMemory {
  /** What all ranks may use together, if each takes the same. */
  bytes: number;
  /** What sets the limit, in words: "this machine", "this container", "the Slurm job" or "MSC_LBM_MEMORY". */
  source: string;
  nodes: number;
  /** The limit on the node that allows least for each of its ranks. */
  nodeBytes: number;
}

interface Limit {
  bytes: number;
  source: string;
}

/** "8GB" in powers of 1000, and "8GiB" or Slurm's "8G" in powers of 1024. A bare number is bytes. */
function parseBytes(text: string): number {
  const [, number, prefix, suffix] = text.trim().toUpperCase().match(/^([\d.]+(?:E\+?\d+)?)\s*([KMGT]?)(I?B)?$/) ?? [];
  const bytes = Number(number) * (suffix === "B" ? 1000 : 1024) ** (prefix ? "KMGT".indexOf(prefix) + 1 : 0);
  if (bytes > 0) return Math.min(bytes, UNLIMITED);
  throw new InputError(`Cannot use ${OVERRIDE}="${text}". Give the memory of one node, such as 64GB or 500MB.`);
}

/** Slurm gives mebibytes for the node or for each CPU. A job that has the whole node has 0 or neither. */
function slurmBytes(): number {
  const number = (name: string): number => Number(variable(name));
  return MEBIBYTE * (number("SLURM_MEM_PER_NODE") || number("SLURM_MEM_PER_CPU") * number("SLURM_CPUS_ON_NODE"));
}

/** Only Linux counts the file cache as available. Elsewhere the free memory says little, so the total is used. */
function machineBytes(heldBytes: number): number {
  return process.platform === "linux" ? Math.min(totalmem(), freemem() + heldBytes) : totalmem();
}

/** The tightest limit on this node, where the job already holds `heldBytes`. */
export function nodeMemory(heldBytes: number): Limit {
  const override = variable(OVERRIDE);
  if (override) return { bytes: parseBytes(override), source: OVERRIDE };
  const cgroup = variable("SLURM_JOB_ID") ? SLURM : "this container";
  const limits: [number | undefined, string][] = [
    [ifPermitted("sys", () => machineBytes(heldBytes)), MACHINE],
    [slurmBytes(), SLURM],
    [Number(variable("MSC_LBM_CGROUP_BYTES")), cgroup],
    [ifPermitted("sys", () => process.constrainedMemory()), cgroup],
  ];
  return limits.reduce(
    (tightest, [bytes, source]) => bytes && bytes < tightest.bytes ? { bytes, source } : tightest,
    { bytes: UNLIMITED, source: MACHINE },
  );
}

/** Collective. What the whole job may use, what it holds already included. Every rank gets the same answer. */
export function availableMemory(ranks: Ranks): AvailableMemory {
  const all = gatherJson(ranks, { node: nodeName(), heldBytes: process.memoryUsage.rss() });
  const here = all.filter(({ node }) => node === all[ranks.rank].node);
  const limit = nodeMemory(here.reduce((sum, { heldBytes }) => sum + heldBytes, 0));
  const tightest = gatherJson(ranks, { ...limit, rankBytes: limit.bytes / here.length })
    .reduce((least, each) => each.rankBytes < least.rankBytes ? each : least);
  return {
    bytes: Math.round(tightest.rankBytes * ranks.count),
    source: tightest.source,
    nodes: new Set(all.map(({ node }) => node)).size,
    nodeBytes: tightest.bytes,
  };
}

/**
 * Collective. Refuses a job that does not fit, and says how many nodes would hold it.
 * @param neededBytes For all ranks together. Every rank must give the same.
 * @param what The subject of the message, such as "This volume".
 * @param advice A whole sentence on how to need less.
 */
export function checkMemory(neededBytes: number, ranks: Ranks, what: string, advice: string): void {
  const { bytes, source, nodes, nodeBytes } = availableMemory(ranks);
  if (neededBytes <= bytes) return;
  const limit = nodes === 1
    ? `${source} allows ${formatBytes(bytes)}`
    : `the job's ${nodes} nodes allow ${formatBytes(bytes)}`;
  const enough = Math.max(nodes + 1, Math.ceil(neededBytes / nodeBytes));
  const more = source === SLURM ? "Ask Slurm for more with --mem, or run" : "Run";
  throw new InputError(
    `${what} needs about ${formatBytes(neededBytes)} of memory, and ${limit}. ` +
      `${more} it with --mpi on ${enough} nodes of ${formatBytes(nodeBytes)}. ${advice}`,
  );
}
