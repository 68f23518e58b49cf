/** Explicit endpoints that errors are measured from. They are a cache, named by checksum and recomputed if lost. */
import { Buffer } from "node:buffer";
import { readInside, SCRATCH, writeInside } from "../../pipeline/files.ts";
import { sha256 } from "../../pipeline/hash.ts";
import type { JobContext } from "../../pipeline/worker.ts";
import { explicitOf, type Flow, sitesOf } from "../flow.ts";
import { march } from "./measure.ts";

export const REFERENCES = `${SCRATCH}/references`;

export interface Reference {
  checksum: string;
  velocity: Float64Array[];
}

/** The last one used, under the checksum that was asked for. */
let latest: { asked: string; reference: Reference } | undefined;

export function keepReference(dir: string, { checksum, velocity }: Reference): void {
  const axes = velocity.map((axis) => new Uint8Array(axis.buffer, axis.byteOffset, axis.byteLength));
  writeInside(dir, `${REFERENCES}/${checksum}`, Buffer.concat(axes));
}

function cached(dir: string, flow: Flow, checksum: string): Reference | undefined {
  const bytes = readInside(dir, `${REFERENCES}/${checksum}`, Infinity);
  if (!bytes || sha256(bytes) !== checksum) return undefined;
  const values = new Float64Array(bytes.slice().buffer), sites = sitesOf(flow);
  const axes = Array.from({ length: values.length / sites }, (_, i) => values.subarray(i * sites, (i + 1) * sites));
  return { checksum, velocity: axes };
}

async function recomputed(flow: Flow, { store, onProgress }: JobContext): Promise<Reference> {
  const { checksum, velocity } = await march(explicitOf(flow), () => onProgress(0));
  if (checksum === null || velocity === null) throw new Error("the explicit reference diverged");
  keepReference(store.dir, { checksum, velocity });
  return { checksum, velocity };
}

/** The endpoint with this checksum if it is cached, else whatever the explicit march gives now. */
export async function referenceOf(flow: Flow, checksum: string, context: JobContext): Promise<Reference> {
  if (latest?.asked !== checksum) {
    const reference = cached(context.store.dir, flow, checksum) ?? await recomputed(flow, context);
    latest = { asked: checksum, reference };
  }
  return latest.reference;
}
