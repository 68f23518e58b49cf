// The Galerkin operator Pᵀ A P of the next level, for piecewise-constant P. Its blocks are sums of whole numbers.
import { addBlock, BLOCK_BYTES, CACHE_BYTES, clearBlock, intern, subtractBlocks, VOLUME } from "./block";
import { ENTRY_BYTES, isEarlier, levelAt } from "./level";
import { intAt, pointerAt, setInt, setPointer } from "./words";

@inline function aggregateOf(parents: usize, entry: usize): i32 { return load<i32>(parents + (load<usize>(entry) >> 2)) >> 4; }

/** Counts the entries of each aggregate's rows. `marks` holds a zeroed word an aggregate for each of `builders` threads. */
export function voxelCountCouplings(
  part: i32, _parts: i32, levelAddress: usize, lastChild: usize, sibling: usize, marks: usize, builders: i32,
): void {
  const level = levelAt(levelAddress);
  if (part >= builders) return;
  const coarse = level.next, parents = level.parents, seenBy = marks + <usize>part * coarse.count * 4;
  for (let slab = coarse.firstSlab(part, builders); slab < coarse.firstSlab(part + 1, builders); slab++) {
    const first = coarse.slabStart(slab), end = coarse.slabStart(slab + 1);
    for (let node = first; node < end; node++) {
      let others = 0, earlier = 0;
      setInt(seenBy, node, ~node);
      for (let child = intAt(lastChild, node); child >= 0; child = intAt(sibling, child)) {
        for (let half = 0; half < 2; half++) {
          const rows = half ? level.upper : level.lower, rowEnd = pointerAt(rows, child + 1);
          for (let entry = pointerAt(rows, child); entry < rowEnd; entry += ENTRY_BYTES) {
            const other = aggregateOf(parents, entry), isNew = <i32>(intAt(seenBy, other) != ~node);
            setInt(seenBy, other, ~node);
            others += isNew;
            earlier += isNew & <i32>isEarlier(other, node, slab, first, end);
          }
        }
      }
      setInt(coarse.lower, node + 1, earlier);
      setInt(coarse.upper, node + 1, others - earlier);
    }
  }
}

/** The scratch memory of one thread in `voxelGalerkin`, once the rows of `coarse` have been counted. */
export function voxelGalerkinScratchBytes(coarseAddress: usize): i32 {
  const coarse = levelAt(coarseAddress);
  let longest = 0;
  for (let i = 1; i <= coarse.count; i++) longest = max(longest, intAt(coarse.lower, i) + intAt(coarse.upper, i));
  return 2 * <i32>CACHE_BYTES + 128 * (longest + 3);
}

/** Fills the entries and diagonals of the next level. `marks` is as `voxelCountCouplings` left it: nowhere positive. */
export function voxelGalerkin(
  part: i32, _parts: i32, levelAddress: usize, lastChild: usize, sibling: usize, marks: usize, builders: i32,
  blocks: usize, diagonals: usize, scratch: usize, scratchBytes: i32,
): void {
  const level = levelAt(levelAddress);
  if (part >= builders) return;
  const coarse = level.next, parents = level.parents, slots = marks + <usize>part * coarse.count * 4;
  const blockCache = scratch + <usize>part * scratchBytes, diagonalCache = blockCache + CACHE_BYTES;
  // Slot s, 128 s bytes after `diagonal`, sums the blocks of one column, whose node follows the sum. Slot 1 is the node's own.
  const diagonal = diagonalCache + CACHE_BYTES, own = diagonal + 128;
  for (let slab = coarse.firstSlab(part, builders); slab < coarse.firstSlab(part + 1, builders); slab++) {
    const first = coarse.slabStart(slab), end = coarse.slabStart(slab + 1);
    let lower = pointerAt(coarse.lower, first), upper = pointerAt(coarse.upper, first);
    for (let node = first; node < end; node++) {
      let used = 1, volume: f32 = 0;
      setInt(slots, node, 1);
      for (let child = intAt(lastChild, node); child >= 0; child = intAt(sibling, child)) {
        addBlock(diagonal, pointerAt(level.diagonals, child));
        volume += load<f32>(pointerAt(level.diagonals, child), VOLUME);
        for (let half = 0; half < 2; half++) {
          const rows = half ? level.upper : level.lower, rowEnd = pointerAt(rows, child + 1);
          for (let entry = pointerAt(rows, child); entry < rowEnd; entry += ENTRY_BYTES) {
            const other = aggregateOf(parents, entry), known = intAt(slots, other), isNew = <i32>(known <= 0);
            used += isNew;
            const slot = max(known, used & -isNew), sum = diagonal + (<usize>slot << 7);
            setInt(slots, other, slot);
            store<i32>(sum, other, BLOCK_BYTES);
            addBlock(sum, load<usize>(entry, 4));
          }
        }
      }
      subtractBlocks(diagonal, diagonal, own);
      store<f32>(diagonal, volume, VOLUME);
      setPointer(coarse.diagonals, node, intern(diagonals, diagonalCache, diagonal, true));
      clearBlock(diagonal);
      clearBlock(own);
      setInt(slots, node, 0);
      for (let slot = 2; slot <= used; slot++) {
        const sum = diagonal + (<usize>slot << 7), other = load<i32>(sum, BLOCK_BYTES);
        const earlier = isEarlier(other, node, slab, first, end), entry = select<usize>(lower, upper, earlier);
        store<i32>(entry, other << 4);
        store<usize>(entry, intern(blocks, blockCache, sum, false), 4);
        lower += <usize>earlier * ENTRY_BYTES;
        upper += <usize>!earlier * ENTRY_BYTES;
        clearBlock(sum);
        setInt(slots, other, 0);
      }
    }
  }
}
