// Flat f64 vectors. Every `length` is a multiple of 4, and every kernel is parallel.
import { shareStart } from "./runtime";
import { add, laneSum, mad, mul, splat } from "./simd";

/** Values in one partial sum of `dot`. It is fixed, so the sum does not depend on the number of threads. */
const CHUNK: i32 = 4096;

/** The byte offset at which the share of thread `part` begins. */
@inline function shareOffset(length: i32, part: i32, parts: i32): usize {
  return <usize>shareStart(length >> 2, part, parts) << 5;
}

/** out ← 0 */
export function clear(part: i32, parts: i32, out: usize, length: i32): void {
  const begin = shareOffset(length, part, parts);
  memory.fill(out + begin, 0, shareOffset(length, part + 1, parts) - begin);
}

/** out ← x */
export function copy(part: i32, parts: i32, out: usize, x: usize, length: i32): void {
  const end = shareOffset(length, part + 1, parts);
  for (let i = shareOffset(length, part, parts); i < end; i += 32) {
    const low = v128.load(x + i), high = v128.load(x + i, 16);
    v128.store(out + i, low);
    v128.store(out + i, high, 16);
  }
}

/** out ← a x + b y. `out` may be `x` or `y`. */
export function combine(part: i32, parts: i32, out: usize, a: f64, x: usize, b: f64, y: usize, length: i32): void {
  const va = splat(a), vb = splat(b), end = shareOffset(length, part + 1, parts);
  for (let i = shareOffset(length, part, parts); i < end; i += 32) {
    const low = mad(va, v128.load(x + i), mul(vb, v128.load(y + i)));
    const high = mad(va, v128.load(x + i, 16), mul(vb, v128.load(y + i, 16)));
    v128.store(out + i, low);
    v128.store(out + i, high, 16);
  }
}

/** The number of partial sums that `dot` writes. */
export function dotChunks(length: i32): i32 {
  return (length + CHUNK - 1) / CHUNK;
}

/** sums[c] ← the part of x·y in chunk c. */
export function dot(part: i32, parts: i32, sums: usize, x: usize, y: usize, length: i32): void {
  const chunks = dotChunks(length), last = shareStart(chunks, part + 1, parts);
  for (let chunk = shareStart(chunks, part, parts); chunk < last; chunk++) {
    const end = <usize>min(length, (chunk + 1) * CHUNK) << 3;
    let low = splat(0), high = low;
    for (let i = <usize>(chunk * CHUNK) << 3; i < end; i += 32) {
      low = mad(v128.load(x + i), v128.load(y + i), low);
      high = mad(v128.load(x + i, 16), v128.load(y + i, 16), high);
    }
    store<f64>(sums + (<usize>chunk << 3), laneSum(add(low, high)));
  }
}

/** x[0] + … + x[count − 1], in that order. Any count; not parallel. */
export function total(x: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += load<f64>(x + (<usize>i << 3));
  return sum;
}
