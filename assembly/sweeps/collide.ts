// Collision of one row into the ring (paper, section 2.2.3).
//
// With s = h − a m, equilibrium and source together are w [P − (3/2) u·V + 3 c·J + (9/2)(c·u)(c·V)], where
//   P = ω⁺ p + (1 − ω⁺/2) s₀,   V = ω⁺ u + (2 − ω⁺) s,   J = ω⁻ u + (1 − ω⁻/2) s.
// Away from ω⁺ = ω⁻ = 1, the even and odd parts of f survive with factors 1 − ω⁺ and 1 − ω⁻.
import { add, ld, mad, mul, splat, st, sub } from "../simd";
import { Box, collided, GHOST, ringAt } from "./box";
import {
  backward, cx, forward, project, X, X_MINUS_Y, X_MINUS_Z, X_PLUS_Y, X_PLUS_Z, Y, Y_MINUS_Z, Y_PLUS_Z, Z,
} from "./directions";

/** No source and ω± = 1; a source and ω± = 1; a source and any ω±. */
export const EQUILIBRIUM = 0, OPERATING = 1, GENERAL = 2;

/** ω m + share · s, which at ω = 1 needs one product fewer. */
@inline function relaxed(kind: i32, omega: v128, m: v128, share: v128, s: v128): v128 {
  return kind == EQUILIBRIUM ? m : mad(share, s, kind == GENERAL ? mul(omega, m) : m);
}

/** Stores the two directions of a pair. `weighted` is w (P − (3/2) u·V). */
@inline function collidePair(
  d: i32, kind: i32, pair: i32, weighted: v128, w3: v128, w45: v128,
  ux: v128, uy: v128, uz: v128, vx: v128, vy: v128, vz: v128, jx: v128, jy: v128, jz: v128,
  keepEven: v128, keepOdd: v128, f: usize, stride: usize, up: usize, level: usize, down: usize, x: usize,
): void {
  const k = forward(d, pair), opposite = backward(d, pair);
  let even = mad(mul(w45, project(pair, ux, uy, uz)), project(pair, vx, vy, vz), weighted);
  let odd = mul(w3, project(pair, jx, jy, jz));
  if (kind == GENERAL) {
    const ahead = ld(f + k * stride + x), behind = ld(f + opposite * stride + x);
    even = mad(keepEven, add(ahead, behind), even);
    odd = mad(keepOdd, sub(ahead, behind), odd);
  }
  st(ringAt(collided(d, k, up, level, down, stride), x, 0), add(even, odd));
  st(ringAt(collided(d, opposite, up, level, down, stride), x, 0), sub(even, odd));
}

/** Moves the value that leaves one end of a collided row to the ghost site at the other end. */
@inline function wrap(d: i32, k: i32, up: usize, level: usize, down: usize, stride: usize, end: usize): void {
  const row = collided(d, k, up, level, down, stride);
  if (cx(d, k) < 0) store<f64>(ringAt(row, end, 0), load<f64>(ringAt(row, 0, 0)));
  else {
    store<f64>(ringAt(row, 0, -1), load<f64>(ringAt(row, end, -1)));
    if (end & 31) store<f64>(ringAt(row, end, -1), 0); // A spare lane would pull it.
  }
}

@inline function wrapPair(d: i32, pair: i32, up: usize, level: usize, down: usize, stride: usize, end: usize): void {
  wrap(d, forward(d, pair), up, level, down, stride, end);
  wrap(d, backward(d, pair), up, level, down, stride, end);
}

