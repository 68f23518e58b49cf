import type { Mask } from "../../solver/domain/mask.ts";
import type { Ranks } from "../../support/ranks.ts";
import type { SampleType } from "./samples.ts";

/** What a user can tell us about a geometry file. */
export interface GeometryOptions {
  /** The values that are pore, separated by commas: 0, 1,2, 0..120, ..120, nonzero, black, #ff0000 or auto. */
  pore?: string;
  /** The values that are not part of the sample, written as those of `pore` are. */
  outside?: string;
  /** The sample, in the crop's shape. Other voxels are outside, and have no say in a threshold. */
  within?: Mask;
  /** The part to read: for x, y and perhaps z, the first voxel and the one after the last. */
  crop?: readonly (readonly [number, number])[];
  /** The name of the array to read, in a file that holds several. */
  array?: string;
  /** The channel to read, from 0, in a file that holds several. "all" reads the channels of an image as slices. */
  channel?: number | "all";
  /** The time point to read, from 0, in a file that holds several. "all" reads the frames of an image as slices. */
  time?: number | "all";
  /** The size of a raw file, x first. */
  shape?: readonly number[];
  /** The little-endian number type of a raw file. Default: uint8. */
  dtype?: SampleType;
  /** Where the user sets these, so that messages spell them that way. Default: as flags. */
  keysOf?: "flags" | "case" | "code";
  /** Whether to keep the values in the middle planes. */
  slices?: boolean;
  /** Makes the call collective. Each rank then decodes and holds only its `planesOfRank` of the crop. */
  ranks?: Ranks;
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

/** An option as the user would type it: `--shape 4,5`, `shape = [4, 5]` or `shape: [4, 5]`. */
export function spell(
  { keysOf = "flags" }: GeometryOptions,
  key: string,
  value: string | number | readonly (number | string)[],
): string {
  if (keysOf === "flags") return `--${key} ${/[#\s]/.test(String(value)) ? `"${value}"` : value}`;
  const assign = keysOf === "case" ? `${key} = ` : `${key}: `;
  if (typeof value === "object") return `${assign}[${value.join(", ")}]`;
  const bare = typeof value === "number" || (keysOf === "case" && Number.isFinite(Number(value)));
  return assign + (bare ? value : `"${value}"`);
}
