/** Relations between results that no single one shows. */
import type { Finding } from "../../pipeline/sums.ts";
import { follow } from "../../pipeline/task.ts";
import type { Campaign } from "../campaign.ts";
import type { Cell } from "../cells.ts";
import type { MarchResult } from "../jobs/march.ts";
import { searchOf } from "../search.ts";

const ROUNDING = 1e-9;

/**
 * A candidate, the explicit endpoint, the analytic velocity and zero are four points whose distances are recorded.
 * These must obey the triangle inequality, which puts a floor under an error that someone has made smaller.
 */
function breaksTriangle(candidate: MarchResult, baseline: MarchResult): boolean {
  const { velocityRms: rms, error, distance } = candidate;
  if (rms === null || baseline.velocityRms === null) return false;
  const analytic = error !== null && baseline.error !== null;
  const least = Math.max(Math.abs(rms - baseline.velocityRms), analytic ? Math.abs(error - baseline.error!) : 0);
  const most = analytic ? error + baseline.error! : rms + baseline.velocityRms;
  const between = distance ?? least, slack = ROUNDING * baseline.velocityRms;
  return between < least - slack || between > most + slack;
}

function cellFindings(cell: Cell, { store }: Campaign): Finding[] {
  const impossible = cell.schemes.flatMap((scheme) => {
    const { baseline, marched } = follow(searchOf(cell, scheme), store).value;
    return marched.filter(({ result }) => baseline && breaksTriangle(result, baseline.result));
  });
  const reason = "its error cannot go with its velocity and the baseline's";
  return impossible.map(({ path }) => ({ file: path, reason }));
}

export function auditBounds(campaign: Campaign): Finding[] {
  return campaign.cells.flatMap((cell) => cellFindings(cell, campaign));
}
