// A list of vector operations, run chunk by chunk so that each vector crosses the memory bus once.
// solver/fast/pass.ts writes the list. Every length is a multiple of 4.
import { shareStart } from "../runtime";
import { add, laneSum, mad, mul, splat } from "../simd";

/** Values in one chunk, and so in one partial sum. It is fixed, so no sum depends on the number of threads. */
const CHUNK: i32 = 1024;

/** An operation is ten f64 words: its kind, the address it writes, and four pairs (coefficient, vector). */
const OPERATION_BYTES: usize = 80;
/** Kinds 1 to 4 combine that many terms. */
const DOT: i32 = 5;
const VELOCITY_SQUARES: i32 = 6;

@inline function targetOf(operation: usize): usize { return <usize>load<f64>(operation, 8); }
@inline function coefficientOf(operation: usize, term: usize): v128 { return v128.load64_splat(operation + 16 * term, 16); }
@inline function vectorOf(operation: usize, term: usize): usize { return <usize>load<f64>(operation + 16 * term, 24); }

/** target ← the sum of the operation's first `terms` terms, over the bytes from `begin` to `end`. */
@inline function combineTerms(operation: usize, terms: i32, begin: usize, end: usize): void {
  const out = targetOf(operation);
  const a = coefficientOf(operation, 0), b = coefficientOf(operation, 1);
  const c = coefficientOf(operation, 2), d = coefficientOf(operation, 3);
  const w = vectorOf(operation, 0), x = vectorOf(operation, 1), y = vectorOf(operation, 2), z = vectorOf(operation, 3);
  for (let i = begin; i < end; i += 32) {
    let low = mul(a, v128.load(w + i)), high = mul(a, v128.load(w + i, 16));
    if (terms > 1) { low = mad(b, v128.load(x + i), low); high = mad(b, v128.load(x + i, 16), high); }
    if (terms > 2) { low = mad(c, v128.load(y + i), low); high = mad(c, v128.load(y + i, 16), high); }
    if (terms > 3) { low = mad(d, v128.load(z + i), low); high = mad(d, v128.load(z + i, 16), high); }
    v128.store(out + i, low);
    v128.store(out + i, high, 16);
  }
}

/** x·y over the bytes from `begin` to `end`. */
@inline function dotRange(x: usize, y: usize, begin: usize, end: usize): f64 {
  let s0 = splat(0), s1 = s0, s2 = s0, s3 = s0, i = begin;
  for (; i + 64 <= end; i += 64) {
    s0 = mad(v128.load(x + i), v128.load(y + i), s0);
    s1 = mad(v128.load(x + i, 16), v128.load(y + i, 16), s1);
    s2 = mad(v128.load(x + i, 32), v128.load(y + i, 32), s2);
    s3 = mad(v128.load(x + i, 48), v128.load(y + i, 48), s3);
  }
  if (i < end) {
    s0 = mad(v128.load(x + i), v128.load(y + i), s0);
    s1 = mad(v128.load(x + i, 16), v128.load(y + i, 16), s1);
  }
  return laneSum(add(add(s0, s1), add(s2, s3)));
}

/** Σ x² over the same bytes, without the pressure: the first `run` bytes of every `period`. */
@inline function velocitySquares(x: usize, run: usize, period: usize, begin: usize, end: usize): f64 {
  let sum: f64 = 0;
  for (let block = begin - begin % period; block < end; block += period) {
    const from = max(begin, block + run), to = min(end, block + period);
    if (from < to) sum += dotRange(x, x, from, to);
  }
  return sum;
}

/** The number of partial sums that a reduction writes. */
export function passChunks(length: i32): i32 {
  return (length + CHUNK - 1) / CHUNK;
}

/** Runs `count` operations in order. A vector holds `components` runs of `pitch` values, over and over. */
export function passRun(
  part: i32, parts: i32, operations: usize, count: i32, length: i32, pitch: i32, components: i32,
): void {
  const chunks = passChunks(length), last = shareStart(chunks, part + 1, parts);
  const run = <usize>pitch << 3, period = run * components, stop = operations + OPERATION_BYTES * count;
  for (let chunk = shareStart(chunks, part, parts); chunk < last; chunk++) {
    const begin = <usize>(chunk * CHUNK) << 3, end = <usize>min(length, (chunk + 1) * CHUNK) << 3;
    for (let operation = operations; operation < stop; operation += OPERATION_BYTES) {
      const kind = <i32>load<f64>(operation), sum = targetOf(operation) + (<usize>chunk << 3);
      if (kind == DOT) store<f64>(sum, dotRange(vectorOf(operation, 0), vectorOf(operation, 1), begin, end));
      else if (kind == VELOCITY_SQUARES) store<f64>(sum, velocitySquares(vectorOf(operation, 0), run, period, begin, end));
      else if (kind == 1) combineTerms(operation, 1, begin, end);
      else if (kind == 2) combineTerms(operation, 2, begin, end);
      else if (kind == 3) combineTerms(operation, 3, begin, end);
      else combineTerms(operation, 4, begin, end);
    }
  }
}
