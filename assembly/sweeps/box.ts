// A box of n^d sites as the sweeps see it, and the ring of collided rows that lets them work in place.
//
// A slab is a row in 2D and a plane in 3D. A sweep collides slab s + 1 into the ring, then streams slab s out of it.
import { cx, cy, cz, directionCount } from "./directions";

/** Bytes before site 0 in a row of the ring. The last eight are the ghost site x = −1. */
export const GHOST: usize = 64;

/** A thread's ring has three turning slots, and one each for its first and last slab, which neighbours read too. */
const SLOTS: usize = 5, FIRST_SLOT: usize = 3, LAST_SLOT: usize = 4;

/** Room for a thread's `Pass`, ahead of its row of moments. */
const PASS_BYTES: usize = 256;

@unmanaged export class Box {
  d: i32;
  n: i32;
  /** Bytes from one component of a row to the next, in a field (see solver/grid.ts) and in the ring. */
  stride: usize;
  /** The bytes of a component that hold sites, rounded up to whole vectors. The spare lanes stay zero. */
  width: usize;
  slotBytes: usize;
  threadBytes: usize;
  /** The paper's cavity, or periodic. */
  walls: bool;
  lidSpeed: f64;
  omegaEven: f64;
  omegaOdd: f64;
  /** Collide by the general TRT formula, not by what it reduces to at ω⁺ = ω⁻ = 1. */
  general: bool;
  /** Four partial sums of the squared residual for each row. */
  sums: usize;
  /** Each thread's pass, row of moments and ring. */
  threads: usize;

  // Constants live in memory because V8 rebuilds a vector literal at every use. w₁ is an axis, w₂ a diagonal.
  threeHalves: f64;
  w0: f64;
  w1: f64;
  w2: f64;

  @inline get rowsInSlab(): i32 { return this.d == 2 ? 1 : this.n; }
  @inline pass(part: i32): usize { return this.threads + part * this.threadBytes; }
  @inline momentRow(part: i32): usize { return this.pass(part) + PASS_BYTES; }
  @inline ring(part: i32): usize { return this.momentRow(part) + 4 * this.stride; }
  @inline firstSlot(part: i32): usize { return this.ring(part) + FIRST_SLOT * this.slotBytes; }
  @inline lastSlot(part: i32): usize { return this.ring(part) + LAST_SLOT * this.slotBytes; }

  /** Where a row starts in a field of moments, and in a field of populations. */
  @inline momentOffset(row: i32): usize { return <usize>row * (this.d + 1) * this.stride; }
  @inline populationOffset(row: i32): usize { return <usize>row * directionCount(this.d) * this.stride; }
}

export function sweepBoxBytes(): usize {
  return offsetof<Box>();
}

/** Describes a box, and returns the zeroed bytes that `sweepAttach` needs for `parts` threads. */
export function sweepDescribe(
  pointer: usize, d: i32, n: i32, pitch: i32, walls: bool, lidSpeed: f64, omegaEven: f64, omegaOdd: f64, parts: i32,
): f64 {
  const box = changetype<Box>(pointer);
  box.d = d;
  box.n = n;
  box.stride = <usize>pitch << 3;
  box.width = <usize>((n + 3) & ~3) << 3;
  box.slotBytes = box.populationOffset(box.rowsInSlab) + 2 * GHOST;
  box.threadBytes = PASS_BYTES + 4 * box.stride + SLOTS * box.slotBytes;
  box.walls = walls;
  box.lidSpeed = lidSpeed;
  box.omegaEven = omegaEven;
  box.omegaOdd = omegaOdd;
  box.general = omegaEven != 1 || omegaOdd != 1;
  box.threeHalves = 1.5;
  box.w0 = d == 2 ? 4.0 / 9 : 1.0 / 3;
  box.w1 = d == 2 ? 1.0 / 9 : 1.0 / 18;
  box.w2 = 1.0 / 36;
  return <f64>parts * <f64>box.threadBytes;
}

export function sweepAttach(pointer: usize, threads: usize, sums: usize): void {
  changetype<Box>(pointer).threads = threads;
  changetype<Box>(pointer).sums = sums;
}

export function sweepUseGeneralCollision(pointer: usize): void {
  changetype<Box>(pointer).general = true;
}

/** The component of c_k across slabs. */
@inline export function crossing(d: i32, k: i32): i32 { return d == 2 ? cy(d, k) : cz(d, k); }

/** Where collision leaves direction k of site 0, given the ring rows for directions that go up, stay and go down. */
@inline export function collided(d: i32, k: i32, up: usize, level: usize, down: usize, stride: usize): usize {
  return (crossing(d, k) > 0 ? up : crossing(d, k) < 0 ? down : level) + k * stride;
}

/** Byte x of such a row, `shift` sites further on. The constant comes last, so that it becomes an immediate. */
@inline export function ringAt(row: usize, x: usize, shift: i32): usize { return row + x + (GHOST + 8 * shift); }

/**
 * The address from which the site at byte x pulls direction k. `up` is the row of the slab below, `down` that of the
 * slab above. In 3D, `south` and `north` lead from row y to rows y − 1 and y + 1.
 */
@inline export function upwind(
  d: i32, k: i32, up: usize, level: usize, down: usize, south: usize, north: usize, stride: usize, x: usize,
): usize {
  const sideways = d == 2 || cy(d, k) == 0 ? 0 : cy(d, k) > 0 ? south : north;
  return ringAt(collided(d, k, up, level, down, stride) + sideways, x, -cx(d, k));
}
