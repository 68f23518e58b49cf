import type { Grid } from "../grid.ts";
import type { Pointer } from "../runtime/engine.ts";
import { ReducedSymbol } from "../spectral/reduced-symbol.ts";

/** The cost of the symbol, in sweeps. */
const SYMBOL_WORK = 4;

/** The exact reduced symbol, on all modes. */
export class PeriodicPreconditioner {
  readonly #allWaves: ReducedSymbol;

  constructor(grid: Grid) {
    this.#allWaves = new ReducedSymbol(grid, "all");
  }

  /** r ← (I − γ P Z E)⁻¹ r. Returns the cost, in sweeps. */
  apply(r: Pointer, a: number): number {
    this.#allWaves.apply(r, r, a);
    return SYMBOL_WORK;
  }
}
