// Aggregation: each connected part of a block of 2^d cells becomes one node of the next level.
import { intAt, setInt } from "../arrays";
import { shareStart } from "../runtime";
import { Level, levelAt } from "./level";
import { columnOf, ENTRY_BYTES, stencilOf } from "./stencil";

/** The cell of the next level in which a node lies: each 21-bit coordinate halved. */
@inline function coarseCell(cells: usize, node: i32): u64 {
  return (load<u64>(cells + (<usize>node << 3)) >> 1) & ~(<u64>1 << 20 | <u64>1 << 41);
}

@inline function rootOf(roots: usize, node: i32): i32 {
  while (intAt(roots, node) != node) node = intAt(roots, node);
  return node;
}

/** The first node of the two planes that make plane z of the next level. */
@inline function pairStart(level: Level, z: i32): i32 { return intAt(level.planeStarts, min(level.planes, 2 * z)); }

/**
 * Joins the coupled nodes of each coarse cell, and counts the aggregates of coarse plane z into planeCounts[z + 1].
 * Each node's parent is left pointing at an earlier node of its aggregate, or at itself if it is the first.
 */
export function voxelJoinNodes(part: i32, parts: i32, levelAddress: usize, planeCounts: usize): void {
  const level = levelAt(levelAddress);
  const planes = (level.planes + 1) >> 1, roots = level.parents, cells = level.cells;
  for (let z = shareStart(planes, part, parts); z < shareStart(planes, part + 1, parts); z++) {
    const first = pairStart(level, z), end = pairStart(level, z + 1);
    let aggregates = end - first;
    for (let node = first; node < end; node++) setInt(roots, node, node);
    for (let node = first; node < end; node++) {
      const cell = coarseCell(cells, node), stencil = stencilOf(level.stencils, node);
      for (let entry = stencil.lower, end = stencil.upper; entry < end; entry += ENTRY_BYTES) {
        const other = columnOf(entry, node);
        if (coarseCell(cells, other) != cell) continue;
        const a = rootOf(roots, node), b = rootOf(roots, other);
        setInt(roots, max(a, b), min(a, b));
        aggregates -= <i32>(a != b);
      }
    }
    setInt(planeCounts, z + 1, aggregates);
  }
}

/**
 * Numbers the aggregates, in each plane the even places of the rows first as for sites, and lists each one's nodes:
 * from lastChild[aggregate] through sibling[node] to −1.
 */
export function voxelNumberAggregates(
  part: i32, parts: i32, levelAddress: usize, coarseAddress: usize, lastChild: usize, sibling: usize,
): void {
  const level = levelAt(levelAddress), coarse = levelAt(coarseAddress), parents = level.parents;
  level.coarser = coarseAddress;
  for (let z = shareStart(coarse.planes, part, parts); z < shareStart(coarse.planes, part + 1, parts); z++) {
    const first = pairStart(level, z), end = pairStart(level, z + 1);
    let even = intAt(coarse.planeStarts, z), odd = even;
    for (let node = first; node < end; node++) {
      odd += <i32>(intAt(parents, node) == node) & ~<i32>coarseCell(level.cells, node);
    }
    for (let node = first; node < end; node++) {
      const earlier = intAt(parents, node), isFirst = earlier == node, cell = coarseCell(level.cells, node);
      const aggregate = !isFirst ? intAt(parents, earlier) : cell & 1 ? odd++ : even++;
      store<u64>(coarse.cells + (<usize>aggregate << 3), cell);
      setInt(parents, node, aggregate);
      setInt(sibling, node, isFirst ? -1 : intAt(lastChild, aggregate));
      setInt(lastChild, aggregate, node);
    }
  }
}
