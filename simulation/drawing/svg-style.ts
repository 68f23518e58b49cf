/** The presentation of an SVG's elements: their attributes, simple style sheets and inline styles. */
import type { Element } from "@xmldom/xmldom";
import colorString from "color-string";

export type Style = Record<string, string>;

const INHERITED = [
  "color",
  "fill",
  "fill-rule",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-linecap",
  "stroke-linejoin",
  "visibility",
];
const OWN = ["display", "opacity", "clip-path", "mask", "transform", "transform-origin"];

export interface Rule {
  tag: string;
  /** Its classes and its id, each with its leading . or #. */
  names: string[];
  style: Style;
}

function declarations(text: string): Style {
  const pairs = [...text.matchAll(/([\w-]+)\s*:([^;]*)/g)];
  return Object.fromEntries(pairs.map(([, key, value]) => [key.toLowerCase(), value.replace("!important", "").trim()]));
}

/** The rules of the document's style sheets that select by tag, class and id, from the least specific up. */
export function rulesOf(root: Element): Rule[] {
  const text = [...root.getElementsByTagNameNS("*", "style")].map(({ textContent }) => textContent).join("\n");
  const rules = text.replace(/\/\*[^]*?\*\//g, "").split("}").flatMap((block) => {
    const [selectors, body = ""] = block.split("{").slice(-2);
    return selectors.split(",").flatMap((selector) => {
      const [, tag, names] = selector.trim().match(/^(\*|[\w-]*)((?:[.#][\w-]+)*)$/) ?? [];
      return tag || names
        ? [{ tag: tag.replace("*", ""), names: [...names.match(/[.#][\w-]+/g) ?? []], style: declarations(body) }]
        : [];
    });
  });
  const weight = ({ tag, names }: Rule): number =>
    names.reduce((sum, name) => sum + (name[0] === "#" ? 100 : 10), Number(tag !== ""));
  return rules.sort((a, b) => weight(a) - weight(b));
}

export function styleOf(element: Element, parent: Style, rules: readonly Rule[]): Style {
  const style: Style = {}, classes = (element.getAttribute("class") ?? "").split(/\s+/);
  const names = [`#${element.getAttribute("id")}`, ...classes.map((name) => `.${name}`)];
  for (const key of [...INHERITED, ...OWN]) {
    if (element.hasAttribute(key)) style[key] = element.getAttribute(key)!.trim();
  }
  for (const rule of rules) {
    if ((!rule.tag || rule.tag === element.localName) && rule.names.every((name) => names.includes(name))) {
      Object.assign(style, rule.style);
    }
  }
  Object.assign(style, declarations(element.getAttribute("style") ?? ""));
  for (const key of INHERITED) if ((style[key] ?? "inherit") === "inherit") style[key] = parent[key];
  return style;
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
