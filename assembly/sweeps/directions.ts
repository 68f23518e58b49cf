// D2Q9 (d = 2) and D3Q19 (d = 3) in the paper's order. With constant arguments, all of this folds at compile time.
import { add, sub } from "../simd";

@inline export function directionCount(d: i32): i32 { return d == 2 ? 9 : 19; }

/** +1 if bit k of `plus` is set, −1 if that of `minus` is. */
@inline function sign(k: i32, plus: i32, minus: i32): i32 { return ((plus >> k) & 1) - ((minus >> k) & 1); }

@inline export function cx(d: i32, k: i32): i32 {
  return d == 2 ? sign(k, 0b100100010, 0b011001000) : sign(k, 0b0000010101010000010, 0b0000101010100000100);
}

@inline export function cy(d: i32, k: i32): i32 {
  return d == 2 ? sign(k, 0b001100100, 0b110010000) : sign(k, 0b0101000010010001000, 0b1010000001100010000);
}

@inline export function cz(d: i32, k: i32): i32 {
  return d == 2 ? 0 : sign(k, 0b1001100100000100000, 0b0110011000001000000);
}

// The moving directions come in opposite pairs. D2Q9 has the first four.
export const X = 0, Y = 1, X_PLUS_Y = 2, X_MINUS_Y = 3;
export const Z = 4, X_PLUS_Z = 5, X_MINUS_Z = 6, Y_PLUS_Z = 7, Y_MINUS_Z = 8;

/** The direction that a pair is named after. */
@inline export function forward(d: i32, pair: i32): i32 {
  if (d == 2) return pair == X ? 1 : pair == Y ? 2 : pair == X_PLUS_Y ? 5 : 8;
  return pair == Z ? 5 : pair == X_PLUS_Y || pair == X_MINUS_Y ? 2 * pair + 3 : 2 * pair + 1;
}

/** The opposite of `forward`. */
@inline export function backward(d: i32, pair: i32): i32 {
  return forward(d, pair) + (d == 3 ? 1 : pair == X_MINUS_Y ? -2 : 2);
}

/** c·(x, y, z) for the forward direction c of a pair. */
@inline export function project(pair: i32, x: v128, y: v128, z: v128): v128 {
  if (pair == X) return x;
  if (pair == Y) return y;
  if (pair == Z) return z;
  const first = pair >= Y_PLUS_Z ? y : x, second = pair <= X_MINUS_Y ? y : z;
  return pair == X_PLUS_Y || pair == X_PLUS_Z || pair == Y_PLUS_Z ? add(first, second) : sub(first, second);
}
