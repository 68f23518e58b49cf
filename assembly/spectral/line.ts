// The complex FFT of one line, in place, on four lanes at once. The spectrum is left in digit-reversed order, which the
// inverse takes as it is, so nothing is ever reordered.
import { forwardLastPass, forwardPass, inverseLastPass, inversePass, Pass, Plan } from "../../build/codelets";

/** A stretch of a line no longer than this goes through all its remaining passes while it is in the L1 cache. */
const CACHED_BYTES: usize = 16384;

@inline function following(pass: Pass): Pass {
  return changetype<Pass>(changetype<usize>(pass) + offsetof<Pass>());
}

function forward(pass: Pass, begin: usize, end: usize): void {
  if (!pass.twiddles) return forwardLastPass(<i32>pass.radix, begin, end);
  forwardPass(<i32>pass.radix, begin, end, pass.step, pass.twiddles);
  const stretch = end - begin > CACHED_BYTES ? pass.step : end - begin;
  for (let p = begin; p < end; p += stretch) forward(following(pass), p, p + stretch);
}

function inverse(pass: Pass, begin: usize, end: usize): void {
  if (!pass.twiddles) return inverseLastPass(<i32>pass.radix, begin, end);
  const stretch = end - begin > CACHED_BYTES ? pass.step : end - begin;
  for (let p = begin; p < end; p += stretch) inverse(following(pass), p, p + stretch);
  inversePass(<i32>pass.radix, begin, end, pass.step, pass.twiddles);
}

/** line ← its DFT, with exp(−ikx). */
export function forwardLine(plan: Plan, line: usize): void {
  const first = changetype<Pass>(plan.passes);
  forward(first, line, line + first.radix * first.step);
}

/** line ← n times the inverse DFT of its kept modes, followed by zeros. */
export function inverseLine(plan: Plan, line: usize): void {
  clearDropped(plan, line);
  const first = changetype<Pass>(plan.passes);
  inverse(first, line, line + first.radix * first.step);
}

function clearDropped(plan: Plan, line: usize): void {
  const zero = f64x2.splat(0);
  for (let entry = plan.dropped, end = entry + 4 * plan.droppedCount; entry < end; entry += 4) {
    const element = line + load<usize>(entry);
    v128.store(element, zero, 16);
    v128.store(element, zero);
    v128.store(element, zero, 48);
    v128.store(element, zero, 32);
  }
}
