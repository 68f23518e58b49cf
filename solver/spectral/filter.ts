import type { Grid } from "../grid.ts";
import type { Engine, Pointer } from "../runtime/engine.ts";
import { COEFFICIENTS, ELEMENT_BYTES, PLAN, SYMBOL_KINDS } from "./layout.ts";
import { uploadLineTables } from "./line.ts";
import { checkFourierSize } from "./sizes.ts";

/** Every wavevector, or those of the paper's mask χ: |k_α| ≤ π/2 along each axis. */
export type Modes = "all" | "masked";

type Coefficients = Partial<Record<typeof COEFFICIENTS[number], number>>;

/** The operator F⁻¹ χ A(k) F on a grid's fields: populations for the symbol "matrices", else moments. */
export class Filter {
  /** The address of the plan that the kernels read. */
  readonly plan: Pointer;
  readonly #engine: Engine;
  readonly #coefficients: Float64Array;
  readonly #scale: number;

  constructor(grid: Grid, symbol: typeof SYMBOL_KINDS[number], modes: Modes) {
    const { engine, dimension, n } = grid;
    checkFourierSize(n);
    const components = symbol === "matrices" ? grid.lattice.q : dimension + 1;
    const tables = uploadLineTables(engine, n, Math.floor(n / (modes === "masked" ? 4 : 2)));
    const { columnCount, modeCount, lineBytes } = tables, lines = columnCount * components;
    const scratchBytes = (dimension === 2 ? 1 : 1 + lines) * lineBytes;
    const plan: Record<typeof PLAN[number], number> = {
      ...tables,
      dimension,
      n,
      components,
      pitchBytes: 8 * grid.pitch,
      spectrum: engine.allocate(lines * (dimension === 2 ? lineBytes : modeCount * n * ELEMENT_BYTES)),
      scratch: engine.allocate(engine.threads * scratchBytes),
      scratchBytes,
      zeroRow: engine.allocate(8 * grid.pitch),
      spareRow: engine.allocate(8 * grid.pitch),
      symbol: SYMBOL_KINDS.indexOf(symbol),
      coefficients: engine.allocate(8 * COEFFICIENTS.length),
      matrices: symbol === "matrices" ? engine.allocate(4 * lines * modeCount * components * 16) : 0,
    };
    this.plan = engine.upload(Uint32Array.from(PLAN, (name) => plan[name]));
    this.#engine = engine;
    this.#coefficients = engine.f64(plan.coefficients, COEFFICIENTS.length);
    this.#scale = 1 / (2 * grid.sites); // The transform along x gives twice the spectrum.
  }

  /** out ← F⁻¹ χ A F field. `out` may be `field`. */
  apply(out: Pointer, field: Pointer, coefficients: Coefficients = {}): void {
    const values = { ...coefficients, scale: this.#scale };
    this.#coefficients.set(COEFFICIENTS.map((name) => values[name] ?? 0));
    this.#engine.parallel("spectralFilter", this.plan, out, field);
  }
}
