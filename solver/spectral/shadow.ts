import type { Grid } from "../grid.ts";
import type { Pointer } from "../runtime/engine.ts";
import { Filter } from "./filter.ts";

/** The paper's macroscopic shadow solve (section 3.2), on the moment fields of a periodic grid. */
export class Shadow {
  readonly #filter: Filter;
  readonly #nu: number;

  constructor(grid: Grid, nu: number) {
    this.#filter = new Filter(grid, "shadow", "masked");
    this.#nu = nu;
  }

  /** out ← F⁻¹ χ H⁻¹ F residual, for the BDF coefficient a > 0. `out` may be `residual`. */
  apply(out: Pointer, residual: Pointer, a: number): void {
    this.#filter.apply(out, residual, { a, nu: this.#nu });
  }
}
