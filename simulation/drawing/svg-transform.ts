/** The transform of an SVG's element, in the syntax of the attribute or of CSS, about its `transform-origin`. */
import svgpath from "svgpath";
import { type Affine, composed, IDENTITY } from "./marks.ts";
import type { Style } from "./svg-sheets.ts";
import { degreesOf, userUnitsOf } from "./svg-units.ts";

/** Left, top, width and height. The box round nothing is empty. */
export type Box = readonly number[];

const CALL = /([a-z\d]+)\s*\(([^()]*)\)/gi;
const ARGUMENT = /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?:%|[a-z]*)|[^\s,]+/gi;
const ORIGINS: Record<string, string> = { left: "0%", top: "0%", center: "50%", right: "100%", bottom: "100%" };

/** One function as the attribute's, with plain numbers. It is null if it has no such form. */
function plainCall(name: string, given: readonly string[], size: readonly number[]): string | null {
  const call = (plain: string, counts: readonly number[], values: readonly number[]): string | null =>
    counts.includes(given.length) && values.every(Number.isFinite) ? `${plain}(${values.join(" ")})` : null;
  const factors = given.map((text) => userUnitsOf(text, 1)), angle = degreesOf(given[0]);
  const shifts = given.map((text, a) => userUnitsOf(text, size[a]));
  switch (name) {
    case "matrix":
      return call("matrix", [6], factors);
    case "translate":
      return call("translate", [1, 2], shifts);
    case "translate3d":
      return call("translate", [3], shifts.slice(0, 2));
    case "translatex":
      return call("translate", [1], shifts);
    case "translatey":
      return call("translate", [1], [0, userUnitsOf(given[0], size[1])]);
    case "translatez":
      return call("translate", [1], [0]);
    case "scale":
      return call("scale", [1, 2], factors);
    case "scalex":
      return call("scale", [1], [factors[0], 1]);
    case "scaley":
      return call("scale", [1], [1, factors[0]]);
    case "rotate":
    case "rotatez":
      return call("rotate", [1, 3], [angle, ...factors.slice(1)]);
    case "skew":
    case "skewx":
      return call("skewX", [1], [angle]);
    case "skewy":
      return call("skewY", [1], [angle]);
  }
  return null;
}

function matrixOf(text: string, size: readonly number[]): Affine | null {
  const calls = [...text.matchAll(CALL)].map(([, name, list]) =>
    plainCall(name.toLowerCase(), list.match(ARGUMENT) ?? [], size)
  );
  if (calls.includes(null) || /[^\s,]/.test(text.replace(CALL, ""))) return null;
  const [[, e, f], [, a, b], [, c, d]] = svgpath("M0 0L1 0L0 1").transform(calls.join(" ")).abs()
    .iterate(() => {}).segments as unknown as [string, number, number][];
  return [a - e, b - f, c - e, d - f, e, f];
}

/** The functions of `transform`, after those of the properties that CSS also has for three of them. */
function functionsOf(style: Style): string {
  const isSet = (key: string): boolean => !["", "none"].includes(style[key] ?? "");
  const own = ["translate", "rotate", "scale"].filter(isSet).map((key) => `${key}(${style[key]})`);
  return [...own, isSet("transform") ? style.transform : ""].join("");
}

function originOf(text: string, box: Box): number[] {
  const [first, second = "center"] = text.toLowerCase().split(/\s+/);
  const isSwapped = ["top", "bottom"].includes(first) || ["left", "right"].includes(second);
  return (isSwapped ? [second, first] : [first, second])
    .map((word, a) => box[a] + userUnitsOf(ORIGINS[word] ?? word, box[2 + a]));
}

/** Null if it cannot be read. `bounds` gives the box round the element's own shapes, where that is known. */
export function transformOf(style: Style, viewport: readonly number[], bounds: () => Box | null): Affine | null {
  const functions = functionsOf(style);
  if (!functions) return IDENTITY;
  const frame = style["transform-box"] ?? "view-box";
  const box = frame === "view-box" ? [0, 0, ...viewport] : /^(fill|content)-box$/.test(frame) ? bounds() : null;
  if (box?.length === 0) return IDENTITY;
  const matrix = matrixOf(functions, box?.slice(2) ?? []);
  // A shift is the same about any origin.
  if (!matrix || IDENTITY.slice(0, 4).every((entry, i) => entry === matrix[i])) return matrix;
  const [x, y] = box ? originOf(style["transform-origin"] || "0 0", box) : [];
  return Number.isFinite(x + y) ? composed(composed([1, 0, 0, 1, x, y], matrix), [1, 0, 0, 1, -x, -y]) : null;
}
