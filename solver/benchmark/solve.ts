import { createHash } from "node:crypto";
import { addRow } from "./cases/benchmark.ts";
import { BENCHMARKS, viscousDecay } from "./cases/mod.ts";
import { failureAt } from "./failure.ts";
import { resolveOptions } from "./options.ts";
import { Problem, type Settings } from "./problem.ts";
import { Engine, type Pointer } from "../runtime/engine.ts";
import { SCHEME_TABLE } from "./schemes.ts";
import type { SolveOptions, SolveResult } from "./types.ts";

type Endpoint = Pick<SolveResult, "velocityRms" | "probe" | "error" | "checksum" | "velocity">;

const NO_ENDPOINT: Endpoint = { velocityRms: null, probe: null, error: null, checksum: null, velocity: null };

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** The RMS distance of the velocity from the decayed initial one, for a case that has such a solution. */
function analyticError(velocity: Float64Array[], settings: Settings): number | null {
  const { case: name, n, nu, speed, horizon, referenceDecay } = settings;
  const { initial, analytic } = BENCHMARKS[name];
  if (!analytic) return null;
  const [, ...exact] = initial(n, speed), scale = -viscousDecay(referenceDecay, n, nu, horizon);
  const difference = new Float64Array(n);
  let sum = 0;
  velocity.forEach((component, axis) => {
    for (let row = 0; row * n < component.length; row++) {
      difference.set(component.subarray(row * n, (row + 1) * n));
      addRow(difference, exact[axis], scale, row % n, Math.floor(row / n));
      sum += sumOfSquares(difference);
    }
  });
  return Math.sqrt(sum / velocity[0].length);
}

/** What is reported of the final moments, or null if they are not finite. */
function endpoint({ grid, settings }: Problem, moments: Pointer, probe?: readonly number[]): Endpoint | null {
  const velocity = Array.from({ length: grid.dimension }, (_, axis) => grid.readMoment(moments, axis + 1));
  const velocityRms = Math.sqrt(velocity.reduce((sum, component) => sum + sumOfSquares(component), 0) / grid.sites);
  if (!Number.isFinite(velocityRms)) return null;
  const hash = createHash("sha256");
  for (const component of velocity) hash.update(new Uint8Array(component.buffer));
  const site = probe?.slice(0, grid.dimension).reduceRight((index, coordinate) => index * grid.n + coordinate);
  return {
    velocityRms,
    probe: site === undefined ? null : velocity.map((component) => component[site]),
    error: analyticError(velocity, settings),
    checksum: hash.digest("hex"),
    velocity,
  };
}

/**
 * Runs one benchmark case with one scheme. A march that diverges is a result, with its `failure`; options that cannot
 * be used throw an `InputError`.
 *
 * ```ts
 * const { converged, error } = await solve({ case: "tgv2d", n: 64, re: 1, scheme: "macro", steps: 16, tol: 1e-8 });
 * ```
 */
export async function solve(options: SolveOptions): Promise<SolveResult> {
  const settings = resolveOptions(options);
  return await Engine.with(options.threads ?? 1, (engine): SolveResult => {
    const began = performance.now();
    const problem = new Problem(engine, settings, options.onProgress);
    const march = SCHEME_TABLE[settings.scheme].prepare(problem);
    const prepared = performance.now();
    const { failure, moments, ...counts } = march();
    const ended = performance.now();

    const end = failure ? null : endpoint(problem, moments, options.probe);
    return {
      converged: end !== null,
      failure: end ? null : failure ?? failureAt(counts.iterations.length, "diverged"),
      horizon: settings.horizon,
      ...counts,
      ...end ?? NO_ENDPOINT,
      seconds: (ended - prepared) / 1000,
      setupSeconds: (prepared - began) / 1000,
    };
  });
}
