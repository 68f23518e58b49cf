// Blocks of the operator, and the dictionaries that keep each distinct one once.
//
// A block B of n × n (n = 3 or 4) is stored by its wrapped diagonals: lane l of vector j is B[(l − j) mod n][l]. A row
// of blocks then takes multiplications and additions alone, and the lanes are rotated into place once, at its end.
import { shareStart } from "../runtime";
import { ld, st } from "../simd";
import { add4, mul4, sub4, zero4 } from "./single";
import { pointerAt, setPointer } from "./words";

export const BLOCK_BYTES: usize = 64;

/** A diagonal record holds its block at rest, the number of sites in the node, and the inverse with the reaction. */
export const VOLUME: usize = 64, INVERSE: usize = 80, DIAGONAL_BYTES: usize = 144;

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
  return gather(
    fields, mul4(v128.load(diagonal, INVERSE), x), mul4(v128.load(diagonal, INVERSE + 16), x),
    mul4(v128.load(diagonal, INVERSE + 32), x), mul4(v128.load(diagonal, INVERSE + 48), x),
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

// A dictionary is the address of its end, then, one cache line on, the records that all threads append to. Where a
// record lands depends on timing; its value does not.
@inline function firstRecord(dictionary: usize): usize { return dictionary + 64; }

export function voxelOpenDictionary(dictionary: usize): void { store<usize>(dictionary, firstRecord(dictionary)); }
export function voxelDictionaryEnd(dictionary: usize): usize { return load<usize>(dictionary); }

/** Each thread remembers recent records in 2^CACHE_BITS slots. One that it has forgotten is merely stored again. */
const CACHE_BITS: i32 = 14;
export const CACHE_BYTES: usize = 4 << CACHE_BITS;

/** The address of a record that equals the one at `record`: a block, or a diagonal with its volume. */
@inline export function intern(dictionary: usize, cache: usize, record: usize, isDiagonal: bool): usize {
  const b0 = v128.load(record), b1 = v128.load(record, 16), b2 = v128.load(record, 32), b3 = v128.load(record, 48);
  const mixed = add4(
    add4(mul4(b0, f32x4(1.37, 0.731, 1.93, 0.613)), mul4(b1, f32x4(0.917, 1.71, 0.553, 1.19))),
    add4(mul4(b2, f32x4(1.57, 0.839, 1.03, 0.677)), mul4(b3, f32x4(0.971, 1.29, 0.587, 1.83))),
  );
  const hash = i64x2.extract_lane(mixed, 0) * 0x2545f4914f6cdd1d + i64x2.extract_lane(mixed, 1) * 0x1e3779b97f4a7c15;
  const slot = <i32>(<u64>hash >> (64 - CACHE_BITS)), known = pointerAt(cache, slot);
  if (known && (!isDiagonal || load<f32>(known, VOLUME) == load<f32>(record, VOLUME))) {
    const low = v128.or(v128.xor(b0, v128.load(known)), v128.xor(b1, v128.load(known, 16)));
    const high = v128.or(v128.xor(b2, v128.load(known, 32)), v128.xor(b3, v128.load(known, 48)));
    if (!v128.any_true(v128.or(low, high))) return known;
  }
  const added = <usize>atomic.add<u32>(dictionary, isDiagonal ? DIAGONAL_BYTES : BLOCK_BYTES);
  copyBlock(added, record);
  if (isDiagonal) store<f32>(added, load<f32>(record, VOLUME), VOLUME);
  setPointer(cache, slot, added);
  return added;
}

@inline function element(block: usize, fields: i32, row: i32, column: i32): usize {
  return block + 16 * (column - row + (column < row ? fields : 0)) + 4 * column;
}

/**
 * Inverts a diagonal block with its reaction, by Gauss–Jordan. The block is positive real, so it needs no pivoting. A
 * zero pivot is the pressure of a closed cluster that has shrunk to one node: it is pinned at zero.
 */
@inline function invert(diagonal: usize, fields: i32, pressure: f32, momentum: f32): void {
  const inverse = diagonal + INVERSE, volume = load<f32>(diagonal, VOLUME);
  copyBlock(inverse, diagonal);
  st(inverse, add4(ld(inverse), mul4(f32x4.splat(volume), f32x4(pressure, momentum, momentum, fields == 4 ? momentum : 0))));
  for (let k = 0; k < fields; k++) {
    const pivot = load<f32>(element(inverse, fields, k, k)), scale: f32 = pivot > 0 ? 1 / pivot : 0;
    store<f32>(element(inverse, fields, k, k), 1);
    for (let j = 0; j < fields; j++) store<f32>(element(inverse, fields, k, j), scale * load<f32>(element(inverse, fields, k, j)));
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

/** Inverts every record of a dictionary of diagonals, for these reaction coefficients of one site. */
export function voxelInvertDiagonals(part: i32, parts: i32, dictionary: usize, fields: i32, pressure: f32, momentum: f32): void {
  const first = firstRecord(dictionary), count = <i32>((voxelDictionaryEnd(dictionary) - first) / DIAGONAL_BYTES);
  for (let i = shareStart(count, part, parts); i < shareStart(count, part + 1, parts); i++) {
    invert(first + i * DIAGONAL_BYTES, fields, pressure, momentum);
  }
}
