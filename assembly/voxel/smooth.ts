// The passes of one cycle over one slab: Gauss–Seidel forward and backward, the products, and the transfers.
import { intAt } from "../arrays";
import { ld, st } from "../simd";
import { blockVector, gather, solveDiagonal } from "./block";
import { Level } from "./level";
import { add4, mad4, sub4, zero4 } from "./single";
import { blockOf, ENTRY_BYTES, Stencil, stencilOf } from "./stencil";

/** The entries from `entry` to `end`, times the vector whose value for their node lies at x. */
@inline function times(fields: i32, entry: usize, end: usize, x: usize): v128 {
  let t0 = zero4(), t1 = zero4(), t2 = zero4(), t3 = zero4();
  for (; entry < end; entry += ENTRY_BYTES) {
    const value = ld(x + load<usize>(entry)), block = blockOf(entry);
    t0 = mad4(blockVector(block, 0), value, t0);
    t1 = mad4(blockVector(block, 1), value, t1);
    t2 = mad4(blockVector(block, 2), value, t2);
    if (fields == 4) t3 = mad4(blockVector(block, 3), value, t3);
  }
  return gather(fields, t0, t1, t2, t3);
}

// A pass says what is done at one node, given the addresses of its values, and in which order nodes are visited.

/** x ← (D − L)⁻¹ r */
@unmanaged export class Forward {
  @inline get step(): i32 { return 1; }
  @inline visit(fields: i32, row: Stencil, x: usize, r: usize, _sums: usize): void {
    st(x, solveDiagonal(fields, row.diagonal, add4(times(fields, row.lower, row.upper, x), ld(r))));
  }
}

/** sums ← U x, the residual that `Forward` leaves. */
@unmanaged export class Residual {
  @inline get step(): i32 { return 1; }
  @inline visit(fields: i32, row: Stencil, x: usize, _r: usize, sums: usize): void {
    st(sums, times(fields, row.upper, row.end, x));
  }
}

/** sums ← r + L x, and x ← (D − U)⁻¹ sums */
@unmanaged export class Backward {
  @inline get step(): i32 { return -1; }
  @inline visit(fields: i32, row: Stencil, x: usize, r: usize, sums: usize): void {
    const sum = add4(times(fields, row.lower, row.upper, x), ld(r));
    st(sums, sum);
    st(x, solveDiagonal(fields, row.diagonal, add4(times(fields, row.upper, row.end, x), sum)));
  }
}

/** sums ← A x, from the (D − U) x that `Backward` leaves there: half the work of a product. */
@unmanaged export class Product {
  @inline get step(): i32 { return 1; }
  @inline visit(fields: i32, row: Stencil, x: usize, _r: usize, sums: usize): void {
    const lower = times(fields, row.lower, row.upper, x);
    st(sums, sub4(ld(sums), lower));
  }
}

/** The unknowns of a node in 2D and in 3D. As type arguments they give each dimension its own code. */
@unmanaged export class Planar { p: f32; ux: f32; uy: f32; }
@unmanaged export class Spatial { p: f32; ux: f32; uy: f32; uz: f32; }

/** Visits `pairs` pairs of nodes that share a stencil, from the pair at byte `i` of the vectors. */
@wide function visitPairs<Pass, Node>(row: Stencil, i: usize, pairs: i32, x: usize, r: usize, sums: usize): void {
  const pass = changetype<Pass>(0);
  for (; pairs > 0; pairs--, i += 32 * pass.step) pass.visit(offsetof<Node>() / 4, row, x + i, r + i, sums + i);
}

function visitSlab<Pass, Node>(level: Level, slab: i32, x: usize, sums: usize): void {
  const pass = changetype<Pass>(0), step = pass.step, r = level.r, stencils = level.stencils;
  const first = level.slabStart(slab), end = level.slabStart(slab + 1), stop = step > 0 ? end : first - 1;
  for (let node = step > 0 ? first : end - 1; node != stop; node += step) {
    const row = stencilOf(stencils, node);
    if (row.nodes > 1) {
      visitPairs<Pass, Node>(row, <usize>min(node, node + step) << 4, row.nodes >> 1, x, r, sums);
      node += step * (row.nodes - 1);
      if ((row.nodes & 1) == 0) continue;
    }
    const i = <usize>node << 4;
    pass.visit(offsetof<Node>() / 4, row, x + i, r + i, sums + i);
  }
}

/** Runs a pass over one slab. */
@inline export function sweep<Pass>(level: Level, slab: i32, x: usize, sums: usize): void {
  if (level.fields == 3) visitSlab<Pass, Planar>(level, slab, x, sums);
  else visitSlab<Pass, Spatial>(level, slab, x, sums);
}

@inline function at(vector: usize, node: i32): usize { return vector + (<usize>node << 4); }

/** Adds the slab's part of Pᵀ U x to the next level's right-hand side. It overwrites `sums`. */
export function restrictResidual(level: Level, slab: i32, x: usize, sums: usize): void {
  const parents = level.parents, coarse = level.next.r;
  sweep<Residual>(level, slab, x, sums);
  for (let node = level.slabStart(slab), end = level.slabStart(slab + 1); node < end; node++) {
    const parent = at(coarse, intAt(parents, node));
    st(parent, add4(ld(parent), ld(at(sums, node))));
  }
}

/** x ← x + P (scale · correction), on the nodes from `first` to `end`. */
export function prolong(level: Level, first: i32, end: i32, x: usize, correction: usize, scale: v128): void {
  const parents = level.parents;
  for (let node = first; node < end; node++) {
    st(at(x, node), mad4(scale, ld(at(correction, intAt(parents, node))), ld(at(x, node))));
  }
}
