/** What a drawing shows and its fluid does not: outlines with a gap, stray lines, and figures lost in others. */
import { InputError } from "../../support/errors.ts";
import { along, minus, norm } from "../scene/body.ts";
import { BoxTree } from "../scene/box-tree.ts";
import { formatPoint, formatQuantity } from "../units.ts";
import type { Point } from "./marks.ts";
import { boundsOf, diagonalOf, difference, type Figure, figureArea, lengthOf, middleOf, Segments } from "./polygons.ts";
import type { Drawing } from "./read.ts";

export interface Gap {
  from: Point;
  to: Point;
  width: number;
  /** Its width over the length of the line that ends at it. */
  share: number;
}

/** Of the gaps from the ends of `lines` to any loose end, the one that is smallest beside its line. */
export function nearestGap(lines: readonly Point[][], { open, solids }: Drawing): Gap | undefined {
  const endsOf = (line: Point[]): Point[] => [line[0], line.at(-1)!], ends = [...open, ...solids.open].flatMap(endsOf);
  const tree = BoxTree.of(ends.map((end) => boundsOf([[end]])));
  let best: Gap | undefined;
  for (const line of lines) {
    const length = lengthOf(line);
    for (const from of endsOf(line)) {
      for (const to of tree.near(from, (best?.share ?? 0.5) * length).map((i) => ends[i])) {
        const width = norm(minus(to, from));
        if (to !== from && width < (best?.share ?? 0.5) * length) best = { from, to, width, share: width / length };
      }
    }
  }
  return best;
}

export function describeGap({ from, to, width }: Gap, { toMetres, planeUnit, strokes }: Drawing): string {
  const [start, end] = [from, to].map((point) => formatPoint(toMetres(point)));
  return `an outline has a gap of ${formatQuantity(width * planeUnit, "length", 3)}, from ${start} to ${end}. ` +
    `Close it in the drawing, leave its layer out, or bridge it with gap = "${
      formatQuantity(1.1 * width * planeUnit, "length", 2)
    }".` +
    (strokes.has("outlines") ? ' If the strokes are the channels themselves, give strokes = "channels".' : "");
}

/** The figures that lie within one other and touch its outline, as a baffle might, and so have merged into it. */
function swallowed(figures: readonly Figure[], isFluid: (point: Point) => boolean, seam: number): Figure[] {
  const bounds = figures.map(boundsOf), tree = BoxTree.of(bounds), areas = figures.map(figureArea);
  return figures.filter((figure, i) => {
    const [from, to] = figure[0],
      inside = along(along(from, 0.5, minus(to, from)), 4 * seam / norm(minus(to, from)), [
        from[1] - to[1],
        to[0] - from[0],
      ]);
    const hosts = tree.near(inside, 0).filter((j) =>
      areas[j] > 1.5 * areas[i] &&
      [0, 1].every((a) => bounds[j].low[a] - seam <= bounds[i].low[a] && bounds[j].high[a] + seam >= bounds[i].high[a])
    );
    return hosts.length > 0 && isFluid(inside) &&
      hosts.some((j) => figureArea(difference(figure, figures[j])) < 1e-3 * areas[i]);
  });
}

/** Refuses an outline with a gap that meets the fluid, and warns of whatever else in the fluid has no effect. */
export function checkLeftOut(
  drawing: Drawing,
  figures: readonly Figure[],
  outline: Figure,
  marks: readonly Point[],
): void {
  const walls = new Segments(outline), isFluid = ([x, y]: Point): boolean => walls.facets.winding([x, y, 0]) > 0;
  const samples = (
    line: Point[],
  ): Point[] => [
    line[0],
    line.at(-1)!,
    along(line[(line.length - 1) >> 1], 0.5, minus(line[(line.length + 1) >> 1], line[(line.length - 1) >> 1])),
  ];
  const meets = (line: Point[]): boolean =>
    line.some((point) => walls.near(point, drawing.gap).length > 0) || samples(line).some(isFluid) ||
    line.slice(1).some((to, i) => walls.facets.crossings([...line[i], 0], [...minus(to, line[i]), 0], 1).length > 0);
  const open = [...drawing.open, ...drawing.solids.open],
    inFluid = open.filter(meets),
    gap = nearestGap(inFluid, drawing);
  if (gap) throw new InputError(describeGap(gap, drawing));
  const where = (point: Point): string => formatPoint(drawing.toMetres(point));
  const crossing = inFluid.filter((line) =>
    samples(line).some((point) => isFluid(point) && walls.near(point, drawing.gap).length === 0)
  );
  if (crossing.length > 0) {
    drawing.warnings.push(
      `Lines in the fluid that enclose nothing are left out (${crossing.length}), such as the one from ` +
        `${where(crossing[0][0])}. If one is a wall, draw it with a width.`,
    );
  }
  if (open.length > crossing.length) {
    drawing.notes.push(`Lines outside the fluid that enclose nothing are left out (${open.length - crossing.length}).`);
  }
  const isMark = (figure: Figure): boolean =>
    marks.some((mark) => norm(minus(mark, middleOf(boundsOf(figure)))) < diagonalOf(boundsOf(figure)) / 3);
  const lost = swallowed(figures, isFluid, drawing.seam).filter((figure) => !isMark(figure));
  if (lost.length > 0) {
    drawing.warnings.push(
      `Shapes that lie within another and touch a wall are taken as fluid (${lost.length}), such as the one at ` +
        `${where(middleOf(boundsOf(lost[0])))}. If they are obstacles, put them on a layer that solid_layers names.`,
    );
  }
}
