/** Stage 1, verify order: temporal self-convergence, and agreement with Picard's fixed point (section 4.2). */
import { type Check, type Protocol, recordPath, type Stage } from "../pipeline/task.ts";
import { log } from "../solver/math.ts";
import { cellName, flowTags } from "./flow.ts";
import { jobName, type Placed, tasksOf } from "./grids.ts";
import { jobOf, need } from "./jobs/kind.ts";
import { FIXED_POINT, type FixedPointParams, valueOf } from "./jobs/probes.ts";
import { REFINEMENT, type RefinementParams, type RefinementResult } from "./jobs/refinement.ts";
import type { Manifest } from "./manifest.ts";

/** p_i = log₂(D_i / D_i+1) for each level, where both differences exist. */
export function observedOrders({ levels }: RefinementResult): (number | null)[] {
  return levels.map(({ difference }, i) => {
    const finer = levels[i + 1]?.difference;
    return difference && finer ? log(difference / finer) / Math.LN2 : null;
  });
}

function refinements({ checks }: Manifest): (Placed<RefinementParams> & Pick<Check, "lower" | "upper">)[] {
  return checks.order.map(({ levels, lower, upper, ...options }) => {
    const task = `order/${cellName(options)}/${options.scheme}`;
    const job = jobOf(REFINEMENT, recordPath(task, jobName({ ...options, levels })), { options, levels });
    return { task, tags: flowTags(options, [options.scheme]), job, lower, upper };
  });
}

function fixedPoints({ checks }: Manifest): (Placed<FixedPointParams> & Pick<Check, "upper">)[] {
  return checks.fixedPoint.flatMap(({ schemes, upper, ...settings }) =>
    schemes.map((scheme) => {
      const task = `order/${cellName(settings)}/${scheme}`;
      const job = jobOf(FIXED_POINT, recordPath(task, `fixed-point-${jobName(settings)}`), { ...settings, scheme });
      return { task, tags: flowTags(settings, [scheme]), job, upper };
    })
  );
}

function* checksOf(manifest: Manifest): Protocol<Check[]> {
  const checks: Check[] = [];
  for (const { job: { path, params }, lower, upper } of refinements(manifest)) {
    const done = yield* need(REFINEMENT, path, params), { options } = params;
    for (const [i, value] of (done ? observedOrders(done.result).slice(0, -2) : []).entries()) {
      const quantity = `the observed order p_${i} of ${options.scheme} on ${cellName(options)}`;
      checks.push({ record: path, quantity, value, lower, upper });
    }
  }
  for (const { job: { path, params }, upper } of fixedPoints(manifest)) {
    const done = yield* need(FIXED_POINT, path, params);
    const quantity = `the relative distance of ${params.scheme} from Picard's fixed point on ${cellName(params)}`;
    if (done) {
      checks.push({ record: path, quantity, value: valueOf(done.result, "relative_difference"), lower: null, upper });
    }
  }
  return checks;
}

export function orderStage(manifest: Manifest): Stage {
  return {
    name: "order",
    tasks: tasksOf([...refinements(manifest), ...fixedPoints(manifest)]),
    checks: () => checksOf(manifest),
  };
}
