/** Relations between results that no single one shows. */
import type { Finding } from "../../pipeline/sums.ts";
import { BENCHMARKS, viscousDecay } from "../../solver/benchmark/cases/mod.ts";
import { OPERATING_NU } from "../../solver/lattice.ts";
import { type Campaign, recordedJobs } from "../campaign.ts";
import { speedOf } from "../flow.ts";
import { MARCH, type Marched } from "../jobs/march.ts";
import { listedResult, releaseOf } from "../releases.ts";

const ROUNDING = 1e-9;
/** The square of a smaller velocity is lost from an RMS. */
const UNDERFLOW = 1e-150;

/** True if no triangle has these sides, to within rounding at their own size or at `scale`. */
function breaksTriangle(a: number, b: number, c: number, scale: number): boolean {
  const slack = ROUNDING * Math.max(a, b, scale) + UNDERFLOW;
  return c < Math.abs(a - b) - slack || c > a + b + slack;
}

/** The RMS of the analytic velocity at the end. At the start it is U / √2 in 2D, and U / 2 in 3D. */
function analyticRms({ params: { options }, result }: Marched): number | undefined {
  const { analytic, dimension } = BENCHMARKS[options.case];
  const { n, nu = OPERATING_NU, referenceDecay = dimension } = options;
  const initial = speedOf(options) * (dimension === 2 ? Math.SQRT1_2 : 0.5);
  return analytic ? initial * viscousDecay(referenceDecay, n, nu, result.horizon) : undefined;
}

/**
 * A march's velocity, its explicit reference, the analytic velocity and zero are four points whose distances are
 * known. These must obey the triangle inequality, which puts a floor under an error that someone has made smaller.
 */
function distanceProblem(march: Marched, baselines: readonly Marched[]): string | undefined {
  const { velocityRms: rms, error, distance, reference, checksum } = march.result, analytic = analyticRms(march);
  if (rms === null) return undefined;
  if (analytic === undefined ? error !== null : error === null || breaksTriangle(rms, analytic, error, analytic)) {
    return "its error cannot go with its velocity and the analytic one";
  }
  if (distance === null) return undefined;
  if (baselines.length === 0) return "its reference is the endpoint of no explicit march in the campaign";
  const impossible = (distance === 0) !== (checksum === reference) || baselines.some((baseline) => {
    const { velocityRms: scale, error: baselineError } = baseline.result;
    const sameAnalytic = error !== null && baselineError !== null && analyticRms(baseline) === analytic;
    return breaksTriangle(rms, scale!, distance, scale!) ||
      (sameAnalytic && breaksTriangle(error, baselineError, distance, scale!));
  });
  return impossible ? "its error cannot go with its velocity and the baseline's" : undefined;
}

export function auditBounds(campaign: Campaign): Finding[] {
  const marches = recordedJobs(campaign).filter(({ job }) => job.kind === MARCH.name)
    .map(({ job, record }) => ({ ...job, result: record.result, measured: record.measured }) as Marched);
  const explicit = marches.filter(({ params }) => params.options.scheme === "explicit");
  const baselines = Map.groupBy(explicit, ({ result }) => result.checksum);
  return marches.flatMap((march) => {
    const reason = distanceProblem(march, baselines.get(march.result.reference) ?? []);
    return reason ? [{ file: march.path, reason }] : [];
  });
}

/** A job has one result under one release's code. Where that is known, a record must have it. */
export function auditListedResults(campaign: Campaign): Finding[] {
  const release = releaseOf(campaign.header.code);
  if (!release) return [];
  const reason = `its result is not the one that release ${release.name} gives for this job`;
  return recordedJobs(campaign).filter(({ record }) => listedResult(record) === "other")
    .map(({ job }) => ({ file: job.path, reason }));
}
