/** The lengths and angles of an SVG, and how a view box is fitted into its page or its place. */
import type { Element } from "@xmldom/xmldom";
import { InputError } from "../../support/errors.ts";
import type { Affine } from "./marks.ts";

/** In m. A pixel is no physical length: editors have taken it for 1/72, 1/90 and 1/96 of an inch. */
const UNITS: Record<string, number> = { um: 1e-6, mm: 1e-3, cm: 1e-2, in: 0.0254, pt: 0.0254 / 72, pc: 0.0254 / 6 };
const CSS_PIXEL = 0.0254 / 96;
const DEGREES: Record<string, number> = { "": 1, deg: 1, grad: 0.9, rad: 180 / Math.PI, turn: 360 };

export const SIDES: readonly string[] = ["width", "height"];

function splitLength(text: string | null | undefined): { value: number; unit: string } {
  const [, value, unit = ""] = text?.trim().match(/^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(\S*)$/i) ?? [];
  return { value: Number(value), unit: unit.toLowerCase().replace(/[µμ]/, "u") };
}

/** NaN if it is no angle. */
export function degreesOf(text: string | undefined): number {
  const { value, unit } = splitLength(text);
  return value * DEGREES[unit];
}

/** NaN if it is no length. `whole` is what a percentage is of. */
export function userUnitsOf(text: string | undefined, whole: number): number {
  const { value, unit } = splitLength(text);
  return value * (unit === "%" ? whole / 100 : ["", "px"].includes(unit) ? 1 : UNITS[unit] / CSS_PIXEL);
}

/** An attribute's length in user units. */
export function lengthOf(text: string | null | undefined, whole: number, fallback: number = 0): number {
  if (!text?.trim() || text.trim() === "auto") return fallback;
  const length = userUnitsOf(text, whole);
  if (Number.isFinite(length)) return length;
  throw new InputError(`"${text.slice(0, 40)}" is not a length that can be read. Save the drawing as plain SVG.`);
}

export function viewBoxOf(element: Element): number[] | undefined {
  const box = element.getAttribute("viewBox")?.trim().split(/[\s,]+/).map(Number);
  return box?.length === 4 && box[2] > 0 && box[3] > 0 ? box : undefined;
}

/** The scales that `preserveAspectRatio` leaves of those that would fit a view box along each axis. */
function preserved(element: Element, scales: readonly number[]): readonly number[] {
  const rule = element.getAttribute("preserveAspectRatio") ?? "";
  if (rule.includes("none")) return scales;
  return scales.map(() => rule.includes("slice") ? Math.max(...scales) : Math.min(...scales));
}

/** The transform that fits an element's view box into this width and height. */
export function fitInto(element: Element, size: readonly number[]): Affine {
  const box = viewBoxOf(element)!, scales = preserved(element, size.map((length, a) => length / box[2 + a]));
  const [, ...alignments] = element.getAttribute("preserveAspectRatio")?.match(/x(M..)Y(M..)/) ?? [];
  const shifts = scales.map((scale, a) => {
    const spare = size[a] - scale * box[2 + a];
    return (alignments[a] === "Min" ? 0 : alignments[a] === "Max" ? spare : spare / 2) - scale * box[a];
  });
  return [scales[0], 0, 0, scales[1], ...shifts];
}

/** The size of a user unit in m, if the drawing's width or height has a physical unit. */
export function unitOf(root: Element): number | null {
  const box = viewBoxOf(root);
  const sizes = SIDES.map((key, a) => {
    const { value, unit } = splitLength(root.getAttribute(key));
    return box ? value * UNITS[unit] / box[2 + a] : unit in UNITS ? CSS_PIXEL : NaN;
  }).filter((size) => size > 0);
  return sizes.length > 0 ? Number(preserved(root, sizes)[0].toPrecision(12)) : null;
}

/** How much longer a user unit is down the page than across it. A page that is sized by its window has no say. */
export function stretchOf(root: Element): number {
  const box = viewBoxOf(root);
  if (!box) return 1;
  const scales = SIDES.map((key, a) => {
    const { value, unit } = splitLength(root.getAttribute(key));
    return value * (["", "px"].includes(unit) ? CSS_PIXEL : UNITS[unit]) / box[2 + a];
  });
  const [across, down] = preserved(root, scales);
  return across > 0 && down > 0 ? Number((down / across).toPrecision(12)) : 1;
}
