// One cycle as a preconditioner for f64 fields.
import { pointerAt } from "../arrays";
import { ld, mul, st } from "../simd";
import { cycle } from "./cycle";
import { levelAt } from "./level";
import { add4, highPair, lowPair, narrow } from "./single";

/** Added to a right-hand side of norm 1, so that a decaying tail never reaches the slow subnormal numbers. */
const FLOOR: f32 = 1e-16;

/**
 * out ← after · A⁻¹ (before · r), approximately, with one pair of factors for the pressure and one for the momentum.
 * A field has four values a site or, given `offsets`, three values `stride` bytes apart at each site's offset.
 */
export function voxelPrecondition(
  part: i32, parts: i32, levelAddress: usize, out: usize, r: usize, offsets: usize, stride: usize,
  beforePressure: f64, beforeMomentum: f64, afterPressure: f64, afterMomentum: f64,
): void {
  const level = levelAt(levelAddress);
  const first = level.firstNode(part, parts), end = level.firstNode(part + 1, parts), rhs = level.r, x = level.z(0);
  const floor = f32x4(FLOOR, FLOOR, FLOOR, level.fields == 4 ? FLOOR : 0);
  const beforeLow = f64x2(beforePressure, beforeMomentum), beforeHigh = f64x2.splat(beforeMomentum);
  for (let site = first; site < end; site++) {
    const from = r + (offsets ? pointerAt(offsets, site) : <usize>site << 5);
    const low = offsets ? v128.load64_lane(from + stride, v128.load64_zero(from), 1) : ld(from);
    const high = offsets ? v128.load64_zero(from + 2 * stride) : v128.load(from, 16);
    st(rhs + (<usize>site << 4), add4(narrow(mul(beforeLow, low), mul(beforeHigh, high)), floor));
  }
  cycle(part, parts, level, x, level.az(0));
  const afterLow = f64x2(afterPressure, afterMomentum), afterHigh = f64x2.splat(afterMomentum);
  for (let site = first; site < end; site++) {
    const value = ld(x + (<usize>site << 4));
    const low = mul(afterLow, lowPair(value)), high = mul(afterHigh, highPair(value));
    if (offsets) {
      const to = out + pointerAt(offsets, site);
      v128.store64_lane(to, low, 0);
      v128.store64_lane(to + stride, low, 1);
      v128.store64_lane(to + 2 * stride, high, 0);
    } else {
      st(out + (<usize>site << 5), low);
      v128.store(out + (<usize>site << 5), high, 16);
    }
  }
}
