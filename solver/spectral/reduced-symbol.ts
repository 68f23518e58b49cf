import type { Grid } from "../grid.ts";
import type { Pointer } from "../runtime/engine.ts";
import { Filter, type Modes } from "./filter.ts";

/** The exact inverse of the moment-space sweep's residual Jacobian, at rest and at the operating point. */
export class ReducedSymbol {
  readonly #filter: Filter;

  /** With `modes` of "masked", the result has no wavevectors outside the mask. */
  constructor(grid: Grid, modes: Modes) {
    this.#filter = new Filter(grid, "reduced", modes);
  }

  /** out ← (I − γ P Z E)⁻¹ residual, with γ = (1 − a/2)/(1 + a/2) and a > 0. `out` may be `residual`. */
  apply(out: Pointer, residual: Pointer, a: number): void {
    this.#filter.apply(out, residual, { gamma: (1 - a / 2) / (1 + a / 2) });
  }
}
