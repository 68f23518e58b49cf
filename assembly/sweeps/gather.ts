// The moments P g of one row of populations g, which are streamed out of the ring or read from a field.
import { add, ld, mad, mul, splat, st, sub } from "../simd";
import { Box, upwind } from "./box";
import {
  backward, forward, X, X_MINUS_Y, X_MINUS_Z, X_PLUS_Y, X_PLUS_Z, Y, Y_MINUS_Z, Y_PLUS_Z, Z,
} from "./directions";

// With T the streamed populations and R(g) = (P g + h/2) / (1 + a/2), the paper's reconstruction:
/** out ← P T */
export const STREAMED = 0;
/** out ← R(T) − m */
export const MOMENT_RESIDUAL = 1;
/** image ← T, out ← P (T − f), sums ← |T − f|² */
export const RAW_RESIDUAL = 2;
/** out ← R(f) */
const RECONSTRUCTED = 3;

@inline function take(
  d: i32, kind: i32, k: i32, up: usize, level: usize, down: usize, south: usize, north: usize, stride: usize,
  f: usize, image: usize, x: usize,
): v128 {
  if (kind == RECONSTRUCTED) return ld(f + k * stride + x);
  const streamed = ld(upwind(d, k, up, level, down, south, north, stride, x));
  if (kind != RAW_RESIDUAL) return streamed;
  const residual = sub(streamed, ld(f + k * stride + x));
  st(image + k * stride + x, streamed);
  return residual;
}

@inline function squaresOf(a: v128, b: v128): v128 { return mad(a, a, mul(b, b)); }

@inline function put(kind: i32, out: usize, moment: v128, half: v128, h: usize, scale: v128, m: usize, at: usize): void {
  if (kind == MOMENT_RESIDUAL || kind == RECONSTRUCTED) moment = mul(scale, mad(half, ld(h + at), moment));
  st(out + at, kind == MOMENT_RESIDUAL ? sub(moment, ld(m + at)) : moment);
}

/** `f` is the row that is subtracted or read: populations, or for MOMENT_RESIDUAL the moments m. */
@inline function gather(
  d: i32, kind: i32, box: Box, out: usize, up: usize, level: usize, down: usize, south: usize, north: usize,
  f: usize, image: usize, a: f64, h: usize, sums: usize,
): void {
  const stride = box.stride, width = box.width, half = splat(box.threeHalves - 1), scale = splat(1 / (1 + a / 2));
  let total = splat(0);
  for (let x: usize = 0; x < width; x += 32) {
    let p = take(d, kind, 0, up, level, down, south, north, stride, f, image, x), squares = mul(p, p);
    let ahead: v128, behind: v128, flux: v128, jx: v128, jy: v128, jz = p;
    ahead = take(d, kind, forward(d, X), up, level, down, south, north, stride, f, image, x);
    behind = take(d, kind, backward(d, X), up, level, down, south, north, stride, f, image, x);
    p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
    jx = flux;
    ahead = take(d, kind, forward(d, Y), up, level, down, south, north, stride, f, image, x);
    behind = take(d, kind, backward(d, Y), up, level, down, south, north, stride, f, image, x);
    p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
    jy = flux;
    ahead = take(d, kind, forward(d, X_PLUS_Y), up, level, down, south, north, stride, f, image, x);
    behind = take(d, kind, backward(d, X_PLUS_Y), up, level, down, south, north, stride, f, image, x);
    p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
    jx = add(jx, flux), jy = add(jy, flux);
    ahead = take(d, kind, forward(d, X_MINUS_Y), up, level, down, south, north, stride, f, image, x);
    behind = take(d, kind, backward(d, X_MINUS_Y), up, level, down, south, north, stride, f, image, x);
    p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
    jx = add(jx, flux), jy = sub(jy, flux);
    if (d == 3) {
      ahead = take(d, kind, forward(d, Z), up, level, down, south, north, stride, f, image, x);
      behind = take(d, kind, backward(d, Z), up, level, down, south, north, stride, f, image, x);
      p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
      jz = flux;
      ahead = take(d, kind, forward(d, X_PLUS_Z), up, level, down, south, north, stride, f, image, x);
      behind = take(d, kind, backward(d, X_PLUS_Z), up, level, down, south, north, stride, f, image, x);
      p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
      jx = add(jx, flux), jz = add(jz, flux);
      ahead = take(d, kind, forward(d, X_MINUS_Z), up, level, down, south, north, stride, f, image, x);
      behind = take(d, kind, backward(d, X_MINUS_Z), up, level, down, south, north, stride, f, image, x);
      p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
      jx = add(jx, flux), jz = sub(jz, flux);
      ahead = take(d, kind, forward(d, Y_PLUS_Z), up, level, down, south, north, stride, f, image, x);
      behind = take(d, kind, backward(d, Y_PLUS_Z), up, level, down, south, north, stride, f, image, x);
      p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
      jy = add(jy, flux), jz = add(jz, flux);
      ahead = take(d, kind, forward(d, Y_MINUS_Z), up, level, down, south, north, stride, f, image, x);
      behind = take(d, kind, backward(d, Y_MINUS_Z), up, level, down, south, north, stride, f, image, x);
      p = add(p, add(ahead, behind)), squares = add(squares, squaresOf(ahead, behind)), flux = sub(ahead, behind);
      jy = add(jy, flux), jz = sub(jz, flux);
    }
    put(kind, out, p, half, h, scale, f, x);
    put(kind, out, jx, half, h, scale, f, stride + x);
    put(kind, out, jy, half, h, scale, f, 2 * stride + x);
    if (d == 3) put(kind, out, jz, half, h, scale, f, 3 * stride + x);
    if (kind == RAW_RESIDUAL) total = add(total, squares);
  }
  if (kind == RAW_RESIDUAL) st(sums, total);
}

/** Streams one row out of the ring, and stores what `kind` says. */
@wide export function streamRow(
  kind: i32, box: Box, out: usize, up: usize, level: usize, down: usize, south: usize, north: usize,
  f: usize, image: usize, a: f64, h: usize, sums: usize,
): void {
  if (box.d == 2) {
    if (kind == STREAMED) gather(2, STREAMED, box, out, up, level, down, 0, 0, 0, 0, 0, 0, 0);
    else if (kind == MOMENT_RESIDUAL) gather(2, MOMENT_RESIDUAL, box, out, up, level, down, 0, 0, f, 0, a, h, 0);
    else gather(2, RAW_RESIDUAL, box, out, up, level, down, 0, 0, f, image, 0, 0, sums);
  } else if (kind == STREAMED) gather(3, STREAMED, box, out, up, level, down, south, north, 0, 0, 0, 0, 0);
  else if (kind == MOMENT_RESIDUAL) gather(3, MOMENT_RESIDUAL, box, out, up, level, down, south, north, f, 0, a, h, 0);
  else gather(3, RAW_RESIDUAL, box, out, up, level, down, south, north, f, image, 0, 0, sums);
}

/** m ← R(f) on one row. */
@wide export function reconstructRow(box: Box, m: usize, f: usize, a: f64, h: usize): void {
  if (box.d == 2) gather(2, RECONSTRUCTED, box, m, 0, 0, 0, 0, 0, f, 0, a, h, 0);
  else gather(3, RECONSTRUCTED, box, m, 0, 0, 0, 0, 0, f, 0, a, h, 0);
}
