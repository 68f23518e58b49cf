/**
 * Streamlines of a `Field`, by the midpoint rule.
 *
 * A line is traced through one block at a time, by the rank that has the block and from that block's voxels alone. So
 * few blocks are in memory at once, and the lines are the same for any number of ranks.
 */
import type { Field, FieldBlock } from "../../solver/navier-stokes/field.ts";
import { gatherJson, type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { type Extent, fluidCount, totalFluid } from "./field.ts";
import { BlockHeadings } from "./heading.ts";
import { type Opening, type Seed, seedsOf } from "./seeds.ts";

/** In voxels: the length of a step, and how far the line may stray from the chords between its points. */
const STEP = 0.5;
const CHORD_ERROR = 0.05;
/** Where the way is clear and the heading keeps to this cosine, one heading serves for this many steps. */
const STRAIGHT = 0.9998, STRAIGHT_STEPS = 4;
/** A line ends if it gets less than a voxel further in this many steps. */
const STALLED_STEPS = 32;
/** The longest line, over the sum of the box's sides: one from an inlet, and one that circles in a closed box. */
const LONGEST_PATH = 40;
const LONGEST_LOOP = 2;
/** Blocks stay in memory, for lines that come back to them, until they hold this many voxels. */
const CACHED_VOXELS = 2e6;

export interface Streamline {
  /** The index of the opening at which it starts, or −1 in a flow that has no inflow. */
  inlet: number;
  /** x, y and z of each point, in voxels from the box's corner. */
  points: number[];
}

/** The moving end of a line. It is plain JSON, so that it can go to another rank. */
interface Tracer {
  line: number;
  position: number[];
  steps: number;
  stepLimit: number;
  /** Where it was when it was last checked for a stall. */
  anchor: number[];
}

/** The stretch of a line that lies in one block. */
interface Stretch {
  line: number;
  firstStep: number;
  points: number[];
}

function contains({ origin, size }: Extent, x: number, y: number, z: number): boolean {
  return x >= origin[0] && y >= origin[1] && z >= origin[2] &&
    x < origin[0] + size[0] && y < origin[1] + size[1] && z < origin[2] + size[2];
}

/** Sets `heading` for the steps from a point, and returns how many it serves for. That is 0 where the line ends. */
function steer(headings: BlockHeadings, x: number, y: number, z: number, heading: number[], mayCoast: boolean): number {
  const hx = heading[0], hy = heading[1], hz = heading[2], half = STRAIGHT_STEPS * STEP / 2;
  const isStraight = mayCoast && headings.headingAt(x + half * hx, y + half * hy, z + half * hz, heading) === "clear" &&
    heading[0] * hx + heading[1] * hy + heading[2] * hz > STRAIGHT;
  if (isStraight) return STRAIGHT_STEPS;
  if (headings.headingAt(x, y, z, heading) === "end") return 0;
  const dx = STEP / 2 * heading[0], dy = STEP / 2 * heading[1], dz = STEP / 2 * heading[2];
  return headings.headingAt(x + dx, y + dy, z + dz, heading) === "end" ? 0 : 1;
}

/** Moves a tracer until it leaves the block, and adds its points to `points`. Returns false if the line has ended. */
function advance(tracer: Tracer, block: Extent, headings: BlockHeadings, points: number[]): boolean {
  const heading = [0, 0, 0];
  let [x, y, z] = headings.intoFluid(tracer.position), chordHeading = [0, 0, 0], chordLength = Infinity, alive = true;
  for (let left = 0; alive && contains(block, x, y, z); left--) {
    left ||= steer(headings, x, y, z, heading, chordLength < Infinity);
    alive = left > 0;
    if (!alive) break;
    // An arc of length l that turns by θ strays l θ / 8 from its chord, and θ² is about 2 (1 − cos θ).
    const cosine = heading[0] * chordHeading[0] + heading[1] * chordHeading[1] + heading[2] * chordHeading[2];
    if (chordLength * Math.sqrt(Math.max(0, 2 - 2 * cosine)) > 8 * CHORD_ERROR) {
      points.push(x, y, z);
      chordHeading = [...heading];
      chordLength = 0;
    }
    x += STEP * heading[0];
    y += STEP * heading[1];
    z += STEP * heading[2];
    chordLength += STEP;
    if (++tracer.steps % STALLED_STEPS !== 0) continue;
    const [ax, ay, az] = tracer.anchor;
    alive = Math.abs(x - ax) + Math.abs(y - ay) + Math.abs(z - az) >= 1 && tracer.steps < tracer.stepLimit;
    tracer.anchor = [x, y, z];
  }
  if (!alive || !contains(block, x, y, z)) points.push(x, y, z);
  tracer.position = [x, y, z];
  return alive;
}

function blockCache(): (block: FieldBlock) => BlockHeadings {
  const cache = new Map<FieldBlock, BlockHeadings>();
  return (block) => {
    if (cache.has(block)) return cache.get(block)!;
    while (fluidCount([...cache.keys()]) > CACHED_VOXELS) cache.delete(cache.keys().next().value!);
    return cache.set(block, new BlockHeadings(block)).get(block)!;
  };
}

/** Collective. The streamline from each seed, on every rank. */
function trace(field: Field, seeds: readonly Seed[], ranks: Ranks): Streamline[] {
  const fluid = totalFluid(field, ranks);
  const sides = field.shape.reduce((sum, side) => sum + side), headingsOf = blockCache(), stretches: Stretch[] = [];
  let tracers = seeds.map(({ inlet, position }, line): Tracer => {
    const length = Math.min(fluid, sides * (inlet < 0 ? LONGEST_LOOP : LONGEST_PATH));
    return { line, position, steps: 0, stepLimit: length / STEP, anchor: position };
  });
  while (tracers.length > 0) {
    const moved: Tracer[] = [], waiting = new Set(tracers);
    for (const block of field.blocks) {
      for (const tracer of waiting) {
        if (!contains(block, tracer.position[0], tracer.position[1], tracer.position[2])) continue;
        const stretch: Stretch = { line: tracer.line, firstStep: tracer.steps, points: [] };
        waiting.delete(tracer);
        if (advance(tracer, block, headingsOf(block), stretch.points)) moved.push(tracer);
        stretches.push(stretch);
      }
    }
    tracers = gatherJson(ranks, moved).flat();
  }
  const all = gatherJson(ranks, stretches).flat().sort((a, b) => a.firstStep - b.firstStep);
  return seeds.map(({ inlet }, line) => (
    { inlet, points: all.filter((stretch) => stretch.line === line).flatMap(({ points }) => points) }
  ));
}

/**
 * Collective. About `count` streamlines from the openings through which fluid enters, each for the same flow rate.
 * Where no fluid enters, they start all over the fluid.
 */
export function streamlinesOf(
  field: Field,
  openings: readonly Opening[],
  count: number,
  ranks: Ranks = SINGLE_RANK,
): Streamline[] {
  return trace(field, seedsOf(field, openings, count, ranks), ranks).filter(({ points }) => points.length > 3);
}
