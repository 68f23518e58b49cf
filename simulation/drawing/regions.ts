/** The regions into which the figures of a drawing divide its plane. */
import { along, type Bounds, dot, minus } from "../scene/body.ts";
import { BoxTree } from "../scene/box-tree.ts";
import type { Point } from "./marks.ts";
import {
  areaOf,
  boundsOf,
  difference,
  type Figure,
  figureArea,
  grown,
  isPlain,
  merged,
  type Ring,
  Segments,
} from "./polygons.ts";

/** No drawing has corners in line along this direction by design. */
const RAY = [0.8191, 0.5737, 0];

/** What lies inside a ring, and outside the rings of its children. */
export interface Region {
  /** It runs anticlockwise. */
  ring: Ring;
  bounds: Bounds;
  parent: Region | null;
  children: Region[];
}

/** The outline of a region, with the region on its left. */
export function outlineOf({ ring, children }: Region): Figure {
  return [ring, ...children.map((child) => [...child.ring].reverse())];
}

export function depthOf({ parent }: Region): number {
  return parent ? depthOf(parent) + 1 : 0;
}

/** Which of the figures have a part in the boundary of their union. */
function onBoundary(figures: readonly Figure[], union: Figure, seam: number): Set<Figure> {
  const owners = figures.flatMap((figure) => figure.map(() => figure)), segments = new Segments(figures.flat());
  const found = new Set<Figure>();
  for (const ring of union) {
    ring.forEach((point, i) => {
      const middle = along(point, 0.5, minus(ring[(i + 1) % ring.length], point));
      for (const place of [point, middle]) {
        for (const { chain } of segments.near(place, 2 * seam)) found.add(owners[chain]);
      }
    });
  }
  return found;
}

/**
 * The rings of figures. Those that touch or overlap merge, as the parts of a channel do. Those that lie wholly inside
 * the merged ones, as pillars do, merge among themselves in their turn.
 */
function mergedRings(figures: readonly Figure[], seam: number): Ring[] {
  if (figures.length === 0) return [];
  const union = merged(figures, seam),
    outer = figures.length === 1 ? new Set(figures) : onBoundary(figures, union, seam);
  let inner = figures.filter((figure) => !outer.has(figure));
  if (inner.length === 0 || outer.size === 0) return [...union];
  // A tile among tiles touches no boundary, but the others do not cover it.
  const uncovered = difference(grown(union, -seam), merged([...outer], seam));
  if (uncovered.length > 0) {
    const tree = BoxTree.of(uncovered.map((ring) => boundsOf([ring])));
    inner = inner.filter((figure) => {
      const near = tree.within(boundsOf(figure)).map((i) => uncovered[i]);
      return near.length === 0 || figureArea(difference(figure, near)) > 0.999 * figureArea(figure);
    });
  }
  return [...union, ...mergedRings(inner, seam)];
}

/** As `mergedRings`, but a plain figure that no other comes near is taken as it is, so that pillars cost no clipping. */
function ringsOf(figures: readonly Figure[], seam: number): Ring[] {
  const owners = figures.flatMap((figure) => figure.map(() => figure)),
    { facets, chainOf } = new Segments(figures.flat());
  const isAlone = (figure: Figure): boolean => {
    const { low, high } = boundsOf(figure), room = { low: low.map((c) => c - seam), high: high.map((c) => c + seam) };
    return figure.length === 1 && isPlain(figure[0]) &&
      facets.tree.within(room).every((segment) => owners[chainOf[segment]] === figure);
  };
  const alone = new Set(figures.filter(isAlone));
  return [...[...alone].flat(), ...mergedRings(figures.filter((figure) => !alone.has(figure)), seam)];
}

export class Regions {
  readonly all: readonly Region[];
  readonly segments: Segments;

  constructor(figures: readonly Figure[], seam: number) {
    const rings = ringsOf(figures, seam).map((ring) => areaOf(ring) > 0 ? ring : [...ring].reverse());
    this.all = rings.map((ring) => ({ ring, bounds: boundsOf([ring]), parent: null, children: [] }));
    this.segments = new Segments(rings);
    // Whatever a ray meets beyond a ring's furthest point reaches further still, and so has its parent already.
    const reach = (point: Point): number => dot([...point, 0], RAY);
    const tips = this.all.map((region) => ({ region, tip: region.ring.reduce((a, b) => reach(b) > reach(a) ? b : a) }));
    for (const { region, tip } of tips.sort((a, b) => reach(b.tip) - reach(a.tip))) {
      region.parent = this.at(along(tip, 0.01, RAY));
      region.parent?.children.push(region);
    }
  }

  /** The region in which a point lies. Null outside them all. */
  at([x, y]: Point): Region | null {
    const first = this.segments.facets.firstCrossing([x, y, 0], RAY);
    if (!first) return null;
    const region = this.all[this.segments.chainOf[first.facet]];
    return first.step < 0 ? region : region.parent;
  }

  /** Takes a region without children into its parent. */
  absorb(region: Region): void {
    region.parent!.children = region.parent!.children.filter((child) => child !== region);
  }
}
