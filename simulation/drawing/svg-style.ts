/** The presentation of an SVG's elements: the cascade of their attributes and CSS, and what it paints. */
import type { Element } from "@xmldom/xmldom";
import colorString from "color-string";
import { type Declarations, inlineStyleOf, type Rule, type Style, substituted } from "./svg-sheets.ts";

const MARKERS = ["marker-start", "marker-mid", "marker-end"];
const INHERITED = [
  ...MARKERS,
  "color",
  "fill",
  "fill-rule",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "visibility",
];
const OWN = ["display", "opacity", "clip-path", "mask", "transform", "transform-origin", "vector-effect"];
const SHAPING = [...INHERITED, ...OWN, "marker", "transform-box", "translate", "rotate", "scale"];

/** True if the declarations can change a drawing's shapes, as those of fonts cannot. */
export function shapesDrawing({ normal, important }: Declarations): boolean {
  return SHAPING.some((key) => key in normal || key in important);
}

export function styleOf(element: Element, parent: Style, rules: readonly Rule[]): Style {
  const style: Style = Object.fromEntries(Object.entries(parent).filter(([key]) => key.startsWith("--")));
  for (const key of [...INHERITED, ...OWN]) {
    if (element.hasAttribute(key)) style[key] = element.getAttribute(key)!.trim();
  }
  const blocks = [...rules.filter((rule) => rule.matches(element)), inlineStyleOf(element)];
  for (const block of [...blocks.map(({ normal }) => normal), ...blocks.map(({ important }) => important)]) {
    for (const [key, value] of Object.entries(block)) {
      for (const longhand of key === "marker" ? MARKERS : [key]) style[longhand] = value;
    }
  }
  for (const key of SHAPING) {
    const value = substituted(style[key], style) ?? "unset";
    const inherits = value === "inherit" || (value === "unset" && INHERITED.includes(key));
    if (inherits && parent[key] !== undefined) style[key] = parent[key];
    else if (["inherit", "unset", "initial"].includes(value)) delete style[key];
    else style[key] = value;
  }
  return style;
}

/** What a shape's style draws and the reader does not, each in the words of a warning. */
export function effectsLeftOut(style: Style): string[] {
  const stroked = paintOf(style, "stroke") !== null;
  const dashes = (style["stroke-dasharray"] ?? "").split(/[\s,]+/).map(parseFloat);
  // An odd list is repeated, so that every length in it is also a gap.
  const hasGaps = dashes.some((length, i) => length > 0 && (i % 2 === 1 || dashes.length % 2 === 1));
  return [
    MARKERS.some((key) => style[key]?.startsWith("url")) && "markers, such as arrowheads and dots on a line",
    stroked && hasGaps && "the gaps of dashed strokes, so that those are read unbroken",
    stroked && style["vector-effect"] === "non-scaling-stroke" &&
    "the screen widths of hairlines and non-scaling strokes, so that those scale with the drawing",
  ].filter((effect) => effect !== false);
}

/** The colour of a fill or a stroke, with every spelling of white as "white". Null if nothing shows. */
export function paintOf(style: Style, part: "fill" | "stroke"): string | null {
  const given = (style[part] ?? (part === "fill" ? "black" : "none")).toLowerCase();
  const colour = given === "currentcolor" ? style.color ?? "black" : given;
  if (colour === "none" || parseFloat(style[`${part}-opacity`]) === 0) return null;
  // A gradient or a pattern is no colour, and goes by its name.
  const { model, value } = colorString.get(colour) ?? {};
  if (!value) return colour;
  if (value[3] === 0) return null;
  const isWhite = model === "rgb"
    ? value.slice(0, 3).every((level) => level === 255)
    : model === "hsl"
    ? value[2] === 100
    : value[1] === 100 && value[2] === 0;
  return isWhite ? "white" : `${model}(${value})`;
}
