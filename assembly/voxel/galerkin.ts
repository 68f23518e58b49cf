// The Galerkin operator Pᵀ A P of the next level, for piecewise-constant P. Its blocks are sums of whole numbers.
import { intAt, pointerAt, setInt, setPointer } from "../arrays";
import { addBlock, clearBlock, subtractBlocks, VOLUME } from "./block";
import {
  builderAt, canStore, draftOf, mayShare, nextSlab, SLOT_BLOCK, SLOT_BYTES, SLOT_COLUMN, slotsOf, storeBlock,
  storeStencil,
} from "./builder";
import { Level, levelAt } from "./level";
import { blockOf, columnOf, ENTRY_BYTES, extendRun, stencilOf } from "./stencil";

/** Whether the children of `node` and all their columns' aggregates are those of the node before, moved on by one. */
function repeats(level: Level, lastChild: usize, sibling: usize, node: i32, first: i32, end: i32): bool {
  const stencils = level.stencils, parents = level.parents;
  let child = intAt(lastChild, node), twin = intAt(lastChild, node - 1);
  for (; child >= 0 && twin >= 0; child = intAt(sibling, child), twin = intAt(sibling, twin)) {
    const stencil = stencilOf(stencils, child);
    if (stencil != stencilOf(stencils, twin)) return false;
    for (let entry = stencil.lower, last = stencil.end; entry < last; entry += ENTRY_BYTES) {
      if (intAt(parents, columnOf(entry, child)) != intAt(parents, columnOf(entry, twin)) + 1) return false;
    }
  }
  const before = stencilOf(level.next.stencils, node - 1);
  for (let entry = before.lower; entry < before.end; entry += ENTRY_BYTES) {
    if (!mayShare(columnOf(entry, node), node, first, end)) return false;
  }
  return child == twin;
}

/** Sums the rows of a node's children into its stencil. Returns false if the heap is empty. */
function sumRows(
  builder: usize, heap: usize, level: Level, lastChild: usize, sibling: usize, slotOf: usize, slab: i32, node: i32,
): bool {
  const stencils = level.stencils, parents = level.parents, draft = draftOf(builder);
  let entries = 0, volume: f32 = 0;
  clearBlock(draft);
  for (let child = intAt(lastChild, node); child >= 0; child = intAt(sibling, child)) {
    const stencil = stencilOf(stencils, child);
    entries += <i32>((stencil.end - stencil.lower) / ENTRY_BYTES);
    volume += load<f32>(stencil.diagonal, VOLUME);
    addBlock(draft, stencil.diagonal);
  }
  // The first slot sums the couplings within the node. The slot after the last is always clear.
  const own = slotsOf(builder, entries + 2, heap), slots = own + SLOT_BYTES;
  if (!own) return false;
  let free = slots;
  clearBlock(own);
  clearBlock(free);
  setPointer(slotOf, node, own);
  for (let child = intAt(lastChild, node); child >= 0; child = intAt(sibling, child)) {
    const stencil = stencilOf(stencils, child);
    for (let entry = stencil.lower, last = stencil.end; entry < last; entry += ENTRY_BYTES) {
      const other = intAt(parents, columnOf(entry, child));
      let slot = pointerAt(slotOf, other);
      if (!slot) {
        setPointer(slotOf, other, slot = free);
        store<i32>(slot, other, SLOT_COLUMN);
        clearBlock(free += SLOT_BYTES);
      }
      addBlock(slot, blockOf(entry));
    }
  }
  setInt(slotOf, node, 0);
  for (let slot = slots; slot < free; slot += SLOT_BYTES) setInt(slotOf, load<i32>(slot, SLOT_COLUMN), 0);

  const columns = <i32>((free - slots) / SLOT_BYTES);
  if (!canStore(builder, columns, columns, heap)) return false;
  for (let slot = slots; slot < free; slot += SLOT_BYTES) store<usize>(slot, storeBlock(builder, slot), SLOT_BLOCK);
  subtractBlocks(draft, draft, own);
  storeStencil(builder, level.next, slab, node, volume, slots, free);
  return true;
}

/** Gives every node of the next level that has none its stencil. `marks` is a zero word a node for each builder. */
export function voxelGalerkin(
  part: i32, _parts: i32, builders: usize, builderCount: i32, heap: usize, levelAddress: usize, lastChild: usize,
  sibling: usize, marks: usize,
): void {
  if (part >= builderCount) return;
  const level = levelAt(levelAddress), coarse = level.next, stencils = coarse.stencils;
  const builder = builderAt(builders, part), slotOf = marks + <usize>part * coarse.count * 4;
  for (let slab = nextSlab(heap); slab < 2 * coarse.pairs; slab = nextSlab(heap)) {
    const first = coarse.slabStart(slab), end = coarse.slabStart(slab + 1);
    for (let node = first; node < end; node++) {
      if (pointerAt(stencils, node)) continue;
      if (node > first && repeats(level, lastChild, sibling, node, first, end)) extendRun(stencils, node);
      else if (!sumRows(builder, heap, level, lastChild, sibling, slotOf, slab, node)) return;
    }
  }
}

/** Whether any node of a level is coupled to another. */
export function voxelIsCoupled(levelAddress: usize): bool {
  const level = levelAt(levelAddress);
  for (let node = 0; node < level.count; node++) {
    const stencil = stencilOf(level.stencils, node);
    if (stencil.end > stencil.lower) return true;
  }
  return false;
}
