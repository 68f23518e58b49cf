// The passes of one cycle over one slab: Gauss–Seidel forward and backward, the transfers, and A x.
import { ld, st } from "../simd";
import { gather, solveDiagonal } from "./block";
import { ENTRY_BYTES, Level } from "./level";
import { add4, mad4, sub4, zero4 } from "./single";
import { pointerAt } from "./words";

/** One node's row of L or U, times x. */
@inline function rowTimes(fields: i32, rows: usize, node: i32, x: usize): v128 {
  let t0 = zero4(), t1 = t0, t2 = t0, t3 = t0;
  for (let entry = pointerAt(rows, node), end = pointerAt(rows, node + 1); entry < end; entry += ENTRY_BYTES) {
    const value = ld(x + load<usize>(entry)), block = load<usize>(entry, 4);
    t0 = mad4(v128.load(block), value, t0);
    t1 = mad4(v128.load(block, 16), value, t1);
    t2 = mad4(v128.load(block, 32), value, t2);
    if (fields == 4) t3 = mad4(v128.load(block, 48), value, t3);
  }
  return gather(fields, t0, t1, t2, t3);
}

@inline function at(vector: usize, node: i32): usize { return vector + (<usize>node << 4); }

@inline function forward(fields: i32, level: Level, slab: i32, x: usize): void {
  const r = level.r, lower = level.lower, diagonals = level.diagonals;
  for (let node = level.slabStart(slab), end = level.slabStart(slab + 1); node < end; node++) {
    const sum = add4(ld(at(r, node)), rowTimes(fields, lower, node, x));
    st(at(x, node), solveDiagonal(fields, pointerAt(diagonals, node), sum));
  }
}

/** x ← (D − L)⁻¹ r, which leaves the residual U x. */
export function sweepForward(level: Level, slab: i32, x: usize): void {
  if (level.fields == 3) forward(3, level, slab, x);
  else forward(4, level, slab, x);
}

@inline function restrict(fields: i32, level: Level, slab: i32, x: usize): void {
  const upper = level.upper, parents = level.parents, coarse = level.next.r;
  for (let node = level.slabStart(slab), end = level.slabStart(slab + 1); node < end; node++) {
    const parent = coarse + pointerAt(parents, node);
    st(parent, add4(ld(parent), rowTimes(fields, upper, node, x)));
  }
}

/** Adds Pᵀ U x to the next level's right-hand side. */
export function restrictResidual(level: Level, slab: i32, x: usize): void {
  if (level.fields == 3) restrict(3, level, slab, x);
  else restrict(4, level, slab, x);
}

/** x ← x + P (scale · correction), on the nodes from `first` to `end`. */
export function prolong(level: Level, first: i32, end: i32, x: usize, correction: usize, scale: v128): void {
  const parents = level.parents;
  for (let node = first; node < end; node++) {
    st(at(x, node), mad4(scale, ld(correction + pointerAt(parents, node)), ld(at(x, node))));
  }
}

@inline function backward(fields: i32, level: Level, slab: i32, x: usize): void {
  const r = level.r, lower = level.lower, upper = level.upper, diagonals = level.diagonals, lowerSums = level.lowerSums;
  for (let node = level.slabStart(slab + 1) - 1, first = level.slabStart(slab); node >= first; node--) {
    const sum = add4(ld(at(r, node)), rowTimes(fields, lower, node, x));
    st(at(lowerSums, node), sum);
    st(at(x, node), solveDiagonal(fields, pointerAt(diagonals, node), add4(sum, rowTimes(fields, upper, node, x))));
  }
}

/** x ← (D − U)⁻¹ (r + L x), keeping r + L x. */
export function sweepBackward(level: Level, slab: i32, x: usize): void {
  if (level.fields == 3) backward(3, level, slab, x);
  else backward(4, level, slab, x);
}

@inline function multiply(fields: i32, level: Level, first: i32, end: i32, ax: usize, x: usize): void {
  const lower = level.lower, lowerSums = level.lowerSums;
  for (let node = first; node < end; node++) st(at(ax, node), sub4(ld(at(lowerSums, node)), rowTimes(fields, lower, node, x)));
}

/** ax ← A x just after a backward sweep, which has left (D − U) x behind: half the work of a product. */
export function multiplyAfterSweep(level: Level, first: i32, end: i32, ax: usize, x: usize): void {
  if (level.fields == 3) multiply(3, level, first, end, ax, x);
  else multiply(4, level, first, end, ax, x);
}
