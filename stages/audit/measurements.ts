/** Times and machines cannot be proved, but what the records say of them must agree. */
import { sameJson } from "../../pipeline/hash.ts";
import type { Finding } from "../../pipeline/sums.ts";
import { follow } from "../../pipeline/task.ts";
import { type Campaign, type Recorded, recordedJobs } from "../campaign.ts";
import type { Time } from "../jobs/measure.ts";
import { type Repetition, timingOf } from "../timing.ts";

/** A job's elapsed time is rounded to this. */
const ELAPSED_RESOLUTION_SECONDS = 1e-3;

function isBorrowedFalsely({ run, repetition, time }: Repetition): boolean {
  const copied = { ...run.measured, fromSearch: true, elapsedSeconds: time.elapsedSeconds };
  return time.fromSearch === true && !(run.params.timed && repetition === 1 && sameJson(time, copied));
}

function outlastsItsJob({ record: { kind, measured } }: Recorded): boolean {
  const { seconds = 0, setupSeconds = 0, fromSearch } = measured as Partial<Time>;
  if (kind === "repeat" && fromSearch) return false;
  return seconds + setupSeconds > measured.elapsedSeconds + ELAPSED_RESOLUTION_SECONDS;
}

/** A host's id hashes its description, so one id has one description. */
function hostFindings(all: readonly Recorded[]): Finding[] {
  return [...Map.groupBy(all, ({ record }) => record.measured.host.id).values()].flatMap(([first, ...rest]) => {
    const other = rest.find(({ record }) => !sameJson(record.measured.host, first.record.measured.host));
    return other ? [{ file: other.job.path, reason: `it describes its machine otherwise than ${first.job.path}` }] : [];
  });
}

export function auditMeasurements(campaign: Campaign): Finding[] {
  const { cells, manifest, store } = campaign, all = recordedJobs(campaign);
  const borrowed = cells.flatMap((cell) => follow(timingOf(cell, manifest.timing), store).value).filter(
    isBorrowedFalsely,
  );
  return [
    ...borrowed.map(({ path }) => ({ file: path, reason: "it claims the search's time, but has another" })),
    ...all.filter(outlastsItsJob).map(({ job }) => ({
      file: job.path,
      reason: "its march took longer than its whole job",
    })),
    ...hostFindings(all),
  ];
}
