/** B S for the cavity: where each population comes from, after streaming and the walls (paper, section 3.3.2). */
import { D2Q9 } from "../lattice.ts";

/** Link 9s + k is population k of site s = y n + x. */
export interface Links {
  /** The site and the direction of the collided population that each link copies. */
  sources: Int32Array;
  directions: Uint8Array;
  /** The links that a plain stream would bring from outside the box. */
  edges: Int32Array;
}

/** The pairs [to, from] of the assignments f_to ← f_from, wall by wall in the paper's order. */
const BOTTOM = [[2, 4], [5, 7], [6, 8]], TOP = [[4, 2], [7, 5], [8, 6]];
const LEFT = [[1, 3], [5, 7], [8, 6]], RIGHT = [[3, 1], [6, 8], [7, 5]];

/** Streams periodically, then assigns. Each corner so keeps one link that wraps around to the far side. */
export function cavityLinks(n: number): Links {
  const sources = new Int32Array(9 * n * n), directions = new Uint8Array(9 * n * n), edges: number[] = [];
  D2Q9.velocities.forEach(([cx, cy], k) => {
    for (let y = 0; y < n; y++) {
      for (let x = 0; x < n; x++) {
        const link = 9 * (y * n + x) + k, fromX = (x - cx + n) % n, fromY = (y - cy + n) % n;
        sources[link] = fromY * n + fromX;
        directions[link] = k;
        if (fromX !== x - cx || fromY !== y - cy) edges.push(link);
      }
    }
  });

  function assign(wall: number[][], firstSite: number, step: number): void {
    for (let i = 0, link = 9 * firstSite; i < n; i++, link += 9 * step) {
      for (const [to, from] of wall) {
        sources[link + to] = sources[link + from];
        directions[link + to] = directions[link + from];
      }
    }
  }
  assign(BOTTOM, 0, 1);
  assign(TOP, n * (n - 1), 1);
  assign(LEFT, 0, n);
  assign(RIGHT, n - 1, n);
  return { sources, directions, edges: Int32Array.from(edges) };
}
