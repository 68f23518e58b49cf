/** The CSS of an SVG: which declarations its style sheets and inline styles give to each element. */
import type { Element, Node } from "@xmldom/xmldom";
import { compile, type Options } from "css-select";
import { parse as parseSelectors, type Selector } from "css-what";
import { type Container, list, type Root, type Rule as ParsedRule } from "postcss";
import parseCss from "postcss-safe-parser";

export type Style = Record<string, string>;

/** A block of declarations, with those that are marked `!important` apart. */
export interface Declarations {
  normal: Style;
  important: Style;
}

export interface Rule extends Declarations {
  matches(element: Element): boolean;
}

export interface StyleSheets {
  /** From the least specific up. */
  rules: Rule[];
  /** The declarations of the rules that are left out, since their selector or their condition is not understood. */
  unread: Declarations[];
  /** How many sheets are kept in other files. */
  external: number;
}

const ELEMENT_NODE = 1;

/** Variables may refer to each other in a circle. */
const MAX_SUBSTITUTIONS = 16;

/** A drawing is read as a screen shows it, in the light scheme. */
const MEDIA_THAT_HOLD = /^(all|screen|\(prefers-color-scheme: *light\))?$/i;
const MEDIA_THAT_FAIL = /^(print|\(prefers-color-scheme: *dark\))$/i;

const isTag = (node: Node): node is Element => node.nodeType === ELEMENT_NODE;
const getChildren = (node: Node): Node[] => [...node.childNodes ?? []];

const SELECTING: Options<Node, Element> = {
  xmlMode: true,
  // The copy that a clone shows has no parent either.
  pseudos: { root: (element) => element === element.ownerDocument!.documentElement },
  adapter: {
    isTag,
    getChildren,
    getName: (element) => element.localName!,
    getParent: (element) => element.parentNode,
    getSiblings: (node) => node.parentNode ? getChildren(node.parentNode) : [node],
    getText: (node) => node.textContent ?? "",
    getAttributeValue: (element, name) => element.getAttribute(name) ?? undefined,
    hasAttrib: (element, name) => element.hasAttribute(name),
    removeSubsets: (nodes) => nodes,
  },
};

/** A source map that a comment names is not looked for. */
function parse(css: string): Container {
  return parseCss(css, { map: false }) as Root;
}

function declarationsIn({ nodes = [] }: Container): Declarations {
  const declarations: Declarations = { normal: {}, important: {} };
  for (const node of nodes) {
    if (node.type === "decl") {
      declarations[node.important ? "important" : "normal"][node.prop.toLowerCase()] = node.value.trim();
    }
  }
  return declarations;
}

export function inlineStyleOf(element: Element): Declarations {
  return declarationsIn(parse(element.getAttribute("style") ?? ""));
}

/** A value that is wholly `var()` or `light-dark()`, as what it stands for. Undefined if that is not defined. */
export function substituted(value: string | undefined, style: Style, depth = 0): string | undefined {
  const [, name, inside] = value?.match(/^(var|light-dark)\(([^]*)\)$/i) ?? [];
  if (!name) return value;
  if (depth === MAX_SUBSTITUTIONS) return undefined;
  const [first, fallback] = list.comma(inside);
  return substituted(name.toLowerCase() === "var" ? style[first.toLowerCase()] ?? fallback : first, style, depth + 1);
}

/** CSS's three counts as one number: ids, then classes, attributes and pseudo-classes, then tags. */
function specificityOf(selector: readonly Selector[]): number {
  const weightOf = (part: Selector): number => {
    // The parser marks #id, unlike [id=…], as depending on the quirks mode.
    if (part.type === "attribute") return part.name === "id" && part.ignoreCase === "quirks" ? 1e6 : 1e3;
    if (part.type !== "pseudo") return Number(part.type === "tag");
    if (part.name === "where") return 0;
    return Array.isArray(part.data) ? Math.max(...part.data.map(specificityOf)) : 1e3;
  };
  return selector.reduce((sum, part) => sum + weightOf(part), 0);
}

export function styleSheetsOf(root: Element): StyleSheets {
  const rules: (Rule & { specificity: number })[] = [], unread: Declarations[] = [];
  let external = getChildren(root.parentNode!).filter(({ nodeName }) => nodeName === "xml-stylesheet").length;

  const leaveOut = (block: Container): void => {
    block.walkRules((rule) => void unread.push(declarationsIn(rule)));
  };
  const addRule = (rule: ParsedRule): void => {
    const declarations = declarationsIn(rule);
    for (const text of rule.selectors) {
      try {
        const specificity = specificityOf(parseSelectors(text)[0]);
        rules.push({ ...declarations, specificity, matches: compile(text, SELECTING) });
      } catch {
        unread.push(declarations);
      }
    }
    leaveOut(rule);
  };
  const addBlock = (block: Container, media: string): void => {
    const queries = media.split(",").map((query) => query.trim());
    if (queries.every((query) => MEDIA_THAT_FAIL.test(query))) return;
    if (!queries.some((query) => MEDIA_THAT_HOLD.test(query))) return leaveOut(block);
    for (const node of block.nodes ?? []) {
      if (node.type === "rule") addRule(node);
      if (node.type !== "atrule") continue;
      if (node.name === "media") addBlock(node, node.params);
      // Drawings import web fonts, which hold no shapes.
      else if (node.name === "import") external += Number(!/font/i.test(node.params));
      else leaveOut(node);
    }
  };

  for (const sheet of root.getElementsByTagNameNS("*", "style")) {
    const isCss = /^(text\/css)?$/i.test(sheet.getAttribute("type") ?? "");
    if (isCss) addBlock(parse(sheet.textContent ?? ""), sheet.getAttribute("media") ?? "");
  }
  return { rules: rules.sort((a, b) => a.specificity - b.specificity), unread, external };
}
