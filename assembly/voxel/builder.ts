// What one thread needs to write stencils: room, a row in the making, and a memory of the blocks it has stored.
//
// The size of a level is not known beforehand. Builders take chunks from a heap that the host has reserved. One that
// finds it empty returns, and the host calls again with another heap. Addresses depend on timing; values do not.
import { pointerAt, setPointer } from "../arrays";
import { BLOCK_BYTES, copyBlock, DIAGONAL_BYTES, invert, PREVIOUS, VOLUME } from "./block";
import { Level } from "./level";
import { mad4, mul4 } from "./single";
import { ENTRY_BYTES, Stencil } from "./stencil";

const CHUNK_BYTES: usize = 16384;

/** A builder remembers recent records in 2^CACHE_BITS places. One that it has forgotten is merely stored again. */
const CACHE_BITS: i32 = 13;

/** A heap is the bytes taken from it, the bytes it has and the slabs begun, and one cache line on the bytes themselves. */
export function voxelOpenHeap(heap: usize, bytes: usize): void {
  store<u64>(heap, 64);
  store<u64>(heap, bytes, 8);
  store<i32>(heap, 0, 16);
}

/** A slab that no builder has begun, or a number past the last. The count is the heap's, as builders may give up. */
@inline export function nextSlab(heap: usize): i32 { return atomic.add<i32>(heap, 1, 16); }

/** The bytes that builders have asked of a heap. If that is more than it has, they have not finished. */
export function voxelHeapDemand(heap: usize): f64 { return <f64>load<u64>(heap); }

/** A chunk is its next free byte and its end. Returns whether it has `bytes` free, after renewing it if need be. */
@inline function hasRoom(chunk: usize, bytes: usize, heap: usize): bool {
  if (load<usize>(chunk, 4) - load<usize>(chunk) >= bytes) return true;
  return renew(chunk, max(CHUNK_BYTES, (bytes + 63) & ~63), heap);
}

function renew(chunk: usize, bytes: usize, heap: usize): bool {
  const start = atomic.add<u64>(heap, bytes);
  if (start + bytes > load<u64>(heap, 8)) return false;
  store<usize>(chunk, heap + <usize>start);
  store<usize>(chunk, heap + <usize>start + bytes, 4);
  return true;
}

@inline function take(chunk: usize, bytes: usize): usize {
  const start = load<usize>(chunk);
  store<usize>(chunk, start + bytes);
  return start;
}

/** A row in the making is a list of slots: the sum of a column's blocks, the column's node and its stored block. */
export const SLOT_BYTES: usize = 80, SLOT_COLUMN: usize = 64, SLOT_BLOCK: usize = 68;

// A builder's memory: four chunks, the last diagonal record that it stored, one in the making, and two caches.
const STENCILS: usize = 0, BLOCKS: usize = 8, DIAGONALS: usize = 16, SLOTS: usize = 24, LAST_DIAGONAL: usize = 32;
const DRAFT: usize = 64, BLOCK_CACHE: usize = 192, DIAGONAL_CACHE: usize = BLOCK_CACHE + (4 << CACHE_BITS);

export function voxelBuilderBytes(): i32 { return <i32>DIAGONAL_CACHE + (4 << CACHE_BITS); }

@inline export function builderAt(builders: usize, part: i32): usize { return builders + part * voxelBuilderBytes(); }

/** The diagonal record in the making. */
@inline export function draftOf(builder: usize): usize { return builder + DRAFT; }

/** The address of `count` slots, or 0 if the heap is empty. */
@inline export function slotsOf(builder: usize, count: i32, heap: usize): usize {
  return hasRoom(builder + SLOTS, count * SLOT_BYTES, heap) ? load<usize>(builder + SLOTS) : 0;
}

/** Whether there is room to store a stencil of `entries` entries, `blocks` of them with new blocks. */
@inline export function canStore(builder: usize, entries: i32, blocks: i32, heap: usize): bool {
  return hasRoom(builder + STENCILS, offsetof<Stencil>() + entries * ENTRY_BYTES, heap) &&
    hasRoom(builder + BLOCKS, blocks * BLOCK_BYTES, heap) && hasRoom(builder + DIAGONALS, DIAGONAL_BYTES, heap);
}

