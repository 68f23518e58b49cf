/** The geometry of each kind of DXF entity, from its group codes. */
import { InputError } from "../../support/errors.ts";
import { along, minus, norm, unit } from "../scene/body.ts";
import { bulged, DEGREE, ellipse, spline, splineThrough, sweepBetween } from "./curves.ts";
import { IDENTITY, type Line, type Mark, type Point } from "./marks.ts";

export interface Group {
  code: number;
  value: number | string;
}

export interface Entity {
  type: string;
  groups: Group[];
}

export function numberOf(groups: readonly Group[], code: number, fallback: number = 0): number {
  return Number(groups.find((group) => group.code === code)?.value ?? fallback);
}

/** The point whose x has this code. Its y has the code ten higher. */
export function pointOf(groups: readonly Group[], code: number): Point {
  return [numberOf(groups, code), numberOf(groups, code + 10)];
}

function numbersOf(groups: readonly Group[], code: number): number[] {
  return groups.filter((group) => group.code === code).map(({ value }) => Number(value));
}

function pointsOf(groups: readonly Group[], code: number): Point[] {
  const ys = numbersOf(groups, code + 10);
  return numbersOf(groups, code).map((x, i) => [x, ys[i]]);
}

/** The runs of groups that each start with `code`. */
function splitAt(groups: readonly Group[], code: number): Group[][] {
  const runs: Group[][] = [];
  for (const group of groups) {
    if (group.code === code) runs.push([]);
    runs.at(-1)?.push(group);
  }
  return runs;
}

/** The points of each segment of a polyline, from its start to its end. */
function segmentsOf(vertices: readonly Group[][], closed: boolean): Point[][] {
  return vertices.slice(0, closed ? undefined : -1).map((vertex, i) => {
    const from = pointOf(vertex, 10);
    return [from, ...bulged(from, pointOf(vertices[(i + 1) % vertices.length], 10), numberOf(vertex, 42))];
  });
}

function joined(segments: readonly Point[][]): Point[] {
  return segments.flatMap((points, i) => points.slice(i > 0 ? 1 : 0));
}

/** A segment whose width changes evenly from its start to its end. */
function tapered(points: readonly Point[], [start, end]: number[]): Mark {
  const last = points.length - 1;
  const side = (sign: number): Point[] =>
    points.map((point, i) => {
      const [dx, dy] = unit(minus(points[Math.min(last, i + 1)], points[Math.max(0, i - 1)]));
      return along(point, sign * (start + (end - start) * i / last) / 2, [-dy, dx]);
    });
  return { kind: "area", rings: [[...side(1), ...side(-1).reverse()]], evenOdd: false };
}

/** A polyline with a width is a channel along it. `widths` are those of a vertex that gives none. */
function polyline(vertices: readonly Group[][], closed: boolean, widths: number[]): Mark[] {
  const segments = segmentsOf(vertices, closed), points = joined(segments);
  const ends = segments.map((_, i) => [40, 41].map((code, end) => numberOf(vertices[i], code) || widths[end]));
  const width = ends[0]?.[0] ?? 0, even = ends.flat().every((other) => other === width);
  if (even && width === 0) return [{ kind: "line", points, closed }];
  const stroke = { kind: "stroke", cap: "butt", join: "miter", transform: IDENTITY } as const;
  if (even) return [{ ...stroke, points, closed, width }];
  return segments.flatMap((segment, i): Mark[] => {
    if (norm(minus(segment[0], segment.at(-1)!)) === 0) return [];
    if (ends[i][0] + ends[i][1] === 0) return [{ kind: "line", points: segment, closed: false }];
    // A stub of the narrower width round each corner fills the notch between two segments.
    const before = segments.at(i - 1)!, corner = segment[0], narrower = Math.min(ends.at(i - 1)![1], ends[i][0]);
    const stub = [
      along(corner, 0.01, minus(before.at(-2)!, corner)),
      corner,
      along(corner, 0.01, minus(segment[1], corner)),
    ];
    const joint: Mark[] = (i > 0 || closed) && narrower > 0
      ? [{ ...stroke, points: stub, closed: false, width: narrower }]
      : [];
    return [tapered(segment, ends[i]), ...joint];
  });
}

function arc(groups: readonly Group[], start: number, end: number): Point[] {
  const radius = numberOf(groups, 40);
  return ellipse(pointOf(groups, 10), [radius, 0], [0, radius], start, sweepBetween(start, end));
}

