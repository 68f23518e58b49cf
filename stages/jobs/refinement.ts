/** Temporal self-convergence: the same march at halved steps, and the differences D_i between them (section 4.2). */
import { z } from "zod";
import { type MarchOptions, rmsDistance } from "../flow.ts";
import type { JobKind } from "./kind.ts";
import { acceptedResiduals, largest } from "./march.ts";
import { march } from "./measure.ts";

export interface RefinementParams {
  /** The coarsest march. */
  options: MarchOptions & Required<Pick<MarchOptions, "steps" | "horizon" | "tol">>;
  levels: number;
}

const size = z.number().nonnegative().nullable();
const refinementResult = z.strictObject({
  /** `difference` is from the next level. It is null for the last, and where a march failed. */
  levels: z.array(z.strictObject({ difference: size, minResidual: size, maxResidual: size, finalResidual: size })),
});
export type RefinementResult = z.infer<typeof refinementResult>;

function marches({ options, levels }: RefinementParams): MarchOptions[] {
  return Array.from({ length: levels }, (_, level) => ({ ...options, steps: options.steps * (1 << level) }));
}

export const REFINEMENT: JobKind<RefinementParams, RefinementResult> = {
  name: "refinement",
  result: refinementResult,
  marches,

  async run(params, { onProgress }) {
    const levels: RefinementResult["levels"] = [];
    let coarser: Float64Array[] | null = null;
    for (const [level, options] of marches(params).entries()) {
      const solved = await march(options, (fraction) => onProgress((level + fraction) / params.levels));
      if (coarser && solved.velocity) levels[level - 1].difference = rmsDistance(coarser, solved.velocity);
      const accepted = acceptedResiduals(solved), sorted = accepted.toSorted((a, b) => a - b);
      levels.push({
        difference: null,
        minResidual: sorted[0] ?? null,
        maxResidual: largest(accepted),
        finalResidual: accepted.at(-1) ?? null,
      });
      coarser = solved.velocity;
    }
    return { result: { levels } };
  },

  problemOf({ options: { tol }, levels }, result) {
    if (result.levels.length !== levels) return `it has ${result.levels.length} levels, not ${levels}`;
    const loose = result.levels.find(({ maxResidual }) => maxResidual !== null && maxResidual > tol);
    return loose && `it accepted a residual of ${loose.maxResidual}, over its tolerance of ${tol}`;
  },

  essentials: ({ levels }) =>
    levels.map(({ difference }, i) => ({ name: `D_${i}`, value: difference, tolerance: 1e-3 })),
};
