/** Plane figures, and their unions and offsets. Coordinates here are whole numbers of a fine unit: see `Drawing`. */
import { Clipper, EndType, FillRule, JoinType, type Paths64 } from "clipper2-ts";
import { along, type Bounds, minus, norm } from "../scene/body.ts";
import { Facets } from "../scene/facets.ts";
import type { Point, Stroke } from "./marks.ts";

/** A closed chain of points. Its last point is not its first again. */
export type Ring = readonly Point[];

/** A figure whose rings do not cross. Its inside is on their left, so its holes run clockwise. */
export type Figure = readonly Ring[];

function toPaths(rings: readonly Ring[]): Paths64 {
  return rings.map((ring) => ring.map(([x, y]) => ({ x: Math.round(x), y: Math.round(y) })));
}

function toFigure(paths: Paths64): Figure {
  return paths.filter((path) => path.length > 2).map((path) => path.map(({ x, y }) => [x, y]));
}

/** What any rings enclose. */
export function filled(rings: readonly Ring[], evenOdd: boolean = false): Figure {
  return toFigure(Clipper.union(toPaths(rings), evenOdd ? FillRule.EvenOdd : FillRule.NonZero));
}

export function difference(figure: Figure, taken: Figure): Figure {
  return toFigure(Clipper.difference(toPaths(figure), toPaths(taken), FillRule.NonZero));
}

export function grown(figure: Figure, by: number): Figure {
  return toFigure(Clipper.inflatePaths(toPaths(figure), by, JoinType.Miter, EndType.Polygon, 4));
}

/** The union of figures, without the cracks between them that are narrower than `seam`. */
export function merged(figures: readonly Figure[], seam: number): Figure {
  const closed = grown(grown(filled(figures.flat()), seam / 2), -seam / 2);
  return toFigure(Clipper.simplifyPaths(toPaths(closed), 1.5, true));
}

/** The points that keep a chain within `tolerance` of itself. */
export function thinned(points: readonly Point[], tolerance: number): Point[] {
  const kept = [points[0]], spans = [[0, points.length - 1]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [first, last] = span;
    let furthest = -1, distance = tolerance;
    for (let i = first + 1; i < last; i++) {
      const away = nearestOn(points[first], points[last], points[i]).distance;
      if (away > distance) furthest = i, distance = away;
    }
    if (furthest < 0) kept.push(points[last]);
    else spans.push([furthest, last], [first, furthest]);
  }
  return kept;
}

const JOINS = { miter: JoinType.Miter, round: JoinType.Round, bevel: JoinType.Bevel };
const CAPS = { butt: EndType.Butt, round: EndType.Round, square: EndType.Square };

/** The end of a curve moves on by a hair, so that no crack opens where another stroke starts from it. */
function lengthened(points: readonly Point[], width: number): Point[] {
  const [end, next, third] = points, step = minus(end, next);
  const endsCurve = third && norm(step) > 0 && norm(step) < 0.02 * norm(minus(next, third));
  return endsCurve ? [along(end, 1e-3 * width / norm(step), step), ...points.slice(1)] : [...points];
}

/** The rings round a stroke, before its transform, in the units of its points. */
export function strokeRings({ points: drawn, closed, width, cap, join }: Stroke): Ring[] {
  const points = closed ? drawn : lengthened(lengthened(drawn, width).reverse(), width);
  const { low, high } = boundsOf([points]), scale = 1e7 / (Math.max(high[0] - low[0], high[1] - low[1]) + width);
  const path = toPaths([points.map((point) => minus(point, low).map((c) => c * scale))]), half = width * scale / 2;
  const outline = Clipper.inflatePaths(path, half, JOINS[join], closed ? EndType.Joined : CAPS[cap], 4, half / 2000);
  return toFigure(outline).map((ring) => ring.map(([x, y]) => [low[0] + x / scale, low[1] + y / scale]));
}

/** Positive for a ring that runs anticlockwise. */
export function areaOf(ring: Ring): number {
  const [x0, y0] = ring[0];
  return ring.reduce((sum, [x, y], i) => {
    const [nextX, nextY] = ring[(i + 1) % ring.length];
    return sum + ((x - x0) * (nextY - y0) - (nextX - x0) * (y - y0)) / 2;
  }, 0);
}

export function figureArea(figure: Figure): number {
  return figure.reduce((sum, ring) => sum + areaOf(ring), 0);
}

