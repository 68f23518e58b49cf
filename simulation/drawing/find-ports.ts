/** Where a drawing's ports are likely to be: in its pads, or else at the flat ends of its channels. */
import { along, minus, norm, unit } from "../scene/body.ts";
import { DEGREE } from "./curves.ts";
import { surrounds } from "./fluid.ts";
import type { Point } from "./marks.ts";
import {
  boundsOf,
  diagonalOf,
  encloses,
  type Figure,
  isPlain,
  lengthOf,
  type Ring,
  Segments,
  thinned,
} from "./polygons.ts";
import type { Drawing } from "./read.ts";
import { depthOf, outlineOf, type Region, Regions } from "./regions.ts";

/** A hole takes this share of the room in a pad that has no punch mark. */
const HOLE_SHARE = 0.7;

/** In the drawing's plane. */
export interface FoundPort {
  point: Point;
  /** Of a hole through the lid. Null for a flat end. */
  diameter: number | null;
  width: number;
}

export interface Device {
  region: Region;
  ports: FoundPort[];
}

interface Corner {
  point: Point;
  /** Anticlockwise, in radians. */
  turn: number;
  /** Of the side that starts here. */
  length: number;
}

interface Arc {
  centre: Point;
  radius: number;
  turn: number;
}

function cornersOf(ring: Ring): Corner[] {
  return ring.map((point, i) => {
    const onward = minus(ring[(i + 1) % ring.length], point),
      [ax, ay] = minus(point, ring.at(i - 1)!),
      [bx, by] = onward;
    return { point, turn: Math.atan2(ax * by - ay * bx, ax * bx + ay * by), length: norm(onward) };
  });
}

/** The circle on which some points lie, if they do. */
function circleThrough(points: readonly Point[]): Omit<Arc, "turn"> | undefined {
  const first = points[0],
    [[ax, ay], [bx, by]] = [1, 2].map((third) => minus(points[Math.floor(third * points.length / 3)], first));
  const a2 = ax * ax + ay * ay, b2 = bx * bx + by * by, scale = 2 * (ax * by - ay * bx);
  const offset = [(by * a2 - ay * b2) / scale, (ax * b2 - bx * a2) / scale],
    centre = along(first, 1, offset),
    radius = norm(offset);
  return points.every((point) => Math.abs(norm(minus(point, centre)) / radius - 1) < 0.04)
    ? { centre, radius }
    : undefined;
}

/** The stretches of a ring that curve evenly round its inside. */
function arcsOf(corners: readonly Corner[]): Arc[] {
  const count = corners.length, at = (i: number): Corner => corners[(i + count) % count];
  const isGentle = (i: number): boolean => at(i).turn > -0.5 * DEGREE && at(i).turn < 50 * DEGREE;
  const joins = (i: number): boolean =>
    isGentle(i) && isGentle(i + 1) && at(i).length < 2.5 * Math.max(at(i - 1).length, at(i + 1).length);
  const arcs: Arc[] = [];
  for (let start = 0; start < count; start++) {
    if (joins(start - 1) || !joins(start)) continue;
    const run = [at(start)];
    for (let i = start; joins(i); i++) run.push(at(i + 1));
    const circle = run.length >= 3 ? circleThrough(run.map(({ point }) => point)) : undefined;
    if (circle) arcs.push({ ...circle, turn: run.reduce((sum, { turn }) => sum + turn, 0) });
  }
  return arcs;
}

/** The centres of round pads, each with its radius. One that a single channel leaves is `terminal`. */
function roundPads(corners: readonly Corner[], walls: Segments): (Arc & { terminal: boolean })[] {
  const pads: (Arc & { terminal: boolean })[] = [];
  for (const arc of arcsOf(corners).filter(({ turn }) => turn > 30 * DEGREE)) {
    const same = pads.find(({ centre, radius }) =>
      norm(minus(centre, arc.centre)) + Math.abs(radius - arc.radius) < 0.1 * radius
    );
    if (same) same.turn += arc.turn, same.terminal = false;
    else pads.push({ ...arc, terminal: true });
  }
  return pads.filter(({ centre, radius, turn }) =>
    turn > 160 * DEGREE && walls.near(centre, 0.85 * radius).length === 0 && encloses(walls.chains, centre)
  );
}

/** A hole in a pad: its punch mark if it has one, and otherwise one that fits between its walls and pillars. */
function holeAt(centre: Point, radius: number, region: Region, walls: Segments): FoundPort {
  const mark = region.children.find(({ ring }) => encloses([ring], centre));
  const room = mark
    ? diagonalOf(mark.bounds) / Math.sqrt(8)
    : HOLE_SHARE * (walls.near(centre, radius)[0]?.distance ?? radius);
  return { point: centre, diameter: 2 * Math.max(room, 0.1 * radius), width: 2 * radius };
}

