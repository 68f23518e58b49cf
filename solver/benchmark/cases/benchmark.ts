import type { Dimension } from "../../lattice.ts";

/** One moment field that is a sum of products: value(x, y, z) = Σ amplitude · fx[x] · fy[y] · fz[z]. */
export type Separable = readonly { amplitude: number; factors: readonly Float64Array[] }[];

/** One of the paper's test problems (its section 4.1). */
export interface Benchmark {
  dimension: Dimension;
  /** Closed by walls and driven by a lid, or periodic. */
  walls: boolean;
  /** The horizon is this many thousandths of n², rounded half up. */
  horizonPerMille: number;
  maxIterations: number;
  minIterations: number;
  /** The initial pressure and velocity components. */
  initial(n: number, speed: number): Separable[];
  /** Whether the initial velocity keeps its shape as it decays, which gives an analytic velocity at any time. */
  analytic: boolean;
}

/** Adds `scale` times the row (y, z) of a separable field to `out`. */
export function addRow(out: Float64Array, field: Separable, scale: number, y: number, z: number): void {
  for (const { amplitude, factors: [fx, fy, fz] } of field) {
    const weight = scale * amplitude * fy[y] * (fz?.[z] ?? 1);
    for (let x = 0; x < fx.length; x++) out[x] += weight * fx[x];
  }
}