/** `turn` is −1 where the angles run clockwise. */
function ellipticArc(groups: readonly Group[], start: number, end: number, turn: number): Point[] {
  const major = pointOf(groups, 11), ratio = turn * numberOf(groups, 40, 1);
  return ellipse(pointOf(groups, 10), major, [-ratio * major[1], ratio * major[0]], start, sweepBetween(start, end));
}

function splineOf(groups: readonly Group[], degree: number, weightCode: number): Point[] {
  const controls = pointsOf(groups, 10), knots = numbersOf(groups, 40);
  if (controls.length === 0) {
    const given = pointsOf(groups, 11), fit = numberOf(groups, 70) & 1 ? [...given, ...given.slice(0, 1)] : given;
    const distinct = fit.filter((point, i) => i === 0 || norm(minus(point, fit[i - 1])) > 0);
    const [start, end] = [12, 13].map((code) =>
      norm(pointOf(groups, code)) > 0 ? unit(pointOf(groups, code)) : undefined
    );
    return distinct.length > 1 ? splineThrough(distinct, start, end) : [];
  }
  if (degree >= 1 && degree < controls.length && degree < 32 && knots.length === controls.length + degree + 1) {
    return spline(controls, degree, knots, numbersOf(groups, weightCode));
  }
  throw new InputError(
    `the spline from (${controls[0].join(", ")}) has knots that do not fit its points. Export it again.`,
  );
}

function hatchEdge(edge: readonly Group[]): Point[] {
  const kind = numberOf(edge, 72), turn = numberOf(edge, 73, 1) === 0 ? -1 : 1;
  const [start, end] = [numberOf(edge, 50) * DEGREE, numberOf(edge, 51) * DEGREE];
  if (kind === 1) return [pointOf(edge, 10), pointOf(edge, 11)];
  if (kind === 2) return turn > 0 ? arc(edge, start, end) : arc(edge, -end, -start).reverse();
  if (kind === 4) return splineOf(edge, numberOf(edge, 94, 3), 42);
  const parameter = (angle: number): number => Math.atan2(Math.sin(angle), numberOf(edge, 40, 1) * Math.cos(angle));
  return ellipticArc(edge, parameter(start), parameter(end), turn);
}

/** A hatch counts as the outlines of its boundary. */
function hatch(groups: readonly Group[]): Mark[] {
  const end = groups.findIndex(({ code }) => code === 75);
  return splitAt(groups.slice(0, end < 0 ? undefined : end), 92).map((path) => ({
    kind: "line",
    points: numberOf(path, 92) & 2 ? joined(segmentsOf(splitAt(path, 10), true)) : splitAt(path, 72).flatMap(hatchEdge),
    closed: true,
  }));
}

function line(points: Point[], closed: boolean = false): (Mark & Line)[] {
  return [{ kind: "line", points, closed }];
}

/** The kinds whose coordinates are the world's, whichever way the entity faces. */
export const IN_WORLD_COORDINATES = ["LINE", "ELLIPSE", "SPLINE"];

function solid(groups: readonly Group[]): Mark[] {
  const codes = [10, 11, 13, 12].filter((code) => groups.some((group) => group.code === code));
  return [{ kind: "area", rings: [codes.map((code) => pointOf(groups, code))], evenOdd: true }];
}

/** The marks of each kind of entity, in its own coordinates. Only a POLYLINE has `vertices`, which follow it. */
export const MARKS_OF: Record<string, (groups: readonly Group[], vertices: readonly Group[][]) => Mark[]> = {
  LINE: (groups) => line([pointOf(groups, 10), pointOf(groups, 11)]),
  CIRCLE: (groups) => line(arc(groups, 0, 0), true),
  ARC: (groups) => line(arc(groups, numberOf(groups, 50) * DEGREE, numberOf(groups, 51) * DEGREE)),
  ELLIPSE: (groups) =>
    line(ellipticArc(groups, numberOf(groups, 41), numberOf(groups, 42), Math.sign(numberOf(groups, 230, 1)))),
  SPLINE: (groups) => line(splineOf(groups, numberOf(groups, 71, 3), 41)),
  LWPOLYLINE: (groups) =>
    polyline(splitAt(groups, 10), (numberOf(groups, 70) & 1) === 1, [numberOf(groups, 43), numberOf(groups, 43)]),
  POLYLINE: (groups, vertices) => {
    const onCurve = vertices.filter((vertex) => !(numberOf(vertex, 70) & 16));
    return polyline(onCurve, (numberOf(groups, 70) & 1) === 1, [numberOf(groups, 40), numberOf(groups, 41)]);
  },
  SOLID: solid,
  TRACE: solid,
  HATCH: hatch,
};
