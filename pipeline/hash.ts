import { createHash } from "node:crypto";
import canonicalize from "canonicalize";

const CHUNK_BYTES = 2 ** 20;

export const SHA256_PATTERN = /^[0-9a-f]{64}$/;

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

/** A value as canonical JSON (RFC 8785): the same text whatever the order of its keys. */
export function canonical(value: unknown): string {
  return canonicalize(value) ?? "null";
}

export function hashJson(value: unknown): string {
  return sha256(canonical(value));
}

export function sameJson(a: unknown, b: unknown): boolean {
  return canonical(a) === canonical(b);
}

/** The SHA-256 of a file of any size, in constant memory. */
export function hashFile(path: string): string {
  using file = Deno.openSync(path);
  const hash = createHash("sha256");
  const chunk = new Uint8Array(Math.min(CHUNK_BYTES, file.statSync().size + 1));
  for (let count = file.readSync(chunk); count !== null; count = file.readSync(chunk)) {
    hash.update(chunk.subarray(0, count));
  }
  return hash.digest("hex");
}
