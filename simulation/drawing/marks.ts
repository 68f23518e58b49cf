/** What a drawing holds, whatever its format: lines, areas and strokes, flattened, in the file's own coordinates. */
import { InputError } from "../../support/errors.ts";
import { suggest } from "../../support/schema.ts";

/** [x, y]. */
export type Point = readonly number[];

/** (x, y) becomes (a x + c y + e, b x + d y + f), for [a, b, c, d, e, f]. */
export type Affine = readonly number[];
export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

/** The transform that applies `inner`, and then `outer`. */
export function composed(outer: Affine, inner: Affine): Affine {
  const [a, b, c, d] = outer, linear = (x: number, y: number): number[] => [a * x + c * y, b * x + d * y];
  return [...linear(inner[0], inner[1]), ...linear(inner[2], inner[3]), ...transformed(outer, inner.slice(4))];
}

export function transformed(m: Affine, point: Point): Point {
  return [m[0] * point[0] + m[2] * point[1] + m[4], m[1] * point[0] + m[3] * point[1] + m[5]];
}

export interface Line {
  points: Point[];
  closed: boolean;
}

export type Mark =
  /** A line of no width: a wall, or a part of one. */
  | { kind: "line" } & Line
  /** Where an SVG paints, an area has a colour. White takes away what lies under it. */
  | { kind: "area"; rings: Point[][]; evenOdd: boolean; colour?: string }
  /** A line with a width, in the coordinates that `transform` starts from. In an SVG, it may be meant as a wall. */
  | Line & {
    kind: "stroke";
    width: number;
    cap: "butt" | "round" | "square";
    join: "miter" | "round" | "bevel";
    transform: Affine;
    colour?: string;
  };

export type Stroke = Extract<Mark, { kind: "stroke" }>;

const MAX_POINTS = 5e6, MAX_COPIES = 2e6;

export interface LayerChoice {
  /** Default: all. */
  layers?: readonly (string | number)[];
  solid_layers?: readonly (string | number)[];
}

/** Gathers the marks on the chosen layers while a reader unfolds a file, and refuses a file that unfolds too far. */
export class Sheet {
  readonly marks: Mark[] = [];
  /** The marks on `solid_layers`. */
  readonly solids: Mark[] = [];
  /** Every layer that holds a mark, chosen or not. */
  readonly layers = new Set<string>();
  /** The size of the file's unit in m, if the file states it. */
  unit: number | null = null;
  /** What to choose in place of a file that is too large. */
  parts: string = "save one chip by itself";
  readonly notes: string[] = [];
  readonly #choice: LayerChoice;
  readonly #skipped = new Map<string, number>();
  readonly #matched = new Set<string>();
  #points = 0;
  #copies = 0;

  constructor(choice: LayerChoice) {
    this.#choice = choice;
  }

  #tooLarge(limit: string): InputError {
    return new InputError(`it unfolds to more than ${limit}. Choose fewer layers, or ${this.parts}.`);
  }

  #isAmong(names: readonly string[], chosen: LayerChoice["layers"]): boolean {
    const found = (chosen ?? []).map(String).filter((wanted) => names.some((name) => sameName(name, wanted)));
    for (const name of found) this.#matched.add(name);
    return found.length > 0;
  }

  /** Whether the case names one of these layers. */
  isNamed(names: readonly string[]): boolean {
    return this.#isAmong(names, this.#choice.layers) || this.#isAmong(names, this.#choice.solid_layers);
  }

  /** Adds marks that answer to any of `names`, and lie on the layer `listed`. They are made only if they are wanted. */
  add(names: readonly string[], make: () => Mark[], listed: string | null = names[0]): void {
    if (listed !== null) this.layers.add(listed);
    const solid = this.#isAmong(names, this.#choice.solid_layers);
    if (!this.#isAmong(names, this.#choice.layers) && this.#choice.layers && !solid) return;
    for (const mark of make()) {
      const points = mark.kind === "area" ? mark.rings.flat() : mark.points;
      if (!points.every((point) => Number.isFinite(point[0] + point[1]))) {
        throw new InputError("it has a shape with a coordinate that is not a number. Export it again.");
      }
      this.#points += points.length;
      if (this.#points > MAX_POINTS) throw this.#tooLarge(`${MAX_POINTS} points`);
      if (points.length > 1) (solid ? this.solids : this.marks).push(mark);
    }
  }

  /** Counts the copies of a block, a cell or a symbol, before they are made. */
  countCopies(count: number): void {
    this.#copies += count;
    if (!(this.#copies <= MAX_COPIES)) throw this.#tooLarge(`${MAX_COPIES} copies of its parts`);
  }

  /** Records something on the chosen layers that may be geometry, and cannot be read. */
  skip(names: readonly string[], what: string): void {
    if (!this.#choice.layers || this.isNamed(names)) this.skipThroughout(what, 1);
  }

  /** The same, for `count` things that may bear on any layer. */
  skipThroughout(what: string, count: number): void {
    if (count > 0) this.#skipped.set(what, (this.#skipped.get(what) ?? 0) + count);
  }

  get warnings(): string[] {
    return [...this.#skipped].map(([what, count]) =>
      `Left out: ${what} (${count}). If the channels need that, convert it to plain outlines.`
    );
  }

  /** Refuses a name of a layer that the drawing does not have, and a drawing with nothing in it. */
  check(): void {
    const { layers = [], solid_layers = [] } = this.#choice;
    const unknown = [...layers, ...solid_layers].map(String).find((name) => !this.#matched.has(name));
    if (unknown !== undefined) {
      const advice = this.layers.size > 0 ? suggest(unknown, [...this.layers]) : "It has no layers: remove the key.";
      throw new InputError(`nothing is drawn on a layer "${unknown}". ${advice}`);
    }
    if (this.marks.length === 0) throw new InputError(["it holds no lines or shapes.", ...this.warnings].join(" "));
  }
}

function sameName(a: string, b: string): boolean {
  return a.trim().toLowerCase() === b.trim().toLowerCase();
}
