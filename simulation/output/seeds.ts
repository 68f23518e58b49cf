/** Where streamlines start: on the inlets, so that each line stands for the same flow rate. */
import type { Point } from "../../solver/domain/walls.ts";
import type { Field, FieldBlock } from "../../solver/navier-stokes/field.ts";
import type { Ranks } from "../../support/ranks.ts";
import { type Extent, forEachVoxel, gatherBlocks, totalFluid } from "./field.ts";

const LEAST_SEEDS_AN_INLET = 3;
/** An opening whose net inflow is less than this share of all that enters gets no lines. */
const LEAST_SHARE = 1e-3;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** A place where fluid may enter. */
export interface Opening {
  /** False if the opening has no voxel in this block, which then need not be read. */
  touches(block: Extent): boolean;
  /** The unit normal into the fluid, if the opening lies beside this fluid voxel. */
  normalAt(x: number, y: number, z: number): Point | undefined;
}

export interface Seed {
  /** The index of its opening, or −1 in a flow that has no inflow. */
  inlet: number;
  position: number[];
}

/** A voxel beside an opening, and the speed at which fluid enters it, which is negative where it leaves. */
interface Entry extends Seed {
  inflow: number;
  normal: Point;
}

/** Face 2 a + s of the box, or the part of it that `covers` accepts. */
export function faceOpening(shape: readonly number[], face: number, covers?: (centre: Point) => boolean): Opening {
  const axis = face >> 1, layer = face & 1 ? shape[axis] - 1 : 0;
  const normal = [0, 1, 2].map((other) => other === axis ? 1 - 2 * (face & 1) : 0);
  return {
    touches: ({ origin, size }) => origin[axis] <= layer && layer < origin[axis] + size[axis],
    normalAt: (x, y, z) =>
      (axis === 0 ? x : axis === 1 ? y : z) === layer && covers?.([x + 0.5, y + 0.5, z + 0.5]) !== false
        ? normal
        : undefined,
  };
}

function entriesOf(block: FieldBlock, openings: readonly Opening[]): Entry[] {
  const near = [...openings.keys()].filter((inlet) => openings[inlet].touches(block)), entries: Entry[] = [];
  if (near.length === 0) return entries;
  const { voxels, velocity } = block.read();
  forEachVoxel(block, voxels, (x, y, z, i) => {
    for (const inlet of near) {
      const normal = openings[inlet].normalAt(x, y, z);
      if (!normal) continue;
      const inflow = normal.reduce((sum, n, axis) => sum + n * velocity[3 * i + axis], 0);
      entries.push({ inlet, position: [x + 0.5, y + 0.5, z + 0.5], inflow, normal });
    }
  });
  return entries;
}

function totalInflow(entries: readonly Entry[]): number {
  return entries.reduce((sum, { inflow }) => sum + inflow, 0);
}

/** The i-th of a sequence of numbers from 0 to 1 that is evenly spread and falls in step with no row of voxels. */
function scattered(i: number): number {
  return (0.5 + i * GOLDEN_RATIO) % 1;
}

/** In 2D, the direction along the opening at an entry. In 3D, that of the rows of voxels in which entries are listed. */
function tangentAt({ normal: [nx, ny] }: Entry, dimension: number): number[] {
  return dimension === 2 ? [-ny, nx, 0] : Math.abs(nx) > Math.SQRT1_2 ? [0, 1, 0] : [1, 0, 0];
}

/** The entries of a 2D opening from one end to the other, or round its rim. */
function inOrderAlong(entries: readonly Entry[]): Entry[] {
  const angle = ({ normal }: Entry): number => Math.atan2(normal[1], normal[0]);
  const along = ({ normal, position }: Entry): number => normal[0] * position[1] - normal[1] * position[0];
  return entries.toSorted((a, b) => angle(a) - angle(b) || along(a) - along(b));
}

/** Splits an inlet's flow into `count` equal parts, and puts a seed in each. */
function seedsOn(listed: readonly Entry[], count: number, dimension: number): Seed[] {
  const entries = dimension === 2 ? inOrderAlong(listed) : listed, total = totalInflow(entries);
  let next = 0, passed = 0;
  return Array.from({ length: count }, (_, i) => {
    const target = total * (i + (dimension === 2 ? 0.5 : scattered(i))) / count;
    while (next + 1 < entries.length && passed + entries[next].inflow < target) passed += entries[next++].inflow;
    const { inlet, position, inflow } = entries[next], tangent = tangentAt(entries[next], dimension);
    const shift = 0.98 * ((target - passed) / inflow - 0.5);
    return { inlet, position: position.map((x, axis) => x + shift * tangent[axis]) };
  });
}

/** Seeds all over the fluid, for a flow that a wall drives round a closed box. */
function seedsWithin(field: Field, count: number, ranks: Ranks): Seed[] {
  const spacing = totalFluid(field, ranks) / count;
  return gatherBlocks(field, ranks, (block) => {
    const { voxels } = block.read(), share = Math.ceil(block.count / spacing), seeds: Seed[] = [];
    const chosen = new Uint32Array(share).map((_, i) => voxels[Math.floor(block.count * (i + scattered(i)) / share)]);
    forEachVoxel(block, chosen, (x, y, z) => seeds.push({ inlet: -1, position: [x + 0.5, y + 0.5, z + 0.5] }));
    return seeds;
  }).flat();
}

/** Collective. About `count` seeds, in voxels from the box's corner. */
export function seedsOf(field: Field, openings: readonly Opening[], count: number, ranks: Ranks): Seed[] {
  const entries = gatherBlocks(field, ranks, (block) => entriesOf(block, openings)).flat();
  const entering = entries.filter(({ inflow }) => inflow > 0), least = LEAST_SHARE * totalInflow(entering);
  const inflowsOf = (some: readonly Entry[]): number[] =>
    openings.map((_, inlet) => totalInflow(some.filter((entry) => entry.inlet === inlet)));
  // Where fluid leaves by the opening that it enters by, no opening has a net inflow.
  const inflows = [inflowsOf(entries), inflowsOf(entering)].find((flows) => flows.some((flow) => flow > least));
  if (!inflows) return seedsWithin(field, count, ranks);
  const inlets = [...openings.keys()].filter((inlet) => inflows[inlet] > least);
  const total = inlets.reduce((sum, inlet) => sum + inflows[inlet], 0);
  return inlets.flatMap((inlet) => {
    const seeds = Math.max(LEAST_SEEDS_AN_INLET, Math.round(count * inflows[inlet] / total));
    return seedsOn(entering.filter((entry) => entry.inlet === inlet), seeds, field.shape.length);
  });
}
