/** The outlines of an SVG's paths and basic shapes. */
import type { Element } from "@xmldom/xmldom";
import svgpath from "svgpath";
import { InputError } from "../../support/errors.ts";
import { bezier } from "./curves.ts";
import type { Line, Point } from "./marks.ts";
import { lengthOf } from "./svg-units.ts";

/** The path data of a basic shape. */
export function pathOf(element: Element, [width, height]: readonly number[]): string | undefined {
  const length = (key: string, fallback?: number): number =>
    lengthOf(element.getAttribute(key), /y|height/.test(key) ? height : width, fallback);
  const radii = (): number[] => [length("rx", length("ry", length("r"))), length("ry", length("rx", length("r")))];
  switch (element.localName) {
    case "path":
      return element.getAttribute("d") ?? "";
    case "line":
      return `M${length("x1")} ${length("y1")}L${length("x2")} ${length("y2")}`;
    case "polyline":
    case "polygon": {
      const points = element.getAttribute("points")?.trim();
      return points ? `M${points}${element.localName === "polygon" ? "Z" : ""}` : "";
    }
    case "circle":
    case "ellipse": {
      const [rx, ry] = radii(), x = length("cx"), y = length("cy");
      return `M${x - rx} ${y}A${rx} ${ry} 0 0 0 ${x + rx} ${y}A${rx} ${ry} 0 0 0 ${x - rx} ${y}Z`;
    }
    case "rect": {
      const [x, y, w, h] = ["x", "y", "width", "height"].map((key) => length(key));
      const [rx, ry] = radii().map((radius, a) => Math.min(radius, [w, h][a] / 2)), corner = `A${rx} ${ry} 0 0 1`;
      return `M${x + rx} ${y}H${x + w - rx}${corner} ${x + w} ${y + ry}V${y + h - ry}${corner} ${x + w - rx} ${y + h}` +
        `H${x + rx}${corner} ${x} ${y + h - ry}V${y + ry}${corner} ${x + rx} ${y}Z`;
    }
  }
}

export function linesOf(data: string): Line[] {
  const path = svgpath(data), lines: Line[] = [];
  if (path.err) throw new InputError(`the path "${data.slice(0, 40)}…" cannot be read (${path.err}). Export it again.`);
  path.abs().unarc().unshort().iterate(([command, ...values], _, x, y) => {
    const given = values as number[],
      pairs = given.filter((_, i) => i % 2 === 0).map((first, i): Point => [first, given[2 * i + 1]]);
    if (command === "M" || lines.at(-1)!.closed) {
      lines.push({ points: [command === "M" ? pairs[0] : [x, y]], closed: false });
    }
    const line = lines.at(-1)!;
    if (command === "Z" || command === "z") line.closed = true;
    else if (command === "H" || command === "V") line.points.push(command === "H" ? [given[0], y] : [x, given[0]]);
    else if (command === "L") line.points.push(pairs[0]);
    else if (command !== "M") line.points.push(...bezier([[x, y], ...pairs]).slice(1));
  });
  return lines.filter(({ points }) => points.length > 1);
}
