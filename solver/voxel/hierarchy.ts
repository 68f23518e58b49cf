/** Builds the levels of the aggregation multigrid for the rest-state operator I − K of a site set. */
import type { Lattice } from "../lattice.ts";
import type { Engine, Pointer } from "../runtime/engine.ts";
import type { SiteSet } from "./sites.ts";

/** The levels hold 36 (I − K), whose entries are whole numbers: sums of them are exact in f32. */
export const OPERATOR_SCALE = 36;

/** The sizes of the records of assembly/voxel/block.ts and level.ts. */
const ENTRY_BYTES = 8, BLOCK_BYTES = 64, DIAGONAL_BYTES = 144, DICTIONARY_HEADER_BYTES = 64;
const LINK_KINDS = 64;

/** At most this many threads build a coarse level, since each needs a word for every node. */
const MAX_BUILDERS = 8;

/** All visits to level l together may cost this to the power l of the finest level's work. */
const WORK_DECAY = 0.8;
/** Work, in nodes, that is too little to save. */
const NEGLIGIBLE_NODES = 4096;

export interface Level {
  /** The kernels' `Level`. */
  address: Pointer;
  count: number;
  planes: number;
  entries: number;
  /** The dictionary of its diagonal blocks. */
  diagonals: Pointer;
}

/** The bytes of one f32 vector on `count` nodes. */
export function vectorBytes(count: number): number {
  return 32 * Math.ceil(count / 2);
}

/** For each direction and kind of link, the block ±w′ (1, c) (1, 3c′)ᵀ of K. The first is the diagonal of I − K. */
function linkBlocks({ q, dimension, velocities, weights }: Lattice): Float32Array {
  const fields = dimension + 1, blocks = new Float32Array(q * LINK_KINDS * 16);
  blocks.fill(OPERATOR_SCALE, 0, fields);
  blocks[0] -= Math.round(OPERATOR_SCALE * weights[0]);
  for (let k = 1; k < q; k++) {
    for (let source = 1; source < q; source++) {
      const weight = Math.round(OPERATOR_SCALE * weights[source]), block = 16 * (k * LINK_KINDS + 2 * source);
      for (let row = 0; row < fields; row++) {
        for (let column = 0; column < fields; column++) {
          const value = weight * (row ? velocities[k][row - 1] : 1) * (column ? 3 * velocities[source][column - 1] : 1);
          const at = block + 4 * ((column - row + fields) % fields) + column;
          blocks[at] = value, blocks[at + 16] = -value;
        }
      }
    }
  }
  return blocks;
}

function placeLevel(
  engine: Engine,
  count: number,
  fields: number,
  planes: number,
  starts: Pointer,
  cells: Pointer,
): Pointer {
  const address = engine.allocate(engine.kernels.voxelLevelBytes(count));
  engine.kernels.voxelPlaceLevel(address, count, fields, planes, starts, cells);
  return address;
}

/** Makes room for the entries that a level's rows have counted, and returns their number. */
function placeEntries(engine: Engine, address: Pointer): number {
  const entries = engine.kernels.voxelCountEntries(address);
  engine.kernels.voxelPlaceEntries(address, engine.allocate(ENTRY_BYTES * entries));
  return entries;
}

/** An empty dictionary with room for `bytes` of records. Only the pages that it comes to use are touched. */
function openDictionary(engine: Engine, bytes: number): Pointer {
  const dictionary = engine.reserve(DICTIONARY_HEADER_BYTES + bytes);
  engine.kernels.voxelOpenDictionary(dictionary);
  return dictionary;
}

/** Frees the room that the last dictionary has not used. */
function closeDictionary(engine: Engine, dictionary: Pointer): void {
  engine.release(engine.kernels.voxelDictionaryEnd(dictionary) >>> 0);
}

function finestLevel({ engine, lattice, count, planes, planeStarts, cells, links }: SiteSet): Level {
  const address = placeLevel(engine, count, lattice.dimension + 1, planes, planeStarts, cells);
  engine.parallel("voxelCountLinks", address, links, lattice.q);
  const entries = placeEntries(engine, address), blocks = engine.upload(linkBlocks(lattice));
  const scratch = engine.allocate(engine.threads * engine.kernels.voxelAssembleScratchBytes());
  const diagonals = openDictionary(engine, DIAGONAL_BYTES * count);
  engine.parallel("voxelAssemble", address, links, lattice.q, blocks, diagonals, scratch);
  closeDictionary(engine, diagonals);
  return { address, count, planes, entries, diagonals };
}

function coarsen(engine: Engine, fine: Level, fields: number): Level {
  const { kernels } = engine, planes = Math.ceil(fine.planes / 2), starts = engine.allocate(4 * (planes + 1));
  engine.parallel("voxelJoinNodes", fine.address, starts);
  const count = kernels.voxelStarts(starts, planes, 0, 1);
  const address = placeLevel(engine, count, fields, planes, starts, engine.allocate(8 * count));
  const lastChild = engine.allocate(4 * count), sibling = engine.allocate(4 * fine.count);
  engine.parallel("voxelNumberAggregates", fine.address, address, lastChild, sibling);

  const builders = count < NEGLIGIBLE_NODES ? 1 : Math.min(engine.threads, MAX_BUILDERS);
  const family = [fine.address, lastChild, sibling, engine.allocate(4 * count * builders), builders] as const;
  engine.parallel("voxelCountCouplings", ...family);
  const scratchBytes = kernels.voxelGalerkinScratchBytes(address), scratch = engine.allocate(builders * scratchBytes);
  const entries = placeEntries(engine, address);
  const diagonals = openDictionary(engine, DIAGONAL_BYTES * count),
    blocks = openDictionary(engine, BLOCK_BYTES * entries);
  engine.parallel("voxelGalerkin", ...family, blocks, diagonals, scratch, scratchBytes);
  closeDictionary(engine, blocks);
  return { address, count, planes, entries, diagonals };
}

/** The levels, finest first. On the last no node is coupled to another, so that its smoother is a direct solve. */
export function buildLevels(sites: SiteSet): Level[] {
  const { engine, lattice } = sites, levels = [finestLevel(sites)];
  let budget = Math.max(sites.count, NEGLIGIBLE_NODES), visits = 1;
  for (let level = levels[0]; level.entries > 0; levels.push(level)) {
    level = coarsen(engine, level, lattice.dimension + 1);
    budget *= WORK_DECAY;
    const steps = level.entries > 0 && 2 * visits * level.count <= budget ? 2 : 1;
    visits *= steps;
    engine.kernels.voxelSetDirections(level.address, engine.allocate(2 * steps * vectorBytes(level.count)), steps);
  }
  return levels;
}

/** Makes every level's operator I − K + σ, with one σ for the pressure rows and one for the momentum rows. */
export function setShifts({ engine, lattice }: SiteSet, levels: Level[], pressure: number, momentum: number): void {
  for (const { diagonals } of levels) {
    const shifts = [OPERATOR_SCALE * pressure, OPERATOR_SCALE * momentum] as const;
    engine.parallel("voxelInvertDiagonals", diagonals, lattice.dimension + 1, ...shifts);
  }
}
