import type { Mask } from "../../solver/domain/mask.ts";
import type { Samples } from "./samples.ts";

export const AXES = ["x", "y", "z"] as const;

/** A box of voxels, in which y points up. */
export interface Geometry {
  /** [nx, ny] or [nx, ny, nz]. */
  shape: readonly number[];
  pore: Mask;
}

/** The grey level that `pore: "auto"` chose. Pore is every value up to and including it. */
export interface Threshold {
  value: number;
  /** How far to move it, up and down, to see how much a result depends on it: 5% of the contrast between the phases. */
  shift: number;
}

export interface PoreChoice {
  /** Such as "0 (black)". */
  pore: string;
  /** Whether the user said so. */
  given: boolean;
  /** The pore voxels of the whole crop, on all ranks, over its voxels that are not outside. */
  porosity: number;
  threshold?: Threshold;
}

/** The values in the plane through the middle of the crop, for showing beside what was taken for pore. */
export interface GreySlice {
  /** The axis across the plane. The other two, in their order, run along a row and up the rows. */
  axis: number;
  /** The plane's place along that axis, within the crop. */
  index: number;
  width: number;
  height: number;
  /** From 0 for the darkest value to 255 for the lightest. The bottom row comes first. */
  grey: Uint8Array;
}

/** A geometry with all that is known of how it was read. Apart from the masks' planes, it is the same on every rank. */
export interface GeometryFile {
  geometry: Geometry;
  choice: PoreChoice;
  /** Set where a voxel has a value that `outside` names, or is not `within`. Such a voxel is never pore. */
  outside: Mask | null;
  /** In m, one length for each axis of the geometry, if the file states them with a unit. */
  voxelSize: number[] | null;
  /** The size of the file's volume, before the crop. */
  fileShape: readonly number[];
  /** If they were asked for: one slice across each axis of a volume, or the whole of an image. */
  slices: GreySlice[];
  /** Every file that the geometry comes from. */
  files: string[];
  /** What the user should know about how they were read. */
  notes: string[];
  /** What may make the result wrong. */
  warnings: string[];
}

/** A part of a volume: for x, y and z, the first voxel and the one after the last. */
export type Region = readonly [Range, Range, Range];
export type Range = readonly [number, number];

/** How the values of an image are shown. */
export interface Display {
  /** The grey level of white. */
  white: number;
  /** The grey level or colour, as pixels.ts defines them, in which each stored value is shown, unless it is itself. */
  palette?: readonly number[];
}

/** The distances between voxels that a file states, x first. */
export interface Spacing {
  lengths: readonly number[];
  /** One for each length, or one for all, as the file spells them. */
  units?: readonly string[];
}

/** A file whose header has been read. Its size is known, and nothing is decoded yet. */
export interface Source {
  /** [nx, ny, nz], with nz = 1 for an image. */
  shape: readonly [number, number, number];
  /** The stored values in each plane of the region in turn, x fastest, from the lowest y up. */
  planes(region: Region): AsyncIterable<Samples>;
  /** Given for an image, and not for plain numbers. */
  display?: Display;
  spacing?: Spacing;
  /** The values that a format's own convention allows, with 0 for pore. */
  labels?: readonly number[];
  /** Which of the options `array`, `channel` and `time` chose this volume among several. */
  chosenBy?: readonly ("array" | "channel" | "time")[];
  notes?: readonly string[];
  warnings?: readonly string[];
}