/** The sides at which the outline turns back on itself. Three in a row are a square pad. */
function squareEnds(corners: readonly Corner[]): { ends: FoundPort[]; pads: { centre: Point; radius: number }[] } {
  const count = corners.length,
    at = (i: number): Corner => corners[(i + count) % count],
    ends: FoundPort[] = [],
    pads: { centre: Point; radius: number }[] = [];
  const turnsBack = (i: number): boolean =>
    at(i).turn > 40 * DEGREE && at(i + 1).turn > 40 * DEGREE &&
    Math.abs(at(i).turn + at(i + 1).turn - Math.PI) < 30 * DEGREE;
  for (let i = 0; i < count; i++) {
    if (!turnsBack(i)) continue;
    const { point, length } = at(i), middle = along(point, 0.5, minus(at(i + 1).point, point));
    const depth = Math.min(at(i - 1).length, at(i + 1).length), [dx, dy] = unit(minus(at(i + 1).point, point));
    if (count > 4 && turnsBack(i - 1) && turnsBack(i + 1) && length < 3 * depth && depth < 3 * length) {
      pads.push({ centre: along(middle, depth / 2, [-dy, dx]), radius: Math.min(length, depth) / 2 });
    } else if (depth >= (turnsBack(i - 1) || turnsBack(i + 1) ? 1.05 : 0.6) * length) {
      ends.push({ point: middle, diameter: null, width: length });
    }
  }
  return {
    ends: ends.filter(({ point }) => pads.every(({ centre, radius }) => norm(minus(centre, point)) > 3.1 * radius)),
    pads,
  };
}

/** Those that are not far smaller than the widest, as the ends of traps are. */
function widest(ports: FoundPort[]): FoundPort[] {
  const most = ports.reduce((width, port) => Math.max(width, port.width), 0);
  return ports.filter(({ width }) => width > most / 6);
}

function portsOf(region: Region, seam: number): FoundPort[] {
  const corners = cornersOf(region.ring), rim = new Segments([region.ring]), walls = new Segments(outlineOf(region));
  const plain = cornersOf(thinned([...region.ring, region.ring[0]], seam).slice(1)).filter(({ turn }) =>
    Math.abs(turn) > 1e-3
  );
  const round = roundPads(corners, rim), { ends, pads } = squareEnds(cornersOf(plain.map(({ point }) => point)));
  const holes = (some: { centre: Point; radius: number }[]): FoundPort[] =>
    some.map(({ centre, radius }) => holeAt(centre, radius, region, walls));
  const terminal = widest(holes([...round.filter(({ terminal }) => terminal), ...pads]));
  // A pad that two channels leave is a port if it is like the others, as the oil's inlet of a droplet maker is.
  const alike = holes(round.filter(({ terminal }) => !terminal)).filter(({ width }) =>
    terminal.length < 2 || terminal.some((other) => Math.abs(other.width / width - 1) < 0.05)
  );
  const all = [...terminal, ...alike];
  return (all.length > 1 ? all : [...all, ...widest(ends)]).sort((a, b) =>
    a.point[0] - b.point[0] || b.point[1] - a.point[1]
  );
}

/** Whether a region is as plain as a chip's edge or a label's bar. An array of channels is as plain, but has narrow ends. */
function isEdge({ region: { ring, bounds: { low, high } }, ports }: Device): boolean {
  return isPlain(ring) && ports.some(({ width }) => width > Math.min(high[0] - low[0], high[1] - low[1]) / 4);
}

export function padCount({ ports }: Device): number {
  return ports.filter(({ diameter }) => diameter !== null).length;
}

function devicesOf(figures: readonly Figure[], seam: number): Device[] {
  const regions = new Regions(figures, seam).all, size = ({ bounds }: Region): number => diagonalOf(bounds);
  const largest = regions.reduce((most, region) => Math.max(most, size(region)), 0);
  const found = regions.filter((region) => size(region) > largest / 50).map((region) => ({
    region,
    ports: portsOf(region, seam),
  }))
    .filter(({ ports }) => ports.length > 1);
  // A region counts for the length of its walls, most of which may be islands. It counts for little if it is a likely
  // edge, or a likely island itself.
  const merit = (device: Device): number =>
    outlineOf(device.region).reduce((sum, ring) => sum + lengthOf(ring), 0) * (padCount(device) > 1 ? 20 : 1) *
    (isEdge(device) ? 0.1 : 1) *
    (depthOf(device.region) % 2 ? 0.3 : 1);
  return found.sort((a, b) => merit(b) - merit(a));
}

/** The regions that have two likely ports or more, the likeliest to be the chip's channels first. */
export function findDevices({ figures, seam }: Drawing): Device[] {
  const all = boundsOf(figures.flat());
  const frames = figures.filter((figure) =>
    figure.length === 1 && isPlain(figure[0]) && surrounds(boundsOf(figure), all)
  );
  const inside = frames.length > 0 ? devicesOf(figures.filter((figure) => !frames.includes(figure)), seam) : [];
  // What lies in a frame is the chip if it is large, and otherwise the frame is a channel round its pillars.
  return inside.length > 0 && diagonalOf(inside[0].region.bounds) > 0.2 * diagonalOf(all)
    ? inside
    : devicesOf(figures, seam);
}
