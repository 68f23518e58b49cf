/** Rough costs of marches, for the time left, the dry run and the sharing of memory. No result depends on them. */
import type { Cost } from "../pipeline/executor.ts";
import { memoryBytes, resolveOptions } from "../solver/options.ts";
import type { SchemeName } from "../solver/types.ts";
import { explicitOf, type MarchOptions, sitesOf } from "./flow.ts";

const PROCESS_BYTES = 150e6;
const OVERHEAD_SECONDS = 0.005;
const CONTROLLED_STEPS = 20;

/** A periodic two-dimensional site's nanoseconds for one unit of work, and the work of a typical step. */
const RATES: Record<SchemeName, { nanoseconds: number; workPerStep: number }> = {
  "explicit": { nanoseconds: 1, workPerStep: 1 },
  "picard": { nanoseconds: 4, workPerStep: 200 },
  "macro": { nanoseconds: 6, workPerStep: 8 },
  "mg": { nanoseconds: 8, workPerStep: 100 },
  "mg-aa": { nanoseconds: 10, workPerStep: 100 },
  "gsell": { nanoseconds: 8, workPerStep: 100 },
  "full-symbol": { nanoseconds: 40, workPerStep: 16 },
  "frozen": { nanoseconds: 200, workPerStep: 8 },
  "adaptive": { nanoseconds: 200, workPerStep: 8 },
  "fast": { nanoseconds: 15, workPerStep: 10 },
};
const CASE_FACTORS = { tgv2d: 1, tgv3d: 3, cavity: 1 };

export function horizonOf(options: Omit<MarchOptions, "scheme">): number {
  return options.horizon ?? resolveOptions(explicitOf(options)).horizon;
}

/** Throws an `InputError` for options that the solver would refuse. */
export function costOf(options: MarchOptions, knownWork?: number): Cost {
  const { nanoseconds, workPerStep } = RATES[options.scheme], sites = sitesOf(options);
  const steps = options.scheme === "explicit" ? horizonOf(options) : options.steps ?? CONTROLLED_STEPS;
  const work = knownWork ?? Math.min(steps * workPerStep, options.maxWork ?? Infinity);
  const referenceBytes = 2 * 3 * 8 * sites;
  return {
    seconds: OVERHEAD_SECONDS + 1e-9 * nanoseconds * CASE_FACTORS[options.case] * sites * work,
    memoryBytes: PROCESS_BYTES + memoryBytes(options) + referenceBytes,
  };
}
