// The finest level's operator, from the link table. Each link to another site is one entry.
import { intAt, pointerAt } from "../arrays";
import { BLOCK_BYTES, copyBlock, subtractBlocks } from "./block";
import {
  builderAt, canStore, draftOf, mayShare, nextSlab, SLOT_BLOCK, SLOT_BYTES, SLOT_COLUMN, slotsOf, storeStencil,
} from "./builder";
import { levelAt } from "./level";
import { linkKind, linkSite, linkTo } from "./link";
import { extendRun } from "./stencil";

/** Whether the links in `row` are those of the site before, each moved on by one site. */
@inline function repeats(row: usize, q: i32, site: i32, first: i32, end: i32): bool {
  for (let k = 0; k < q - 1; k++) {
    const link = intAt(row, k);
    if (link != intAt(row, k - (q - 1)) + linkTo(1, 0, false)) return false;
    if (!mayShare(linkSite(link), site, first, end)) return false;
  }
  return true;
}

/**
 * Gives every site that has none its stencil. `blocks` holds, for each direction and each of the 2q kinds of link, the
 * block by which the link couples its source to its site. The first is the diagonal of a site with no link to itself.
 */
export function voxelAssemble(
  part: i32, _parts: i32, builders: usize, builderCount: i32, heap: usize, levelAddress: usize, links: usize,
  q: i32, blocks: usize,
): void {
  if (part >= builderCount) return;
  const level = levelAt(levelAddress), stencils = level.stencils;
  const builder = builderAt(builders, part), draft = draftOf(builder);
  for (let slab = nextSlab(heap); slab < 2 * level.pairs; slab = nextSlab(heap)) {
    const first = level.slabStart(slab), end = level.slabStart(slab + 1);
    for (let site = first; site < end; site++) {
      if (pointerAt(stencils, site)) continue;
      const row = links + <usize>site * (q - 1) * 4;
      if (site > first && repeats(row, q, site, first, end)) {
        extendRun(stencils, site);
        continue;
      }
      const slots = slotsOf(builder, q, heap);
      if (!slots || !canStore(builder, q, 0, heap)) return;
      let slot = slots;
      copyBlock(draft, blocks);
      for (let k = 1; k < q; k++) {
        const link = intAt(row, k - 1), block = blocks + (2 * q * k + linkKind(link)) * BLOCK_BYTES;
        if (linkSite(link) == site) subtractBlocks(draft, draft, block);
        else {
          store<i32>(slot, linkSite(link), SLOT_COLUMN);
          store<usize>(slot, block, SLOT_BLOCK);
          slot += SLOT_BYTES;
        }
      }
      storeStencil(builder, level, slab, site, 1, slots, slot);
    }
  }
}
