// One level of the multigrid: the operator A = D − L − U on its nodes, in blocks of f32.
//
// The nodes lie plane by plane, and are cut into slabs so thick that only neighbouring slabs are coupled. Gauss–Seidel
// visits the even slabs and then the odd ones. The slabs do not depend on the number of threads, so neither does the
// result. L holds the neighbours that are visited before a node, and U those after it.
import { intAt } from "../arrays";
import { claim, shareStart } from "../runtime";

const MAX_PAIRS: i32 = 32;
const MIN_SLAB_NODES: i32 = 512;

@unmanaged export class Level {
  count: i32;
  /** The unknowns of a node: 3 or 4. */
  fields: i32;
  planes: i32;
  /** Pairs of an even and an odd slab. A level with one pair runs on one thread. */
  pairs: i32;
  slabNodes: i32;
  /** The Krylov steps taken on each visit. */
  steps: i32;
  /** The next level, or 0. */
  coarser: usize;
  /** The first node of each plane, and the count. */
  planeStarts: usize;
  /** The coordinates of each node's cell, 21 bits each with the plane's on top. */
  cells: usize;
  /** The address of each node's `Stencil`. */
  stencils: usize;
  /** Each node's aggregate: its node on the next level. */
  parents: usize;
  /** The right-hand side. */
  r: usize;
  /** The Krylov directions: z, then A z, for each step. */
  directions: usize;
  /** The partial sums of a dot product, 32 bytes a slab. */
  sums: usize;
  /** z·A z of each direction, as f64. */
  energies: usize;

  @inline get next(): Level { return changetype<Level>(this.coarser); }

  /** Vectors hold an even number of nodes. */
  @inline get vectorBytes(): usize { return <usize>((this.count + 1) & ~1) << 4; }

  @inline z(direction: i32): usize { return this.directions + 2 * direction * this.vectorBytes; }
  @inline az(direction: i32): usize { return this.z(direction) + this.vectorBytes; }

  /** Slab s holds the nodes from slabStart(s) to slabStart(s + 1). */
  @inline slabStart(slab: i32): i32 { return min(this.count, slab * this.slabNodes); }

  /** The even slab of a pair that no thread has taken in this phase, or a negative number: see `claim`. */
  @inline claim(part: i32, parts: i32): i32 { return 2 * claim(this.pairs, part, parts); }

  /** In work on vectors, thread `part` owns the slabs from firstSlab(part) to firstSlab(part + 1). */
  @inline firstSlab(part: i32, parts: i32): i32 { return 2 * shareStart(this.pairs, part, parts); }
  @inline firstNode(part: i32, parts: i32): i32 { return this.slabStart(this.firstSlab(part, parts)); }
}

@inline export function levelAt(address: usize): Level { return changetype<Level>(address); }

@inline function aligned(bytes: usize): usize { return (bytes + 63) & ~63; }

const HEADER_BYTES: usize = 128, SUMS_BYTES: usize = 64 * MAX_PAIRS, ENERGIES_BYTES: usize = 256;

/** The memory that `voxelPlaceLevel` lays out. */
export function voxelLevelBytes(count: i32): f64 {
  return HEADER_BYTES + SUMS_BYTES + ENERGIES_BYTES + 2.0 * aligned(4 * count + 4) + aligned(16 * count + 16);
}

/** Lays a level out at `level`, and cuts its nodes into slabs. */
export function voxelPlaceLevel(
  levelAddress: usize, count: i32, fields: i32, planes: i32, planeStarts: usize, cells: usize,
): void {
  const level = levelAt(levelAddress);
  level.count = count;
  level.fields = fields;
  level.planes = planes;
  level.planeStarts = planeStarts;
  level.cells = cells;

  const words = aligned(4 * count + 4);
  level.sums = levelAddress + HEADER_BYTES;
  level.energies = level.sums + SUMS_BYTES;
  level.stencils = level.energies + ENERGIES_BYTES;
  level.parents = level.stencils + words;
  level.r = level.parents + words;

  let thinnest = MIN_SLAB_NODES, pairs = 1;
  for (let z = 0; z < planes; z++) thinnest = max(thinnest, 2 * (intAt(planeStarts, z + 1) - intAt(planeStarts, z)));
  while (pairs < MAX_PAIRS && count / (4 * pairs) >= thinnest + 8 * pairs) pairs *= 2;
  level.pairs = pairs;
  level.slabNodes = ((pairs == 1 ? count : (count + 2 * pairs - 1) / (2 * pairs)) + 1) & ~1;
}

/** Gives a level room for the directions of `steps` Krylov steps. */
export function voxelSetDirections(levelAddress: usize, directions: usize, steps: i32): void {
  const level = levelAt(levelAddress);
  level.directions = directions;
  level.steps = steps;
}
