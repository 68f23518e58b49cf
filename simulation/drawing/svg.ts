/** Reads an SVG drawing in its own user coordinates, in which y points down. */
import { DOMParser, type Element } from "@xmldom/xmldom";
import { InputError, messageOf } from "../../support/errors.ts";
import { decodeText } from "../../support/text.ts";
import { formatNumber } from "../units.ts";
import { type Affine, composed, type Line, type Mark, type Point, type Sheet, transformed } from "./marks.ts";
import { boundsOf } from "./polygons.ts";
import { linesOf, pathOf } from "./svg-shapes.ts";
import { type Rule, type Style, styleSheetsOf } from "./svg-sheets.ts";
import { effectsLeftOut, paintOf, shapesDrawing, styleOf } from "./svg-style.ts";
import { type Box, transformOf } from "./svg-transform.ts";
import { fitInto, lengthOf, SIDES, stretchOf, unitOf, viewBoxOf } from "./svg-units.ts";

const CONTAINERS = ["svg", "g", "a", "switch"];
/** They count towards the box round a group, and are not measured here. */
const UNMEASURED = ["text", "image", "use", "svg", "foreignObject"];
const MAX_DEPTH = 200;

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
  /** The width and height that percentages are of. */
  viewport: readonly number[];
  /** The labels and ids of its groups, outermost first. */
  layers: readonly string[];
  depth: number;
}

function boxRound(points: readonly Point[]): Box {
  const { low, high } = boundsOf([points]);
  return points.length > 0 ? [low[0], low[1], high[0] - low[0], high[1] - low[1]] : [];
}

/** The box round a shape, or round the boxes of a group's parts as browsers take it. */
function ownBoxOf(element: Element, rules: readonly Rule[], viewport: readonly number[], depth: number): Box | null {
  if (UNMEASURED.includes(element.localName!) || depth > MAX_DEPTH) return null;
  if (!CONTAINERS.includes(element.localName!)) {
    return boxRound(linesOf(pathOf(element, viewport) ?? "").flatMap(({ points }) => points));
  }
  const corners: Point[] = [];
  for (const child of element.children) {
    const style = styleOf(child, {}, rules);
    const box = style.display === "none" ? [] : ownBoxOf(child, rules, viewport, depth + 1);
    if (box?.length === 0) continue;
    const transform = transformOf(style, viewport, () => box);
    if (!box || !transform) return null;
    for (const x of [box[0], box[0] + box[2]]) {
      for (const y of [box[1], box[1] + box[3]]) corners.push(transformed(transform, [x, y]));
    }
  }
  return boxRound(corners);
}

export function readSvg(bytes: Uint8Array, sheet: Sheet): void {
  const root = parse(decodeText(bytes)), { rules, unread, external } = styleSheetsOf(root);
  const byId = new Map(
    [...root.getElementsByTagName("*")].map((element) => [`#${element.getAttribute("id")}`, element]),
  );
  // A clone shows a copy of its target, in which selectors see none of the target's ancestors.
  const copies = new Map<Element, Element>();
  const copyOf = (target: Element): Element => {
    if (!copies.has(target)) copies.set(target, target.cloneNode(true) as Element);
    return copies.get(target)!;
  };

  const draw = (element: Element, outer: Context, user?: Element): void => {
    const tag = element.localName!, style = styleOf(element, outer.style, rules);
    const own = element === root
      ? []
      : ["inkscape:label", "data-name", "id"].flatMap((key) => element.getAttribute(key) || []);
    const isGroup = CONTAINERS.includes(tag) || (tag === "symbol" && user !== undefined),
      layers = [...outer.layers, ...own];
    if ((style.display === "none" || parseFloat(style.opacity) === 0) && !sheet.isNamed(own)) return;
    if (outer.depth > MAX_DEPTH) throw new InputError("its groups or clones hold themselves. Mend the drawing.");
    const lengthAt = (holder: Element, key: string, a: number, fallback?: number): number =>
      lengthOf(holder.getAttribute(key), outer.viewport[a], fallback);
    let { transform, viewport } = outer;
    const data = pathOf(element, viewport);
    if (isGroup || data || tag === "use") {
      const moved = transformOf(style, viewport, () => ownBoxOf(element, rules, outer.viewport, outer.depth));
      if (moved) transform = composed(transform, moved);
      else sheet.skip(layers, "transforms that cannot be read, so that their shapes are read unmoved");
    }
    if (tag === "use" || (tag === "svg" && element !== root)) {
      transform = composed(transform, [1, 0, 0, 1, lengthAt(element, "x", 0), lengthAt(element, "y", 1)]);
    }
    if (isGroup && ["svg", "symbol"].includes(tag) && element !== root) {
      const size = SIDES.map((key, a) => lengthAt(user ?? element, key, a, lengthAt(element, key, a, viewport[a])));
      if (viewBoxOf(element)) transform = composed(transform, fitInto(element, size));
      viewport = viewBoxOf(element)?.slice(2) ?? size;
    }
    const context = { style, transform, viewport, layers, depth: outer.depth + 1 };
    const clipped = [style["clip-path"], style.mask].some((value) => value?.startsWith("url"));
    if (clipped && (isGroup || data)) {
      sheet.skip(layers, "clipping paths and masks, so that what they hide is read too");
    }
    if (isGroup) { for (const child of element.children) draw(child, context); }
    else if (tag === "image") sheet.skip(layers, "embedded images");
    else if (tag === "use") {
      const target = byId.get(element.getAttribute("href") || element.getAttribute("xlink:href") || "");
      sheet.countCopies(1);
      if (target) draw(copyOf(target), context, element);
      else sheet.skip(layers, "clones of what is not in this file");
    } else if (data && !["hidden", "collapse"].includes(style.visibility)) {
      for (const effect of effectsLeftOut(style)) sheet.skip(layers, effect);
      sheet.add(layers, () => marksOf(linesOf(data), style, transform, viewport), outer.layers[0] ?? null);
    }
  };
  sheet.skipThroughout("style sheets in other files", external);
  sheet.skipThroughout("style rules whose selector or condition cannot be read", unread.filter(shapesDrawing).length);
  sheet.unit = unitOf(root);
  const stretch = stretchOf(root);
  if (stretch !== 1) {
    sheet.notes.push(`Its page stretches the drawing, so each y is multiplied by ${formatNumber(stretch)}.`);
  }
  const viewport = viewBoxOf(root)?.slice(2) ?? SIDES.map((key) => lengthOf(root.getAttribute(key), 100, 100));
  draw(root, { style: {}, transform: [1, 0, 0, stretch, 0, 0], viewport, layers: [], depth: 0 });
}
