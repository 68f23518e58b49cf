// One pass of collision and streaming over a thread's slabs. Every sweep is such a pass.
import { barrier, shareStart } from "../runtime";
import { Box } from "./box";
import { collideRow, EQUILIBRIUM, GENERAL, OPERATING } from "./collide";
import { RAW_RESIDUAL, reconstructRow, STREAMED, streamRow } from "./gather";
import { acceptRow, extrapolateRow, liftRow, smoothRow } from "./rows";
import { closeRow } from "./walls";

/** An `output` beside those of gather.ts: image ← own · f + weight · (T + rhs). */
export const SMOOTHED = -1;

/** What a pass reads and writes. Fields that a sweep does not use are zero. */
@unmanaged export class Pass {
  output: i32;
  a: f64;
  h: usize;
  /** The state is moments `m`, or populations `f`. */
  m: usize;
  f: usize;
  /** The moments and the populations that are written. */
  out: usize;
  image: usize;
  /** Moments to lift onto f first. */
  lift: usize;

  // The first sweep of a step forms h and f. See `sweepFirst`.
  known: i32;
  f0: usize;
  f1: usize;
  accepted: usize;
  lastA: f64;
  newest: f64;
  previous: f64;

  own: f64;
  weight: f64;
  rhs: usize;
}

/** The cleared pass of thread `part`. */
export function newPass(box: Box, part: i32, output: i32, a: f64, h: usize): Pass {
  const pass = changetype<Pass>(box.pass(part));
  memory.fill(changetype<usize>(pass), 0, offsetof<Pass>());
  pass.output = output;
  pass.a = a;
  pass.h = h;
  return pass;
}

/** Brings a row of the trial populations up to date, and leaves its moments in `m`. */
function prepareTrial(box: Box, pass: Pass, row: i32, m: usize): void {
  const moments = box.momentOffset(row), populations = box.populationOffset(row);
  const f = pass.f + populations, h = pass.h + moments;
  if (pass.known) {
    reconstructRow(box, m, pass.f0 + populations, pass.lastA, h);
    acceptRow(box.momentOffset(1), h, pass.newest, m, pass.previous, pass.accepted + moments);
    extrapolateRow(box.populationOffset(1), pass.known, pass.f0 + populations, pass.f1 + populations, f);
  }
  if (pass.lift) liftRow(box, f, pass.lift + moments);
  reconstructRow(box, m, f, pass.a, h);
}

@inline function collideSlab(box: Box, pass: Pass, part: i32, slab: i32, up: usize, level: usize, down: usize): void {
  const rows = box.rowsInSlab;
  const kind = pass.output == STREAMED ? EQUILIBRIUM : box.general ? GENERAL : OPERATING;
  for (let y = 0; y < rows; y++) {
    const row = slab * rows + y, moments = box.momentOffset(row), ring = box.populationOffset(y);
    const m = pass.f ? box.momentRow(part) : pass.m + moments;
    if (pass.f) prepareTrial(box, pass, row, m);
    collideRow(kind, box, m, pass.a, pass.h + moments, pass.f + box.populationOffset(row), up + ring, level + ring, down + ring);
  }
}

@inline function streamSlab(box: Box, pass: Pass, slab: i32, up: usize, level: usize, down: usize): void {
  if (box.walls) closeRow(box, slab, up, level, down);
  const rows = box.rowsInSlab, next = box.populationOffset(1), around = box.populationOffset(rows - 1);
  for (let y = 0; y < rows; y++) {
    const row = slab * rows + y, moments = box.momentOffset(row), populations = box.populationOffset(row);
    const f = pass.f + populations, image = pass.image + populations, ring = box.populationOffset(y);
    if (pass.output == SMOOTHED) {
      smoothRow(box, image, pass.own, f, pass.weight, up, level, down, pass.rhs ? pass.rhs + populations : 0);
    } else {
      streamRow(
        pass.output, box, pass.out + moments, up + ring, level + ring, down + ring,
        y == 0 ? around : -next, y == rows - 1 ? -around : next,
        pass.output == RAW_RESIDUAL ? f : pass.m + moments, image, pass.a, pass.h + moments, box.sums + (<usize>row << 5),
      );
    }
  }
}

/**
 * Runs the pass on the slabs of thread `part`. Its first and last slabs are collided ahead of a barrier, since the
 * neighbouring threads stream from them. The slabs between go through the turning slots: directions that go down
 * are used at once, those that stay one slab later and those that go up two, so they need one, two and three slots.
 */
export function runPass(box: Box, pass: Pass, part: i32, parts: i32): void {
  const working = min(parts, box.n);
  if (part >= working) return barrier(parts);
  const first = shareStart(box.n, part, working), last = shareStart(box.n, part + 1, working) - 1;
  const lastSlot = box.lastSlot(part), firstSlot = first == last ? lastSlot : box.firstSlot(part);
  if (first != last) collideSlab(box, pass, part, first, firstSlot, firstSlot, firstSlot);
  collideSlab(box, pass, part, last, lastSlot, lastSlot, lastSlot);
  barrier(parts);

  const above = (part + 1) % working, ring = box.ring(part), slotBytes = box.slotBytes;
  const aboveIsThin = shareStart(box.n, above + 1, working) - shareStart(box.n, above, working) == 1;
  const aboveSlot = aboveIsThin ? box.lastSlot(above) : box.firstSlot(above);
  let up = box.lastSlot((part + working - 1) % working), nextUp = firstSlot, level = firstSlot;
  for (let slab = first; slab <= last; slab++) {
    const edge = slab == last ? aboveSlot : slab + 1 == last ? lastSlot : 0;
    const newUp = edge ? edge : ring + (slab % 3) * slotBytes, newLevel = edge ? edge : ring + (slab & 1) * slotBytes;
    const down = edge ? edge : ring;
    if (!edge) collideSlab(box, pass, part, slab + 1, newUp, newLevel, down);
    streamSlab(box, pass, slab, up, level, down);
    up = nextUp, nextUp = newUp, level = newLevel;
  }
}
