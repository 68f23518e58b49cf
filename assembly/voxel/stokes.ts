// Steady Stokes flow under a unit body force h. The post-collision moments y = m + h/2 satisfy y = K y + h, where K
// streams the linear equilibrium along the links and takes its moments.
import { shareStart } from "../runtime";
import { add, ld, mad, mul, splat, st, sub } from "../simd";
import { krylovStep } from "./cycle";
import { levelAt } from "./level";
import { linkKind, linkOffset } from "./link";
import { highPair, lowPair, narrow } from "./single";

/** The population that arrives in direction k, as two lanes that are still to be added. */
@inline function arriving(row: usize, k: i32, y: usize, equilibria: usize): v128 {
  const link = load<i32>(row + 4 * (k - 1)), source = y + linkOffset(link);
  const weights = equilibria + (linkKind(link) << 5);
  return mad(ld(weights), ld(source), mul(v128.load(weights, 16), v128.load(source, 16)));
}

/** (the sum of a's lanes, the sum of b's) */
@inline function laneSums(a: v128, b: v128): v128 {
  return add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** out ← K y + h: one explicit time step. `equilibria` holds ±w (1, 3c) for each kind of link, and `force` is h. */
export function voxelStokesSweep(
  part: i32, parts: i32, out: usize, y: usize, count: i32, links: usize, q: i32, equilibria: usize, force: usize,
): void {
  const forceLow = ld(force), forceHigh = v128.load(force, 16), rest = v128.load64_zero(equilibria);
  for (let site = shareStart(count, part, parts), end = shareStart(count, part + 1, parts); site < end; site++) {
    const row = links + <usize>site * (q - 1) * 4, offset = <usize>site << 5;
    let p = mul(rest, ld(y + offset)), ux: v128, uy: v128, uz = splat(0);
    if (q == 9) {
      const e = arriving(row, 1, y, equilibria), w = arriving(row, 3, y, equilibria);
      const n = arriving(row, 2, y, equilibria), s = arriving(row, 4, y, equilibria);
      const ne = arriving(row, 5, y, equilibria), sw = arriving(row, 7, y, equilibria);
      const nw = arriving(row, 6, y, equilibria), se = arriving(row, 8, y, equilibria);
      p = add(p, add(add(add(e, w), add(n, s)), add(add(ne, sw), add(nw, se))));
      ux = add(sub(e, w), sub(sub(ne, sw), sub(nw, se)));
      uy = add(sub(n, s), add(sub(ne, sw), sub(nw, se)));
    } else {
      // Directions come in opposite pairs: x, y, z, then x ± y, x ± z and y ± z.
      let a = arriving(row, 1, y, equilibria), b = arriving(row, 2, y, equilibria);
      p = add(p, add(a, b)), ux = sub(a, b);
      a = arriving(row, 3, y, equilibria), b = arriving(row, 4, y, equilibria);
      p = add(p, add(a, b)), uy = sub(a, b);
      a = arriving(row, 5, y, equilibria), b = arriving(row, 6, y, equilibria);
      p = add(p, add(a, b)), uz = sub(a, b);
      a = arriving(row, 7, y, equilibria), b = arriving(row, 8, y, equilibria);
      p = add(p, add(a, b)), ux = add(ux, sub(a, b)), uy = add(uy, sub(a, b));
      a = arriving(row, 9, y, equilibria), b = arriving(row, 10, y, equilibria);
      p = add(p, add(a, b)), ux = add(ux, sub(a, b)), uy = sub(uy, sub(a, b));
      a = arriving(row, 11, y, equilibria), b = arriving(row, 12, y, equilibria);
      p = add(p, add(a, b)), ux = add(ux, sub(a, b)), uz = add(uz, sub(a, b));
      a = arriving(row, 13, y, equilibria), b = arriving(row, 14, y, equilibria);
      p = add(p, add(a, b)), ux = add(ux, sub(a, b)), uz = sub(uz, sub(a, b));
      a = arriving(row, 15, y, equilibria), b = arriving(row, 16, y, equilibria);
      p = add(p, add(a, b)), uy = add(uy, sub(a, b)), uz = add(uz, sub(a, b));
      a = arriving(row, 17, y, equilibria), b = arriving(row, 18, y, equilibria);
      p = add(p, add(a, b)), uy = add(uy, sub(a, b)), uz = sub(uz, sub(a, b));
    }
    st(out + offset, add(laneSums(p, ux), forceLow));
    v128.store(out + offset, add(laneSums(uy, uz), forceHigh), 16);
  }
}

/** The f64 values that `voxelStokesResidual` writes for each slab: four each of Σ y, Σ y², Σ y r and Σ r². */
const SLAB_SUMS: i32 = 16;

/** The level's right-hand side ← scale · r, with r = swept − y. Also writes the sums of each slab. */
export function voxelStokesResidual(
  part: i32, parts: i32, levelAddress: usize, swept: usize, y: usize, scale: f64, sums: usize,
): void {
  const level = levelAt(levelAddress);
  const factor = splat(scale), rhs = level.r;
  for (let slab = level.firstSlab(part, parts); slab < level.firstSlab(part + 1, parts); slab++) {
    let yLow = splat(0), yHigh = yLow, yyLow = yLow, yyHigh = yLow;
    let yrLow = yLow, yrHigh = yLow, rrLow = yLow, rrHigh = yLow;
    for (let i = <usize>level.slabStart(slab) << 5, end = <usize>level.slabStart(slab + 1) << 5; i < end; i += 32) {
      const low = ld(y + i), high = v128.load(y + i, 16);
      const rLow = sub(ld(swept + i), low), rHigh = sub(v128.load(swept + i, 16), high);
      st(rhs + (i >> 1), narrow(mul(factor, rLow), mul(factor, rHigh)));
      yLow = add(yLow, low), yHigh = add(yHigh, high);
      yyLow = mad(low, low, yyLow), yyHigh = mad(high, high, yyHigh);
      yrLow = mad(low, rLow, yrLow), yrHigh = mad(high, rHigh, yrHigh);
      rrLow = mad(rLow, rLow, rrLow), rrHigh = mad(rHigh, rHigh, rrHigh);
    }
    const to = sums + slab * SLAB_SUMS * 8;
    st(to, yLow), st(to + 16, yHigh), st(to + 32, yyLow), st(to + 48, yyHigh);
    st(to + 64, yrLow), st(to + 80, yrHigh), st(to + 96, rrLow), st(to + 112, rrHigh);
  }
}

/** Improves y by Krylov step number `step` on the level's right-hand side. */
export function voxelStokesStep(part: i32, parts: i32, levelAddress: usize, y: usize, step: i32): void {
  const level = levelAt(levelAddress);
  const length = splat(krylovStep(part, parts, level, step)), z = level.z(step % level.steps);
  for (let site = level.firstNode(part, parts), end = level.firstNode(part + 1, parts); site < end; site++) {
    const direction = ld(z + (<usize>site << 4)), to = y + (<usize>site << 5);
    st(to, mad(length, lowPair(direction), ld(to)));
    v128.store(to, mad(length, highPair(direction), v128.load(to, 16)), 16);
  }
}