export function lengthOf(points: readonly Point[]): number {
  return points.reduce((sum, point, i) => i === 0 ? 0 : sum + norm(minus(point, points[i - 1])), 0);
}

/** The bounds of points, which run through all z. */
export function boundsOf(chains: readonly (readonly Point[])[]): Bounds {
  const low = [Infinity, Infinity, -Infinity], high = [-Infinity, -Infinity, Infinity];
  for (const chain of chains) {
    for (const point of chain) {
      low[0] = Math.min(low[0], point[0]), low[1] = Math.min(low[1], point[1]);
      high[0] = Math.max(high[0], point[0]), high[1] = Math.max(high[1], point[1]);
    }
  }
  return { low, high };
}

export function diagonalOf({ low, high }: Bounds): number {
  return norm([high[0] - low[0], high[1] - low[1]]);
}

export function middleOf({ low, high }: Bounds): Point {
  return [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
}

export function encloses(figure: Figure, [x, y]: Point): boolean {
  let inside = false;
  for (const ring of figure) {
    for (let i = 0, before = ring[ring.length - 1]; i < ring.length; before = ring[i++]) {
      const [ax, ay] = before, [bx, by] = ring[i];
      if (ay > y !== by > y && x < ax + (y - ay) * (bx - ax) / (by - ay)) inside = !inside;
    }
  }
  return inside;
}

/** The point of a segment that is nearest to `point`, as the share of the way from `from` to `to`. */
export function nearestOn(from: Point, to: Point, point: Point): { share: number; distance: number } {
  const dx = to[0] - from[0], dy = to[1] - from[1], px = point[0] - from[0], py = point[1] - from[1];
  const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  const ax = px - share * dx, ay = py - share * dy;
  return { share, distance: Math.sqrt(ax * ax + ay * ay) };
}

/** A place on a chain of points: `share` of the way along the segment that starts at point `index`. */
export interface Foot {
  chain: number;
  index: number;
  share: number;
  point: Point;
  distance: number;
}

/** The segments of chains, for looking up. A chain that is `closed` has one from its last point to its first. */
export class Segments {
  readonly chains: readonly (readonly Point[])[];
  readonly facets: Facets;
  /** For each segment, its chain and the index of its first point. */
  readonly chainOf: Int32Array;
  readonly indexOf: Int32Array;

  constructor(chains: readonly (readonly Point[])[], closed: (chain: number) => boolean = () => true) {
    const counts = chains.map(({ length }, chain) => closed(chain) ? length : length - 1);
    const total = counts.reduce((sum, count) => sum + count, 0), coordinates = new Float64Array(6 * total);
    this.chains = chains;
    this.chainOf = new Int32Array(total);
    this.indexOf = new Int32Array(total);
    let segment = 0;
    chains.forEach((points, chain) => {
      for (let index = 0; index < counts[chain]; index++, segment++) {
        coordinates.set(points[index], 6 * segment);
        coordinates.set(points[(index + 1) % points.length], 6 * segment + 3);
        this.chainOf[segment] = chain, this.indexOf[segment] = index;
      }
    });
    this.facets = new Facets(2, coordinates);
  }

  /** The ends of a segment. */
  ends(chain: number, index: number): [Point, Point] {
    const points = this.chains[chain];
    return [points[index], points[(index + 1) % points.length]];
  }

  /** The nearest place on each segment that passes within `reach` of a point, the nearest first. */
  near(point: Point, reach: number): Foot[] {
    return this.facets.tree.near(point, reach).map((segment): Foot => {
      const chain = this.chainOf[segment], index = this.indexOf[segment], [from, to] = this.ends(chain, index);
      const { share, distance } = nearestOn(from, to, point);
      return { chain, index, share, distance, point: along(from, share, minus(to, from)) };
    }).filter(({ distance }) => distance <= reach).sort((a, b) => a.distance - b.distance);
  }

  /** As `near`, for a reach that grows from `reach` until it finds something. */
  nearest(point: Point, reach: number): Foot[] {
    const found = this.near(point, reach);
    return found.length > 0 || reach === Infinity ? found : this.nearest(point, 4 * reach);
  }
}

/** Whether a ring is as plain as the edge of a chip, a wafer or a pillar: it fills most of its bounds. */
export function isPlain(ring: Ring): boolean {
  const { low, high } = boundsOf([ring]);
  return Math.abs(areaOf(ring)) > 0.7 * (high[0] - low[0]) * (high[1] - low[1]);
}
