// Short names for two-lane f64 arithmetic, so that a vector formula still reads as a formula.

@inline export function ld(pointer: usize): v128 { return v128.load(pointer); }
@inline export function st(pointer: usize, value: v128): void { v128.store(pointer, value); }
@inline export function splat(value: f64): v128 { return f64x2.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f64x2.div(a, b); }

/** a·b + c, rounded twice: a fused multiply-add would differ between machines. */
@inline export function mad(a: v128, b: v128, c: v128): v128 { return add(mul(a, b), c); }

/** Lane 0 + lane 1. */
@inline export function laneSum(a: v128): f64 { return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1); }
