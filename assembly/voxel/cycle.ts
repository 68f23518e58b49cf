// The K-cycle: symmetric Gauss–Seidel around a coarse correction that is itself a Krylov step or two.
// Every thread runs the whole recursion, and all of them compute the same scalars.
import { barrier } from "../runtime";
import { ld, st } from "../simd";
import { Level } from "./level";
import { mad4, mul4, zero4 } from "./single";
import { Backward, Forward, Product, prolong, restrictResidual, sweep } from "./smooth";

/** Piecewise-constant transfer doubles the coarse viscosity. Stretching the velocity makes up for part of that. */
const VELOCITY_STRETCH: f32 = 1.5;
const MAX_LENGTH: f32 = 3;

/** The byte offset of a slab in a vector, whose last node may be padding. */
@inline function slabOffset(level: Level, slab: i32): usize {
  return min(level.vectorBytes, <usize>(slab * level.slabNodes) << 4);
}

/** y ← a x + b y, on the slabs of one thread. */
@wide function update(part: i32, parts: i32, level: Level, y: usize, a: f32, x: usize, b: f32): void {
  const va = f32x4.splat(a), vb = f32x4.splat(b), end = slabOffset(level, level.firstSlab(part + 1, parts));
  for (let i = slabOffset(level, level.firstSlab(part, parts)); i < end; i += 32) {
    st(y + i, mad4(va, ld(x + i), mul4(vb, ld(y + i))));
  }
}

@wide function slabProducts(level: Level, slab: i32, x: usize, y: usize): void {
  const end = slabOffset(level, slab + 1);
  let sum = zero4();
  for (let i = slabOffset(level, slab); i < end; i += 32) sum = mad4(ld(x + i), ld(y + i), sum);
  st(level.sums + (<usize>slab << 5), sum);
}

/** x·y, with the momentum weighed by 1/c_s² as in the energy of the populations. */
function dot(part: i32, parts: i32, level: Level, x: usize, y: usize): f64 {
  for (let slab = level.firstSlab(part, parts); slab < level.firstSlab(part + 1, parts); slab++) {
    slabProducts(level, slab, x, y);
  }
  barrier(parts);
  let total: f64 = 0;
  for (let sum = level.sums, end = sum + 64 * level.pairs; sum < end; sum += 16) {
    total += <f64>load<f32>(sum) + 3 * (<f64>load<f32>(sum, 4) + load<f32>(sum, 8) + load<f32>(sum, 12));
  }
  barrier(parts);
  return total;
}

@inline function ratio(a: f64, b: f64): f32 { return b > 0 ? <f32>(a / b) : 0; }

/** x ≈ A⁻¹ r by one cycle, and sums ← (D − U) x. It begins and ends with a barrier. */
export function cycle(part: i32, parts: i32, level: Level, x: usize, sums: usize): void {
  const coarse = level.next;
  let slab: i32;
  barrier(parts);
  while ((slab = level.claim(part, parts)) >= 0) sweep<Forward>(level, slab, x, sums);
  if (level.coarser) {
    const from = slabOffset(coarse, coarse.firstSlab(part, parts));
    memory.fill(coarse.r + from, 0, slabOffset(coarse, coarse.firstSlab(part + 1, parts)) - from);
  }
  barrier(parts);
  while ((slab = level.claim(part, parts)) >= 0) {
    sweep<Forward>(level, slab + 1, x, sums);
    if (level.coarser) restrictResidual(level, slab + 1, x, sums);
  }
  barrier(parts);
  if (level.coarser) {
    while ((slab = level.claim(part, parts)) >= 0) restrictResidual(level, slab, x, sums);
    barrier(parts);
    if (coarse.pairs > 1) solveCoarse(part, parts, coarse);
    else if (part == 0) solveCoarse(0, 1, coarse);
    barrier(parts);
    const stretch = f32x4(1, VELOCITY_STRETCH, VELOCITY_STRETCH, VELOCITY_STRETCH);
    prolong(level, level.firstNode(part, parts), level.firstNode(part + 1, parts), x, coarse.z(0), stretch);
    barrier(parts);
  }
  while ((slab = level.claim(part, parts)) >= 0) sweep<Backward>(level, slab + 1, x, sums);
  barrier(parts);
  while ((slab = level.claim(part, parts)) >= 0) sweep<Backward>(level, slab, x, sums);
  barrier(parts);
}

/**
 * Step number `step` of a Krylov iteration on the level's last `steps` directions. It leaves the new direction z and
 * A z in place `step % steps`, and returns the length α that makes r − α A z orthogonal to them all. That is well posed
 * because z·A z > 0. Making the residual least instead, as GCR does, stalls in wide pores.
 */
export function krylovStep(part: i32, parts: i32, level: Level, step: i32): f32 {
  const place = step % level.steps, z = level.z(place), az = level.az(place);
  cycle(part, parts, level, z, az);
  for (let slab = level.claim(part, parts); slab >= 0; slab = level.claim(part, parts)) {
    sweep<Product>(level, slab, z, az);
    sweep<Product>(level, slab + 1, z, az);
  }
  barrier(parts);
  for (let earlier = max(0, step - level.steps + 1); earlier < step; earlier++) {
    const other = earlier % level.steps;
    const overlap = ratio(dot(part, parts, level, level.z(other), az), load<f64>(level.energies + 8 * other));
    update(part, parts, level, az, -overlap, level.az(other), 1);
    update(part, parts, level, z, -overlap, level.z(other), 1);
  }
  const energy = dot(part, parts, level, z, az);
  if (part == 0) store<f64>(level.energies + 8 * place, energy);
  return ratio(dot(part, parts, level, z, level.r), energy);
}

/**
 * A step's length is about 1. In a closed cluster rounding leaves a residual that no pressure can remove, and once that
 * is all there is, the length has no bound.
 */
@inline function bounded(length: f32): f32 { return max(-MAX_LENGTH, min(MAX_LENGTH, length)); }

/** z(0) ≈ A⁻¹ r, by the level's one or two Krylov steps. */
function solveCoarse(part: i32, parts: i32, level: Level): void {
  const first = bounded(krylovStep(part, parts, level, 0));
  if (level.steps == 1) return update(part, parts, level, level.z(0), 0, level.z(0), first);
  update(part, parts, level, level.r, -first, level.az(0), 1);
  update(part, parts, level, level.z(0), bounded(krylovStep(part, parts, level, 1)), level.z(1), first);
}
