/** The values that a volume holds, and whether they are two phases with blended edges. */
import { lightness } from "./pixels.ts";
import type { Samples } from "./samples.ts";
import type { Source } from "./types.ts";

/** A decoded file. */
export interface Volume extends Omit<Source, "decode"> {
  planes: readonly Samples[];
}

/** Counting stops taking new values here. Only a grey-scale scan has more. */
const MAX_LEVELS = 1 << 17;
/** How far from a blended voxel both phases must lie, in voxels. */
const EDGE_REACH = 3;
/** A value within this share of the contrast from a phase is that phase, with ringing or noise. */
const PURE = 0.1;

/** How many voxels have each value. */
export function countLevels({ planes }: Volume): Map<number, number> {
  const counts = new Map<number, number>(), byteCounts = new Float64Array(256);
  for (const plane of planes) {
    if (plane instanceof Uint8Array) {
      for (let i = 0; i < plane.length; i++) byteCounts[plane[i]]++;
      continue;
    }
    for (let start = 0, end = 1; start < plane.length; start = end++) {
      while (plane[end] === plane[start]) end++;
      const before = counts.get(plane[start]);
      if (before !== undefined || counts.size < MAX_LEVELS) counts.set(plane[start], (before ?? 0) + end - start);
    }
  }
  byteCounts.forEach((count, value) => count > 0 && counts.set(value, (counts.get(value) ?? 0) + count));
  return counts;
}

/** Two phases, with blends of them along their edges. */
export interface Blend {
  dark: number;
  light: number;
  /** 0 for the dark phase, 1 for the light one. */
  share(value: number): number;
}

/** Whether both phases are found near a voxel, along the axes. */
function onEdge({ planes, shape: [nx, ny] }: Volume, { share }: Blend, x: number, y: number, z: number): boolean {
  let least = 1, most = 0;
  for (let step = -EDGE_REACH; step <= EDGE_REACH; step++) {
    const inRow = x + step >= 0 && x + step < nx ? planes[z][y * nx + x + step] : undefined;
    const inColumn = y + step >= 0 && y + step < ny ? planes[z][(y + step) * nx + x] : undefined;
    for (const value of [inRow, inColumn, planes[z + step]?.[y * nx + x]]) {
      if (value !== undefined) [least, most] = [Math.min(least, share(value)), Math.max(most, share(value))];
    }
  }
  return least <= 0.25 && most >= 0.75;
}

/**
 * The two phases of an anti-aliased image: its two commonest values, where the others lie between them and hug their
 * edges. Labels fail this, since they are few, or small whole numbers, or fill regions. So does a grey-scale scan.
 */
export function findBlend(volume: Volume, counts: ReadonlyMap<number, number>): Blend | undefined {
  if (counts.size <= 3) return undefined;
  const shade = volume.pixels ? lightness : (value: number): number => value;
  const byCount = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  const [dark, light] = byCount.slice(0, 2).sort((a, b) => shade(a) - shade(b));
  const contrast = shade(light) - shade(dark);
  if (!(contrast > 0) || (contrast < 32 && byCount.every(Number.isInteger))) return undefined;
  const blend = { dark, light, share: (value: number): number => (shade(value) - shade(dark)) / contrast };
  if (byCount.some((value) => Math.abs(blend.share(value) - 0.5) > 0.75)) return undefined;

  const [nx, ny, nz] = volume.shape;
  let blended = 0, stray = 0;
  volume.planes.forEach((plane, z) => {
    for (let i = 0; i < plane.length; i++) {
      if (plane[i] === dark || plane[i] === light || Math.abs(blend.share(plane[i]) - 0.5) >= 0.5 - PURE) continue;
      blended++;
      if (!onEdge(volume, blend, i % nx, Math.floor(i / nx), z)) stray++;
    }
  });
  return blended <= 0.4 * nx * ny * nz && stray <= 0.2 * blended ? blend : undefined;
}
