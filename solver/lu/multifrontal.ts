import type { Engine, Pointer } from "../runtime/engine.ts";
import { analyse, type Analysis } from "./analysis.ts";
import { type Lu, type Pattern, tinyPivot } from "./matrix.ts";

/** The words of a front's entry in the table that assembly/lu/substitute.ts reads. */
const PIVOTS = 0, SITES = 1, LIST = 2, LOWER = 3, UPPER = 4, ENTRY_WORDS = 5;
const TILE_BYTES = 96;

/** What the numeric work needs of a front. */
interface Step {
  pivots: number;
  sites: number;
  blocks: Pointer;
  blockCount: number;
  children: Step[];
  places: Pointer;
  /** Where its Schur complement waits for the parent, from the base of the stack. */
  update: number;
}

const strideOf = (sites: number): number => 64 * Math.ceil(3 * sites / 8);
const lowerBytes = ({ pivots, sites }: Step): number => TILE_BYTES * 3 * pivots * Math.ceil((sites - pivots) / 4);
const upperBytes = ({ pivots, sites }: Step): number => TILE_BYTES * pivots * Math.ceil(3 * sites / 4);
const updateEnd = ({ pivots, sites, update }: Step): number => update + 72 * (sites - pivots) * (sites - pivots);

/** Puts the fronts' lists in the engine's memory, and stacks each Schur complement where its children's were. */
function schedule(engine: Engine, { fronts, entries, starts }: Analysis): { steps: Step[]; table: Int32Array } {
  const table = engine.i32(engine.allocate(4 * ENTRY_WORDS * fronts.length), ENTRY_WORDS * fronts.length);
  function upload(lists: number[][]): Pointer[] {
    const length = lists.reduce((sum, list) => sum + list.length, 0);
    const words = engine.i32(engine.allocate(4 * length), length);
    let end = 0;
    return lists.map((list) => {
      for (let i = 0; i < list.length; i++) words[end++] = list[i];
      return words.byteOffset + 4 * (end - list.length);
    });
  }
  const lists = upload(fronts.map((front) => front.sites)), places = upload(fronts.map((front) => front.places));
  const firstEntry = engine.upload(entries);
  const stack: Step[] = [];
  const steps = fronts.map((front, f) => {
    const { pivots } = front, sites = front.sites.length;
    const blocks = firstEntry + 12 * starts[f], blockCount = starts[f + 1] - starts[f];
    const children = stack.splice(stack.length - front.children.length);
    const update = stack.length > 0 ? updateEnd(stack[stack.length - 1]) : 0;
    const step = { pivots, sites, blocks, blockCount, children, places: places[f], update };
    stack.push(step);
    table[ENTRY_WORDS * f + PIVOTS] = pivots;
    table[ENTRY_WORDS * f + SITES] = sites;
    table[ENTRY_WORDS * f + LIST] = lists[f];
    return step;
  });
  return { steps, table };
}

/**
 * Multifrontal LU on a nested dissection. The constructor analyses the pattern and reserves all the memory.
 *
 * A solve is as slow as reading the factors. Where the matrix repeats from site to site, as it does about a fluid at
 * rest, most fronts have the very same factors. Those are stored once, and so are read from cache.
 */
export class MultifrontalLu implements Lu {
  readonly #engine: Engine;
  readonly #blockCount: number;
  readonly #steps: Step[];
  readonly #table: Int32Array;
  readonly #stack: Pointer;
  readonly #front: Pointer;
  readonly #scratch: Pointer;
  readonly #product: Pointer;
  readonly #factors: Pointer;
  readonly #capacity: number;
  #factorBytes = 0;

  constructor(engine: Engine, pattern: Pattern) {
    const { steps, table } = schedule(engine, analyse(pattern));
    const most = (size: (step: Step) => number): number => steps.reduce((a, step) => Math.max(a, size(step)), 0);
    const sites = most((step) => step.sites);
    this.#engine = engine;
    this.#blockCount = pattern.columns.length;
    this.#steps = steps;
    this.#table = table;
    this.#capacity = steps.reduce((sum, step) => sum + lowerBytes(step) + upperBytes(step), 0);
    this.#factors = engine.reserve(this.#capacity);
    this.#stack = engine.allocate(most(updateEnd));
    this.#front = engine.allocate(3 * sites * strideOf(sites));
    this.#scratch = engine.allocate(engine.kernels.frontScratchBytes(strideOf(sites)));
    this.#product = engine.allocate(TILE_BYTES * (sites + 4));
  }

  /** The size of the distinct factors of the matrix last factored. */
  get factorBytes(): number {
    return this.#factorBytes;
  }

  factor(blocks: Pointer): boolean {
    const { kernels } = this.#engine, table = this.#table;
    const tiny = tinyPivot(this.#engine.f64(blocks, 9 * this.#blockCount));
    const stored = new Map<number, { step: Step; lower: Pointer; upper: Pointer }[]>();
    // Lower panels fill the space from below and upper ones from above, so that both substitutions read upwards.
    let bottom = this.#factors, top = bottom + this.#capacity;
    for (const [f, step] of this.#steps.entries()) {
      if (!this.#eliminate(step, blocks, tiny)) return false;
      const { pivots, sites } = step, fresh = { step, lower: bottom, upper: top - upperBytes(step) };
      kernels.panelsSave(fresh.lower, fresh.upper, this.#front, strideOf(sites), pivots, sites);
      const hash = kernels.panelsHash(fresh.upper), alike = stored.get(hash) ?? [];
      const same = alike.find((old) =>
        old.step.pivots === pivots && old.step.sites === sites &&
        kernels.panelsEqual(old.upper, fresh.upper, upperBytes(step)) &&
        kernels.panelsEqual(old.lower, fresh.lower, lowerBytes(step))
      );
      table[ENTRY_WORDS * f + LOWER] = (same ?? fresh).lower;
      table[ENTRY_WORDS * f + UPPER] = (same ?? fresh).upper;
      if (same) continue;
      stored.set(hash, [fresh, ...alike]);
      bottom += lowerBytes(step);
      top = fresh.upper;
    }
    this.#factorBytes = this.#capacity - (top - bottom);
    return true;
  }

  solve(x: Pointer): void {
    this.#engine.kernels.frontsSolve(x, this.#table.byteOffset, this.#steps.length, this.#scratch, this.#product);
  }

  /** Assembles one front, eliminates its pivots and stacks its Schur complement. */
  #eliminate(step: Step, blocks: Pointer, tiny: number): boolean {
    const { kernels } = this.#engine, { pivots, sites } = step, front = this.#front, stride = strideOf(sites);
    kernels.clear(0, 1, front, 3 * sites * stride / 8);
    kernels.frontAddBlocks(front, stride, blocks, step.blocks, step.blockCount);
    for (const child of step.children) {
      kernels.frontAddUpdate(front, stride, this.#stack + child.update, child.places, child.sites - child.pivots);
    }
    if (!kernels.frontEliminate(front, stride, pivots, sites, tiny, this.#scratch)) return false;
    kernels.frontSaveUpdate(this.#stack + step.update, front, stride, pivots, sites - pivots);
    return true;
  }
}
