// The finest level's operator, from the link table. Each link to another site is one entry.
import { BLOCK_BYTES, CACHE_BYTES, copyBlock, intern, subtractBlocks, VOLUME } from "./block";
import { ENTRY_BYTES, isEarlier, levelAt } from "./level";
import { linkKind, linkSite } from "./link";
import { intAt, pointerAt, setInt, setPointer, voxelStarts } from "./words";

/** Counts the entries of each site's rows of L and U. */
export function voxelCountLinks(part: i32, parts: i32, levelAddress: usize, links: usize, q: i32): void {
  const level = levelAt(levelAddress);
  for (let slab = level.firstSlab(part, parts); slab < level.firstSlab(part + 1, parts); slab++) {
    const first = level.slabStart(slab), end = level.slabStart(slab + 1);
    for (let site = first; site < end; site++) {
      const row = links + <usize>site * (q - 1) * 4;
      let others = 0, earlier = 0;
      for (let k = 0; k < q - 1; k++) {
        const source = linkSite(intAt(row, k));
        others += <i32>(source != site);
        earlier += <i32>isEarlier(source, site, slab, first, end);
      }
      setInt(level.lower, site + 1, earlier);
      setInt(level.upper, site + 1, others - earlier);
    }
  }
}

/** Turns the counted rows into addresses within `entries`. */
export function voxelPlaceEntries(levelAddress: usize, entries: usize): void {
  const level = levelAt(levelAddress);
  voxelStarts(level.upper, level.count, voxelStarts(level.lower, level.count, entries, <i32>ENTRY_BYTES), <i32>ENTRY_BYTES);
}

/** The scratch memory of one thread in `voxelAssemble`. */
export function voxelAssembleScratchBytes(): i32 { return <i32>CACHE_BYTES + 128; }

/**
 * Fills the entries and diagonals. `blocks` holds, for each direction k and each of 64 kinds of link, the block by which
 * the link couples its source to its site; the first is the diagonal block of a site with no link to itself.
 */
export function voxelAssemble(
  part: i32, parts: i32, levelAddress: usize, links: usize, q: i32, blocks: usize, diagonals: usize, scratch: usize,
): void {
  const level = levelAt(levelAddress);
  const cache = scratch + part * voxelAssembleScratchBytes(), diagonal = cache + CACHE_BYTES;
  store<f32>(diagonal, 1, VOLUME);
  for (let slab = level.firstSlab(part, parts); slab < level.firstSlab(part + 1, parts); slab++) {
    const first = level.slabStart(slab), end = level.slabStart(slab + 1);
    let lower = pointerAt(level.lower, first), upper = pointerAt(level.upper, first);
    for (let site = first; site < end; site++) {
      const row = links + <usize>site * (q - 1) * 4 - 4;
      copyBlock(diagonal, blocks);
      for (let k = 1; k < q; k++) {
        const link = intAt(row, k), source = linkSite(link), block = blocks + (64 * k + linkKind(link)) * BLOCK_BYTES;
        if (source == site) {
          subtractBlocks(diagonal, diagonal, block);
          continue;
        }
        const earlier = isEarlier(source, site, slab, first, end), entry = select<usize>(lower, upper, earlier);
        store<i32>(entry, source << 4);
        store<usize>(entry, block, 4);
        lower += <usize>earlier * ENTRY_BYTES;
        upper += <usize>!earlier * ENTRY_BYTES;
      }
      setPointer(level.diagonals, site, intern(diagonals, cache, diagonal, true));
    }
  }
}