/** A hash of a block. The factors are arbitrary. */
@inline function cachePlace(block: usize): i32 {
  let mixed = mul4(v128.load(block), f32x4(1.37, 0.731, 1.93, 0.613));
  mixed = mad4(v128.load(block, 16), f32x4(0.917, 1.71, 0.553, 1.19), mixed);
  mixed = mad4(v128.load(block, 32), f32x4(1.57, 0.839, 1.03, 0.677), mixed);
  mixed = mad4(v128.load(block, 48), f32x4(0.971, 1.29, 0.587, 1.83), mixed);
  const hash = i64x2.extract_lane(mixed, 0) * 0x2545f4914f6cdd1d + i64x2.extract_lane(mixed, 1) * 0x1e3779b97f4a7c15;
  return <i32>(<u64>hash >> (64 - CACHE_BITS));
}

@inline function sameBlocks(a: usize, b: usize): bool {
  const low = v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16)));
  const high = v128.or(v128.xor(v128.load(a, 32), v128.load(b, 32)), v128.xor(v128.load(a, 48), v128.load(b, 48)));
  return !v128.any_true(v128.or(low, high));
}

/** The address of a stored block that equals this one. */
@inline export function storeBlock(builder: usize, block: usize): usize {
  const place = cachePlace(block), known = pointerAt(builder + BLOCK_CACHE, place);
  if (known && sameBlocks(known, block)) return known;
  const stored = take(builder + BLOCKS, BLOCK_BYTES);
  copyBlock(stored, block);
  setPointer(builder + BLOCK_CACHE, place, stored);
  return stored;
}

@inline function storeDiagonal(builder: usize, volume: f32): usize {
  const draft = draftOf(builder), place = cachePlace(draft), known = pointerAt(builder + DIAGONAL_CACHE, place);
  if (known && sameBlocks(known, draft) && load<f32>(known, VOLUME) == volume) return known;
  const stored = take(builder + DIAGONALS, DIAGONAL_BYTES);
  copyBlock(stored, draft);
  store<f32>(stored, volume, VOLUME);
  store<usize>(stored, load<usize>(builder, LAST_DIAGONAL), PREVIOUS);
  store<usize>(builder, stored, LAST_DIAGONAL);
  setPointer(builder + DIAGONAL_CACHE, place, stored);
  return stored;
}

/** Gives `node` of `slab` the drafted diagonal and the entries of the slots from `slots` to `slotsEnd`. */
export function storeStencil(
  builder: usize, level: Level, slab: i32, node: i32, volume: f32, slots: usize, slotsEnd: usize,
): void {
  const bytes = offsetof<Stencil>() + (slotsEnd - slots) / SLOT_BYTES * ENTRY_BYTES;
  const stencil = changetype<Stencil>(take(builder + STENCILS, bytes));
  const first = level.slabStart(slab), size = <u32>(level.slabStart(slab + 1) - first), isOdd = <bool>(slab & 1);
  let lower = stencil.lower, upper = stencil.end = changetype<usize>(stencil) + bytes;
  for (let slot = slots; slot < slotsEnd; slot += SLOT_BYTES) {
    const other = load<i32>(slot, SLOT_COLUMN);
    const isEarlier = select<bool>(other < node, isOdd, <u32>(other - first) < size);
    upper -= <usize>!isEarlier * ENTRY_BYTES;
    const entry = select<usize>(lower, upper, isEarlier);
    lower += <usize>isEarlier * ENTRY_BYTES;
    store<i32>(entry, (other - node) << 4);
    store<usize>(entry, load<usize>(slot, SLOT_BLOCK), 4);
  }
  stencil.upper = upper;
  stencil.nodes = 1;
  stencil.diagonal = storeDiagonal(builder, volume);
  setPointer(level.stencils, node, changetype<usize>(stencil));
}

/**
 * Whether a column is in the same triangle for `node` as the column before it is for the node before, and is neither
 * of the two. The slab of both nodes runs from `first` to `end`.
 */
@inline export function mayShare(column: i32, node: i32, first: i32, end: i32): bool {
  return <bool>(<i32>(column != first) & <i32>(column != end) & <i32>(abs(column - node) != 1));
}

/** Inverts every diagonal record, for these reaction coefficients of one site. */
export function voxelInvertDiagonals(
  part: i32, _parts: i32, builders: usize, builderCount: i32, fields: i32, pressure: f32, momentum: f32,
): void {
  if (part >= builderCount) return;
  let record = load<usize>(builderAt(builders, part), LAST_DIAGONAL);
  for (; record; record = load<usize>(record, PREVIOUS)) {
    invert(record, fields, pressure, momentum);
  }
}
