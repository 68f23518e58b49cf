// The passes of one cycle over one slab: Gauss–Seidel forward and backward, the transfers, and A x.
import { ld, st } from "../simd";
import { gather, solveDiagonal } from "./block";
import { Level } from "./level";
import { add4, mad4, sub4, zero4 } from "./single";
import { blockOf, ENTRY_BYTES, stencilOf } from "./stencil";
import { intAt } from "./words";

/** The entries from `entry` to `end`, times the vector whose value for their node lies at x. */
@inline function rowTimes(fields: i32, entry: usize, end: usize, x: usize): v128 {
  let t0 = zero4(), t1 = t0, t2 = t0, t3 = t0;
  for (; entry < end; entry += ENTRY_BYTES) {
    const value = ld(x + load<usize>(entry)), block = blockOf(entry);
    t0 = mad4(v128.load(block), value, t0);
    t1 = mad4(v128.load(block, 16), value, t1);
    t2 = mad4(v128.load(block, 32), value, t2);
    if (fields == 4) t3 = mad4(v128.load(block, 48), value, t3);
  }
  return gather(fields, t0, t1, t2, t3);
}

@inline function at(vector: usize, node: i32): usize { return vector + (<usize>node << 4); }

@inline function forward(fields: i32, level: Level, slab: i32, x: usize): void {
  const r = level.r, stencils = level.stencils;
  for (let node = level.slabStart(slab), end = level.slabStart(slab + 1); node < end; node++) {
    const row = stencilOf(stencils, node), sum = add4(ld(at(r, node)), rowTimes(fields, row.lower, row.upper, at(x, node)));
    st(at(x, node), solveDiagonal(fields, row.diagonal, sum));
  }
}

/** x ← (D − L)⁻¹ r, which leaves the residual U x. */
export function sweepForward(level: Level, slab: i32, x: usize): void {
  if (level.fields == 3) forward(3, level, slab, x);
  else forward(4, level, slab, x);
}

@inline function restrict(fields: i32, level: Level, slab: i32, x: usize): void {
  const stencils = level.stencils, parents = level.parents, coarse = level.next.r;
  for (let node = level.slabStart(slab), end = level.slabStart(slab + 1); node < end; node++) {
    const row = stencilOf(stencils, node), parent = at(coarse, intAt(parents, node));
    st(parent, add4(rowTimes(fields, row.upper, row.end, at(x, node)), ld(parent)));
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
    st(at(x, node), mad4(scale, ld(at(correction, intAt(parents, node))), ld(at(x, node))));
  }
}

@inline function backward(fields: i32, level: Level, slab: i32, x: usize, sums: usize): void {
  const r = level.r, stencils = level.stencils;
  for (let node = level.slabStart(slab + 1) - 1, first = level.slabStart(slab); node >= first; node--) {
    const row = stencilOf(stencils, node), sum = add4(ld(at(r, node)), rowTimes(fields, row.lower, row.upper, at(x, node)));
    st(at(sums, node), sum);
    st(at(x, node), solveDiagonal(fields, row.diagonal, add4(sum, rowTimes(fields, row.upper, row.end, at(x, node)))));
  }
}

/** sums ← r + L x, and x ← (D − U)⁻¹ sums. */
export function sweepBackward(level: Level, slab: i32, x: usize, sums: usize): void {
  if (level.fields == 3) backward(3, level, slab, x, sums);
  else backward(4, level, slab, x, sums);
}

@inline function multiply(fields: i32, level: Level, first: i32, end: i32, sums: usize, x: usize): void {
  const stencils = level.stencils;
  for (let node = first; node < end; node++) {
    const row = stencilOf(stencils, node);
    st(at(sums, node), sub4(ld(at(sums, node)), rowTimes(fields, row.lower, row.upper, at(x, node))));
  }
}

/** sums ← A x, from the (D − U) x that a backward sweep has left there: half the work of a product. */
export function multiplyAfterSweep(level: Level, first: i32, end: i32, sums: usize, x: usize): void {
  if (level.fields == 3) multiply(3, level, first, end, sums, x);
  else multiply(4, level, first, end, sums, x);
}
