/** The host's side of assembly/navier-stokes/residual.ts, which states the equation. */
import type { Domain } from "../domain/domain.ts";
import { hasTrueWalls } from "../domain/geometry.ts";
import type { Partition } from "../domain/partition.ts";
import type { Handle } from "../runtime/workspace.ts";
import { shareStrips } from "./strips.ts";

/** The terms of the source s = force + h − a m, and the weight of the quadratic part. */
export interface Terms {
  /** Three components. */
  force: readonly number[];
  /** The coefficient a of the momentum rows, and of the pressure row. The pressure row has h only if its a is not 0. */
  momentumReaction: number;
  pressureReaction: number;
  history?: Handle;
  /** 0 leaves Stokes flow. */
  inertia: number;
}

export interface ResidualSums {
  /** The Euclidean norm, with the pressure row weighed by 1/3. */
  norm: number;
  /** y·r in the metric diag(−1/3, 1, 1, 1), under which I − K is symmetric. */
  withIterate: number;
}

const COEFFICIENTS = 16;

/** The residual r(m) of the discrete Navier–Stokes equation on a domain, with whatever drives its pieces hold. */
export class Residual {
  readonly #sites: Partition;
  readonly #hasTrueWalls: boolean;
  readonly #coefficients: Handle;
  readonly #views: Float64Array[] = [];

  /** Collective. */
  constructor(domain: Domain) {
    const { sites, geometry } = domain;
    this.#sites = sites;
    this.#hasTrueWalls = hasTrueWalls(geometry);
    if (this.#hasTrueWalls) shareStrips(domain);
    this.#coefficients = sites.workspace.name((engine) => {
      const address = engine.reserve(8 * COEFFICIENTS);
      this.#views.push(engine.f64(address, COEFFICIENTS));
      return address;
    });
  }

  /** Collective. out ← r(m) in f64 or, given a scale, that multiple of it in f32. */
  evaluate(out: Handle, m: Handle, terms: Terms, singleScale: number = 0): ResidualSums {
    const sites = this.#sites, { force, momentumReaction: a, pressureReaction, history, inertia } = terms;
    const values = [inertia, singleScale, Number(history !== undefined), Number(this.#hasTrueWalls), 0, ...force];
    values.push(Number(pressureReaction !== 0), 1, 1, 1, pressureReaction, a, a, a);
    for (const view of this.#views) view.set(values);
    sites.exchange(m, 32);
    if (history !== undefined) sites.exchange(history, 32);
    sites.run("flowResidual", this.#coefficients, out, m, history ?? 0);
    const [squares, withIterate] = sites.sums(2);
    return { norm: Math.sqrt(squares), withIterate };
  }
}
