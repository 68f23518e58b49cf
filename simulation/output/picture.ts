/** What a page shows of a flow at one time. It is plain JSON, so that a run can keep one for each output time. */
import { boxOf, voxelCount } from "../../solver/domain/geometry.ts";
import type { Field } from "../../solver/navier-stokes/field.ts";
import { gatherJson, type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { forEachVoxel, totalFluid } from "./field.ts";
import { packIntegers } from "./pack.ts";
import { type Patch, patchOf } from "./patch.ts";
import type { Opening } from "./seeds.ts";
import { type Streamline, streamlinesOf } from "./streamlines.ts";

/** A cell takes up to about 7 bytes of a page. */
export const MAX_CELLS = 1e6;
/** The points of a streamline are rounded to this share of a voxel. */
const POINT_STEP = 1 / 16;

export interface PackedLines {
  /** For each line, the index of its opening and its number of points. */
  inlets: number[];
  lengths: number[];
  /** In steps of this many voxels. */
  step: number;
  points: string;
}

export interface Picture {
  /** s. Null for a steady flow. */
  time: number | null;
  /** The whole field. If that had to be coarsened in 3D, a finer plane across each axis follows. */
  patches: Patch[];
  lines?: PackedLines;
}

export interface PictureOptions {
  /** Where streamlines may start. */
  openings: readonly Opening[];
  time?: number | null;
  /** A field with more fluid voxels than this is coarsened. */
  cells?: number;
  ranks?: Ranks;
}

function packLines(lines: readonly Streamline[]): PackedLines {
  return {
    inlets: lines.map(({ inlet }) => inlet),
    lengths: lines.map(({ points }) => points.length / 3),
    step: POINT_STEP,
    points: packIntegers(lines.flatMap(({ points }) => points.map((x) => Math.round(x / POINT_STEP))), 3),
  };
}

/** The least stride that leaves about `cells` cells. Each cell that holds any fluid counts: about a third is fluid. */
function strideFor(fluid: number, box: number, dimension: number, cells: number): number {
  if (fluid <= cells) return 1;
  let stride = 2;
  while (Math.min(box, 3 * fluid) > cells * stride ** dimension) stride++;
  return stride;
}

/** Collective. The fluid voxels in each layer across each axis. */
function layerCounts(field: Field, ranks: Ranks): number[][] {
  const counts = boxOf(field.shape).map((layers) => new Array<number>(layers).fill(0));
  for (const block of field.blocks) {
    forEachVoxel(block, block.read().voxels, (x, y, z) => {
      counts[0][x]++;
      counts[1][y]++;
      counts[2][z]++;
    });
  }
  const all = gatherJson(ranks, counts);
  return counts.map((layers, axis) => layers.map((_, layer) => all.reduce((sum, own) => sum + own[axis][layer], 0)));
}

/** The layer nearest the middle of those that hold at least half as much fluid as the fullest one. */
function chooseLayer(counts: readonly number[]): number {
  const most = counts.reduce((a, b) => Math.max(a, b));
  const full = [...counts.keys()].filter((layer) => 2 * counts[layer] >= most);
  return full[full.length >> 1];
}

/** Collective. Only rank 0 gets the picture. */
export function pictureOf(field: Field, options: PictureOptions): Picture | undefined {
  const { shape } = field, { openings, time = null, cells = MAX_CELLS, ranks = SINGLE_RANK } = options;
  const fluid = totalFluid(field, ranks);
  const stride = strideFor(fluid, voxelCount(shape), shape.length, cells), patches = [patchOf(field, stride, ranks)];
  if (stride > 1 && shape.length === 3) {
    layerCounts(field, ranks).forEach((counts, axis) => {
      const layer = chooseLayer(counts), area = voxelCount(shape) / shape[axis];
      patches.push(patchOf(field, strideFor(counts[layer], area, 2, cells / 2), ranks, { axis, layer }));
    });
  }
  const lines = streamlinesOf(field, openings, shape.length === 2 ? 16 : 60, ranks);
  return ranks.rank === 0 ? { time, patches: patches as Patch[], lines: packLines(lines) } : undefined;
}
