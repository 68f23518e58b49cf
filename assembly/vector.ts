// Flat f64 vectors. Every `length` is a multiple of 4, and every kernel is parallel.
import { claim, shareStart } from "./runtime";
import { ld, mad, mul, splat, st } from "./simd";

/** Values in one partial sum of `dot`. It is fixed, so the sum does not depend on the number of threads. */
const CHUNK: i32 = 4096;
/** Values that a thread clears at a time. */
const CLEAR_PIECE: i32 = 16384;

/** The byte offset at which the share of thread `part` begins. */
@inline function shareOffset(length: i32, part: i32, parts: i32): usize {
  return <usize>shareStart(length >> 2, part, parts) << 5;
}

/** out ← 0. Page faults make the cost of a piece uneven, so the threads claim pieces as they go. */
export function clear(part: i32, parts: i32, out: usize, length: i32): void {
  const pieces = (length + CLEAR_PIECE - 1) / CLEAR_PIECE;
  for (let piece = claim(pieces, part, parts); piece >= 0; piece = claim(pieces, part, parts)) {
    const first = piece * CLEAR_PIECE;
    memory.fill(out + (<usize>first << 3), 0, <usize>min(CLEAR_PIECE, length - first) << 3);
  }
}

/** out ← x */
@wide export function copy(part: i32, parts: i32, out: usize, x: usize, length: i32): void {
  const end = shareOffset(length, part + 1, parts);
  for (let i = shareOffset(length, part, parts); i < end; i += 32) st(out + i, ld(x + i));
}

/** out ← a x + b y. `out` may be `x` or `y`. */
@wide export function combine(part: i32, parts: i32, out: usize, a: f64, x: usize, b: f64, y: usize, length: i32): void {
  const va = splat(a), vb = splat(b), end = shareOffset(length, part + 1, parts);
  for (let i = shareOffset(length, part, parts); i < end; i += 32) {
    st(out + i, mad(va, ld(x + i), mul(vb, ld(y + i))));
  }
}

/** The number of partial sums that `dot` writes. */
export function dotSums(length: i32): i32 {
  return 4 * ((length + CHUNK - 1) / CHUNK);
}

/** sums[4c … 4c + 3] ← the part of x·y in chunk c, lane by lane. */
@wide export function dot(part: i32, parts: i32, sums: usize, x: usize, y: usize, length: i32): void {
  const chunks = dotSums(length) >> 2, last = shareStart(chunks, part + 1, parts);
  for (let chunk = shareStart(chunks, part, parts); chunk < last; chunk++) {
    const end = <usize>min(length, (chunk + 1) * CHUNK) << 3;
    let sum = splat(0);
    for (let i = <usize>(chunk * CHUNK) << 3; i < end; i += 32) sum = mad(ld(x + i), ld(y + i), sum);
    st(sums + (<usize>chunk << 5), sum);
  }
}

/** x[0] + … + x[count − 1], in that order. Any count; not parallel. */
export function total(x: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += load<f64>(x + (<usize>i << 3));
  return sum;
}
