/** A run's checkpoints, in the scratch of its folder. docs/formats.md describes them. */
import { readInside, removeInside, resolveInside, SCRATCH, sizeInside, writeInside } from "../../pipeline/files.ts";
import { hashFile } from "../../pipeline/hash.ts";
import type { CheckpointStore } from "../../solver/navier-stokes/checkpoints.ts";

const MAX_BYTES = 2 ** 31;

/** A store of blobs in the scratch of `dir`, whose names start with `prefix`. */
export function checkpointStore(dir: string, prefix: string = ""): CheckpointStore {
  const pathOf = (name: string): string => `${SCRATCH}/${prefix}${name}`;
  return {
    load: (name) => readInside(dir, pathOf(name), MAX_BYTES),
    save: (name, bytes) => writeInside(dir, pathOf(name), bytes),
    remove: (name) => removeInside(dir, pathOf(name)),
  };
}

/** The first of `files` that is missing from `dir`, or changed. */
export function lostFile(dir: string, files: readonly { file: string; sha256: string }[]): string | undefined {
  return files.find(({ file, sha256 }) =>
    sizeInside(dir, file) === undefined || hashFile(resolveInside(dir, file)) !== sha256
  )?.file;
}