@inline function collide(
  d: i32, kind: i32, box: Box, m: usize, a: f64, h: usize, f: usize, up: usize, level: usize, down: usize,
): void {
  const stride = box.stride, width = box.width, threeHalves = splat(box.threeHalves), w0 = splat(box.w0);
  const w1 = splat(box.w1), axis3 = splat(3 * box.w1), axis45 = splat(4.5 * box.w1);
  const w2 = splat(box.w2), diagonal3 = splat(3 * box.w2), diagonal45 = splat(4.5 * box.w2);
  const reaction = splat(a), omegaEven = splat(box.omegaEven), omegaOdd = splat(box.omegaOdd);
  const shareP = splat(1 - box.omegaEven / 2), shareV = splat(2 - box.omegaEven), shareJ = splat(1 - box.omegaOdd / 2);
  const keepRest = splat(1 - box.omegaEven), kE = splat((1 - box.omegaEven) / 2), kO = splat((1 - box.omegaOdd) / 2);
  for (let x: usize = 0; x < width; x += 32) {
    const p = ld(m + x), ux = ld(m + stride + x), uy = ld(m + 2 * stride + x), uz = d == 3 ? ld(m + 3 * stride + x) : uy;
    let s0 = p, sx = p, sy = p, sz = p;
    if (kind != EQUILIBRIUM) {
      s0 = sub(ld(h + x), mul(reaction, p));
      sx = sub(ld(h + stride + x), mul(reaction, ux));
      sy = sub(ld(h + 2 * stride + x), mul(reaction, uy));
      if (d == 3) sz = sub(ld(h + 3 * stride + x), mul(reaction, uz));
    }
    const vx = relaxed(kind, omegaEven, ux, shareV, sx), jx = relaxed(kind, omegaOdd, ux, shareJ, sx);
    const vy = relaxed(kind, omegaEven, uy, shareV, sy), jy = relaxed(kind, omegaOdd, uy, shareJ, sy);
    const vz = relaxed(kind, omegaEven, uz, shareV, sz), jz = relaxed(kind, omegaOdd, uz, shareJ, sz);
    let uv = mad(ux, vx, mul(uy, vy));
    if (d == 3) uv = mad(uz, vz, uv);
    const base = sub(relaxed(kind, omegaEven, p, shareP, s0), mul(threeHalves, uv));
    const rest = mul(w0, base), axis = mul(w1, base), diagonal = mul(w2, base);
    st(ringAt(level, x, 0), kind == GENERAL ? mad(keepRest, ld(f + x), rest) : rest);
    collidePair(d, kind, X, axis, axis3, axis45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    collidePair(d, kind, Y, axis, axis3, axis45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    if (d == 3) collidePair(d, kind, Z, axis, axis3, axis45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    collidePair(d, kind, X_PLUS_Y, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    collidePair(d, kind, X_MINUS_Y, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    if (d == 3) {
      collidePair(d, kind, X_PLUS_Z, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
      collidePair(d, kind, X_MINUS_Z, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
      collidePair(d, kind, Y_PLUS_Z, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
      collidePair(d, kind, Y_MINUS_Z, diagonal, diagonal3, diagonal45, ux, uy, uz, vx, vy, vz, jx, jy, jz, kE, kO, f, stride, up, level, down, x);
    }
  }
}

@inline function wrapRow(d: i32, box: Box, up: usize, level: usize, down: usize): void {
  const stride = box.stride, end = <usize>box.n << 3;
  wrapPair(d, X, up, level, down, stride, end);
  wrapPair(d, X_PLUS_Y, up, level, down, stride, end);
  wrapPair(d, X_MINUS_Y, up, level, down, stride, end);
  if (d == 3) {
    wrapPair(d, X_PLUS_Z, up, level, down, stride, end);
    wrapPair(d, X_MINUS_Z, up, level, down, stride, end);
  }
}

/** Collides the row with moments `m`, history `h` and populations `f` into the ring rows `up`, `level` and `down`. */
@wide export function collideRow(
  kind: i32, box: Box, m: usize, a: f64, h: usize, f: usize, up: usize, level: usize, down: usize,
): void {
  if (box.d == 2) {
    if (kind == EQUILIBRIUM) collide(2, EQUILIBRIUM, box, m, a, h, f, up, level, down);
    else if (kind == OPERATING) collide(2, OPERATING, box, m, a, h, f, up, level, down);
    else collide(2, GENERAL, box, m, a, h, f, up, level, down);
    wrapRow(2, box, up, level, down);
  } else {
    if (kind == EQUILIBRIUM) collide(3, EQUILIBRIUM, box, m, a, h, f, up, level, down);
    else if (kind == OPERATING) collide(3, OPERATING, box, m, a, h, f, up, level, down);
    else collide(3, GENERAL, box, m, a, h, f, up, level, down);
    wrapRow(3, box, up, level, down);
  }
}

/** f ← f_eq(m) on one row of a field. */
@wide export function equilibriumRow(box: Box, f: usize, m: usize): void {
  const row = f - GHOST;
  if (box.d == 2) collide(2, EQUILIBRIUM, box, m, 0, 0, 0, row, row, row);
  else collide(3, EQUILIBRIUM, box, m, 0, 0, 0, row, row, row);
}
