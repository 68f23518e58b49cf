// Blocks of the operator.
//
// A block B of n × n (n = 3 or 4) is stored by its wrapped diagonals: lane l of vector j is B[(l − j) mod n][l]. A row
// of blocks then takes multiplications and additions alone, and the lanes are rotated into place once, at its end.
import { ld, st } from "../simd";
import { add4, mul4, sub4, zero4 } from "./single";

export const BLOCK_BYTES: usize = 64;

/** A diagonal record: its block at rest, the sites in the node, the record before it, the inverse with the reaction. */
export const VOLUME: usize = 64, PREVIOUS: usize = 68, INVERSE: usize = 80, DIAGONAL_BYTES: usize = 144;

/** Vector j of a block. In a `@wide` function both nodes get the same 16 bytes, which an alignment of 1 asks for. */
@inline export function blockVector(block: usize, j: usize): v128 { return v128.load(block + 16 * j, 0, 1); }

/** B x, from the products of its four vectors with x. */
@inline export function gather(fields: i32, t0: v128, t1: v128, t2: v128, t3: v128): v128 {
  if (fields == 3) return add4(add4(t0, v128.shuffle<f32>(t1, t1, 1, 2, 0, 3)), v128.shuffle<f32>(t2, t2, 2, 0, 1, 3));
  return add4(
    add4(t0, v128.shuffle<f32>(t1, t1, 1, 2, 3, 0)),
    add4(v128.shuffle<f32>(t2, t2, 2, 3, 0, 1), v128.shuffle<f32>(t3, t3, 3, 0, 1, 2)),
  );
}

/** The inverse of a diagonal record, times x. */
@inline export function solveDiagonal(fields: i32, diagonal: usize, x: v128): v128 {
  const inverse = diagonal + INVERSE;
  return gather(
    fields, mul4(blockVector(inverse, 0), x), mul4(blockVector(inverse, 1), x), mul4(blockVector(inverse, 2), x),
    mul4(blockVector(inverse, 3), x),
  );
}

/** sum ← sum + block */
@inline export function addBlock(sum: usize, block: usize): void {
  v128.store(sum, add4(v128.load(sum), v128.load(block)));
  v128.store(sum, add4(v128.load(sum, 16), v128.load(block, 16)), 16);
  v128.store(sum, add4(v128.load(sum, 32), v128.load(block, 32)), 32);
  v128.store(sum, add4(v128.load(sum, 48), v128.load(block, 48)), 48);
}

/** out ← a − b */
@inline export function subtractBlocks(out: usize, a: usize, b: usize): void {
  v128.store(out, sub4(v128.load(a), v128.load(b)));
  v128.store(out, sub4(v128.load(a, 16), v128.load(b, 16)), 16);
  v128.store(out, sub4(v128.load(a, 32), v128.load(b, 32)), 32);
  v128.store(out, sub4(v128.load(a, 48), v128.load(b, 48)), 48);
}

@inline export function copyBlock(out: usize, block: usize): void {
  v128.store(out, v128.load(block));
  v128.store(out, v128.load(block, 16), 16);
  v128.store(out, v128.load(block, 32), 32);
  v128.store(out, v128.load(block, 48), 48);
}

@inline export function clearBlock(block: usize): void {
  const zero = zero4();
  v128.store(block, zero);
  v128.store(block, zero, 16);
  v128.store(block, zero, 32);
  v128.store(block, zero, 48);
}

@inline function element(block: usize, fields: i32, row: i32, column: i32): usize {
  return block + 16 * (column - row + (column < row ? fields : 0)) + 4 * column;
}

/**
 * Inverts a diagonal block with its reaction, by Gauss–Jordan. The block is positive real, so it needs no pivoting. A
 * zero pivot is the pressure of a closed cluster that has shrunk to one node: it is pinned at zero.
 */
export function invert(diagonal: usize, fields: i32, pressure: f32, momentum: f32): void {
  const inverse = diagonal + INVERSE, volume = load<f32>(diagonal, VOLUME);
  copyBlock(inverse, diagonal);
  const reaction = f32x4(pressure, momentum, momentum, fields == 4 ? momentum : 0);
  st(inverse, add4(ld(inverse), mul4(f32x4.splat(volume), reaction)));
  for (let k = 0; k < fields; k++) {
    const pivot = load<f32>(element(inverse, fields, k, k)), scale: f32 = pivot > 0 ? 1 / pivot : 0;
    store<f32>(element(inverse, fields, k, k), 1);
    for (let j = 0; j < fields; j++) {
      const at = element(inverse, fields, k, j);
      store<f32>(at, scale * load<f32>(at));
    }
    for (let i = 0; i < fields; i++) {
      if (i == k) continue;
      const factor = load<f32>(element(inverse, fields, i, k));
      store<f32>(element(inverse, fields, i, k), 0);
      for (let j = 0; j < fields; j++) {
        const at = element(inverse, fields, i, j);
        store<f32>(at, load<f32>(at) - factor * load<f32>(element(inverse, fields, k, j)));
      }
    }
  }
}
