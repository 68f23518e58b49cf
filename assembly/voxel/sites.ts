// Numbers the fluid voxels of a box and links each to the sources of its incoming populations.
import { intAt, setInt } from "../arrays";
import { shareStart } from "../runtime";
import { linkTo } from "./link";

const PRESSURE: i32 = 1, PERIODIC: i32 = 2;

/** One axis of a box. A box is three of them, in the order in which sites are numbered: along rows, rows, planes. */
@unmanaged export class Axis {
  size: i32;
  /** The step in voxel index. */
  stride: i32;
  lowFace: i32;
  highFace: i32;
}

/** One lattice direction, with its velocity in the box's order of axes. */
@unmanaged export class Direction {
  c0: i32;
  c1: i32;
  c2: i32;
  /** The step in voxel index. */
  stride: i32;
  opposite: i32;
  /** The direction with the component along each axis reversed. */
  mirrored0: i32;
  mirrored1: i32;
  mirrored2: i32;
}

@inline function axisOf(box: usize, axis: i32): Axis { return changetype<Axis>(box + axis * offsetof<Axis>()); }
@inline function directionOf(table: usize, k: i32): Direction {
  return changetype<Direction>(table + k * offsetof<Direction>());
}
@inline function coordinate(axis: Axis, voxel: i32): i32 { return <u32>voxel / <u32>axis.stride % <u32>axis.size; }
@inline function isInner(axis: Axis, at: i32): bool { return at > 0 && at < axis.size - 1; }

/** planeCounts[z + 1] ← the number of fluid voxels in plane z. */
export function voxelCountSites(part: i32, parts: i32, planeCounts: usize, box: usize, fluid: usize): void {
  const along = axisOf(box, 0), rows = axisOf(box, 1), planes = axisOf(box, 2), step = along.stride;
  for (let z = shareStart(planes.size, part, parts); z < shareStart(planes.size, part + 1, parts); z++) {
    let count = 0;
    for (let y = 0; y < rows.size; y++) {
      const first = fluid + z * planes.stride + y * rows.stride, end = first + along.size * step;
      for (let voxel = first; voxel < end; voxel += step) count += <i32>(load<u8>(voxel) != 0);
    }
    setInt(planeCounts, z + 1, count);
  }
}

/**
 * voxels[site] ← its voxel; cells[site] ← its coordinates, 21 bits each; index[voxel] ← site + 1, left 0 in solid.
 * In each plane the even places of the rows come first, so that Gauss–Seidel never waits for the site just before.
 */
export function voxelNumberSites(
  part: i32, parts: i32, voxels: usize, cells: usize, index: usize, planeStarts: usize, box: usize, fluid: usize,
): void {
  const along = axisOf(box, 0), rows = axisOf(box, 1), planes = axisOf(box, 2), size = along.size, step = along.stride;
  for (let z = shareStart(planes.size, part, parts); z < shareStart(planes.size, part + 1, parts); z++) {
    let site = intAt(planeStarts, z);
    for (let parity = 0; parity < 2; parity++) {
      for (let y = 0; y < rows.size; y++) {
        let voxel = z * planes.stride + y * rows.stride + parity * step;
        for (let x = parity; x < size; x += 2, voxel += 2 * step) {
          if (!load<u8>(fluid + voxel)) continue;
          setInt(voxels, site, voxel);
          store<u64>(cells + (<usize>site << 3), <u64>z << 42 | <u64>y << 21 | <u64>x);
          setInt(index, voxel, ++site);
        }
      }
    }
  }
}

/** The link of direction k into a site that lies on a face of the box. */
function linkAtFace(box: usize, directions: usize, index: usize, site: i32, voxel: i32, k: i32): i32 {
  const direction = directionOf(directions, k), bounce = linkTo(site, direction.opposite, false);
  let source = voxel, sourceDirection = k, mirror = false;
  for (let a = 0; a < 3; a++) {
    const axis = axisOf(box, a), c = intAt(changetype<usize>(direction), a);
    if (c == 0) continue;
    const from = coordinate(axis, voxel) - c, face = from < 0 ? axis.lowFace : axis.highFace;
    if (from >= 0 && from < axis.size) source -= c * axis.stride;
    else if (face == PERIODIC) source += c * (axis.size - 1) * axis.stride;
    else if (face == PRESSURE && !mirror) {
      mirror = true;
      sourceDirection = intAt(changetype<usize>(direction) + offsetof<Direction>("mirrored0"), a);
    } else return bounce;
  }
  const found = intAt(index, source);
  return found ? linkTo(found - 1, sourceDirection, mirror) : bounce;
}

/** Fills the link table: streaming, half-way bounce-back, periodic wrap and the pressure mirror. */
export function voxelLinkSites(
  part: i32, parts: i32, links: usize, count: i32, voxels: usize, cells: usize, index: usize, box: usize,
  directions: usize, q: i32,
): void {
  const last = shareStart(count, part + 1, parts);
  for (let site = shareStart(count, part, parts); site < last; site++) {
    const voxel = intAt(voxels, site), cell = load<u64>(cells + (<usize>site << 3));
    const row = links + <usize>site * (q - 1) * 4 - 4;
    const inner = isInner(axisOf(box, 0), <i32>cell & 0x1fffff) && isInner(axisOf(box, 2), <i32>(cell >> 42)) &&
      (q == 9 || isInner(axisOf(box, 1), <i32>(cell >> 21) & 0x1fffff));
    if (!inner) {
      for (let k = 1; k < q; k++) setInt(row, k, linkAtFace(box, directions, index, site, voxel, k));
      continue;
    }
    for (let k = 1; k < q; k++) {
      const direction = directionOf(directions, k), found = intAt(index, voxel - direction.stride);
      const solid = (found - 1) >> 31;
      setInt(row, k, (linkTo(found - 1, k, false) & ~solid) | (linkTo(site, direction.opposite, false) & solid));
    }
  }
}

/** Turns the counts in array[1 … count] into starts, array[0] being 0, and returns their total. */
export function voxelStarts(array: usize, count: i32): i32 {
  for (let i = 1; i <= count; i++) setInt(array, i, intAt(array, i) + intAt(array, i - 1));
  return intAt(array, count);
}
