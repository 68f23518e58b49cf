/** Reads an SVG drawing in its own user coordinates, in which y points down. */
import { DOMParser, type Element } from "@xmldom/xmldom";
import svgpath from "svgpath";
import { InputError, messageOf } from "../../support/errors.ts";
import { decodeText } from "../../support/text.ts";
import { formatNumber } from "../units.ts";
import { bezier } from "./curves.ts";
import { type Affine, composed, IDENTITY, type Line, type Mark, type Point, type Sheet, transformed } from "./marks.ts";
import { paintOf, rulesOf, type Style, styleOf } from "./svg-style.ts";
import { fitInto, lengthOf, SIDES, stretchOf, unitOf, viewBoxOf } from "./svg-units.ts";

const CONTAINERS = ["svg", "g", "a", "switch"];

function transformOf(text: string | undefined): Affine {
  if (!text || text === "none") return IDENTITY;
  const [[, e, f], [, a, b], [, c, d]] = svgpath("M0 0L1 0L0 1").transform(text.replace(/(?<=\d)(px|deg)/g, "")).abs()
    .iterate(() => {}).segments as unknown as [string, number, number][];
  return [a - e, b - f, c - e, d - f, e, f];
}

/** The path data of a basic shape. */
function pathOf(element: Element, [width, height]: readonly number[]): string | undefined {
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

function linesOf(data: string): Line[] {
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

function marksOf(lines: readonly Line[], style: Style, transform: Affine, viewport: readonly number[]): Mark[] {
  const fill = paintOf(style, "fill"), colour = paintOf(style, "stroke"), marks: Mark[] = [];
  const width = colour ? lengthOf(style["stroke-width"], viewport[0], 1) : 0;
  // A line that is stroked and left open is a line, even if nobody has turned its default fill off.
  const filled = lines.filter(({ closed, points }) =>
    points.length > 2 && (closed || !colour || style.fill !== undefined)
  );
  if (fill && filled.length > 0) {
    const rings = filled.map(({ points }) => points.map((point) => transformed(transform, point)));
    marks.push({ kind: "area", rings, evenOdd: style["fill-rule"] === "evenodd", colour: fill });
  }
  if (!colour || width <= 0) return marks;
  const cap = (["round", "square"] as const).find((name) => name === style["stroke-linecap"]) ?? "butt";
  const join = (["round", "bevel"] as const).find((name) => name === style["stroke-linejoin"]) ?? "miter";
  return [...marks, ...lines.map((line): Mark => ({ kind: "stroke", ...line, width, cap, join, transform, colour }))];
}

function parse(text: string): Element {
  // Illustrator declares its namespaces and styles as entities, which the parser does not expand.
  const entities = new Map(
    [...text.matchAll(/<!ENTITY\s+([\w.-]+)\s+"([^"&<]{0,500})"\s*>/g)].map(([, name, value]) => [name, value]),
  );
  const expanded = text.trim().replace(/&([\w.-]+);/g, (whole, name) => entities.get(name) ?? whole);
  try {
    const root = new DOMParser({ onError: (): void => {} }).parseFromString(expanded, "text/xml").documentElement;
    if (root?.localName === "svg") return root;
  } catch (error) {
    throw new InputError(`it is not XML: ${messageOf(error).split("\n")[0].slice(0, 200)}. Copy or export it again.`);
  }
  throw new InputError("it has no <svg> element. Save it as SVG.");
}

/** What an element takes from those round it. */
interface Context {
  style: Style;
  transform: Affine;
  /** The labels and ids of its groups, outermost first. */
  layers: readonly string[];
  depth: number;
}

export function readSvg(bytes: Uint8Array, sheet: Sheet): void {
  const root = parse(decodeText(bytes)), rules = rulesOf(root);
  const viewport = viewBoxOf(root)?.slice(2) ??
    SIDES.map((key) => lengthOf(root.getAttribute(key), 100, 100));
  const byId = new Map(
    [...root.getElementsByTagName("*")].map((element) => [`#${element.getAttribute("id")}`, element]),
  );
  const lengthAt = (element: Element, key: string, a: number, fallback?: number): number =>
    lengthOf(element.getAttribute(key), viewport[a], fallback);

  /** Fits the view box of a nested drawing or a symbol into the size that `sized` gives it. */
  const fitted = (element: Element, sized: Element): Affine => {
    if (!viewBoxOf(element)) return IDENTITY;
    return fitInto(element, SIDES.map((key, a) => lengthAt(sized, key, a, lengthAt(element, key, a, viewport[a]))));
  };

  const draw = (element: Element, outer: Context, user?: Element): void => {
    const tag = element.localName!, style = styleOf(element, outer.style, rules);
    const own = element === root
      ? []
      : ["inkscape:label", "data-name", "id"].flatMap((key) => element.getAttribute(key) || []);
    const isGroup = CONTAINERS.includes(tag) || (tag === "symbol" && user !== undefined),
      layers = [...outer.layers, ...own];
    if ((style.display === "none" || parseFloat(style.opacity) === 0) && !sheet.isNamed(own)) return;
    if (outer.depth > 200) throw new InputError("its groups or clones hold themselves. Mend the drawing.");
    let transform = composed(outer.transform, transformOf(style.transform));
    if (tag === "use" || (tag === "svg" && element !== root)) {
      transform = composed(transform, [1, 0, 0, 1, lengthAt(element, "x", 0), lengthAt(element, "y", 1)]);
    }
    if (isGroup && element !== root) transform = composed(transform, fitted(element, user ?? element));
    const context = { style, transform, layers, depth: outer.depth + 1 }, data = pathOf(element, viewport);
    const clipped = [style["clip-path"], style.mask].some((value) => value?.startsWith("url"));
    if (clipped && (isGroup || data)) {
      sheet.skip(layers, "clipping paths and masks, so that what they hide is read too");
    }
    if (isGroup) { for (const child of element.children) draw(child, context); }
    else if (tag === "image") sheet.skip(layers, "embedded images");
    else if (tag === "use") {
      const target = byId.get(element.getAttribute("href") || element.getAttribute("xlink:href") || "");
      sheet.countCopies(1);
      if (target) draw(target, context, element);
      else sheet.skip(layers, "clones of what is not in this file");
    } else if (data && !["hidden", "collapse"].includes(style.visibility)) {
      sheet.add(layers, () => marksOf(linesOf(data), style, transform, viewport), outer.layers[0] ?? null);
    }
  };
  sheet.unit = unitOf(root);
  const stretch = stretchOf(root);
  if (stretch !== 1) {
    sheet.notes.push(`Its page stretches the drawing, so each y is multiplied by ${formatNumber(stretch)}.`);
  }
  draw(root, { style: {}, transform: [1, 0, 0, stretch, 0, 0], layers: [], depth: 0 });
}
