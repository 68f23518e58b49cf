/** Two campaigns side by side. Numerical differences, which are findings, are kept apart from timing ones. */
import { sameJson } from "../pipeline/hash.ts";
import type { JobRecord } from "../pipeline/store.ts";
import { statusOf } from "../pipeline/task.ts";
import { formatColumns } from "../support/format.ts";
import { type Agreement, agreementOf, TOLERANCES } from "./agreement.ts";
import { type Campaign, openCampaign } from "./campaign.ts";
import { kindOf } from "./jobs/mod.ts";
import type { MarchParams, MarchResult } from "./jobs/march.ts";
import { isRevised } from "./releases.ts";
import { type AllRows, flatten } from "./tables/mod.ts";

const DIFFERENCES_SHOWN = 20;

type Pair<Value> = [first: Value, second: Value];

export interface CellComparison extends Record<Agreement["level"], number> {
  cell: string;
}

export interface TimingComparison {
  cell: string;
  scheme: string;
  gate: string;
  /** The finalists' records, or the status where there is none. */
  finalists: Pair<string>;
  seconds: Pair<number | null>;
  /** Each is over the explicit time of its own campaign. */
  ratios: Pair<number | null>;
}

export interface Comparison {
  /** The worst agreement of any job that both have; null if they share none. */
  numerical: Agreement["level"] | null;
  sameManifest: boolean;
  sameCode: boolean;
  sameHosts: boolean;
  cells: CellComparison[];
  differences: { record: string; differences: string[] }[];
  /** The number of results that the other campaign has nothing to compare with. */
  unmatched: Pair<number>;
  /** The records that differ and are not compared, since their method was revised between the two campaigns. */
  revised: string[];
  /** The records of each campaign that are corrupt, and so could not be compared. */
  corrupt: Pair<string[]>;
  timings: TimingComparison[];
}

/** The records that hold results, by their paths. */
function resultsOf({ stages, store }: Campaign): Map<string, { cell: string; record: JobRecord }> {
  return new Map(
    stages.flatMap(({ tasks }) => tasks).flatMap((task) =>
      statusOf(task, store).visits.flatMap(({ job, record }) =>
        record && !kindOf(job).restates ? [[job.path, { cell: String(task.tags.cell[0]), record }] as const] : []
      )
    ),
  );
}

function corruptRecords({ stages, store }: Campaign): string[] {
  const visits = stages.flatMap(({ tasks }) => tasks).flatMap((task) => statusOf(task, store).visits);
  return visits.filter(({ state }) => state === "corrupt").map(({ job }) => job.path);
}

/** True if two records answer one question. A limit on the work matters only where it stopped a march. */
function areComparable(pair: Pair<JobRecord>): boolean {
  if (pair.some(({ kind }) => kind !== "march")) return sameJson(pair[0].params, pair[1].params);
  const limited = pair.some(({ result }) => ["cannot-win", "over-budget"].includes((result as MarchResult).outcome));
  const [first, second] = pair.map(({ params }) => {
    const { options } = params as unknown as MarchParams;
    return limited ? options : { ...options, maxWork: undefined };
  });
  return sameJson(first, second);
}

function spansRevision([first, second]: Pair<JobRecord>): boolean {
  return !sameJson(first.code, second.code) && [first, second].some(isRevised);
}

function leastSeconds({ timings }: AllRows, run: unknown): number | null {
  const seconds = timings.filter((row) => row.run === run).map((row) => row.seconds as number);
  return seconds.length > 0 ? Math.min(...seconds) : null;
}

function compareTimings(rows: Pair<AllRows>): TimingComparison[] {
  return rows[0].finalists.flatMap(({ cell, scheme, gate }) => {
    const sides = rows.flatMap((side) => {
      const finalist = side.finalists.find((row) => row.cell === cell && row.scheme === scheme && row.gate === gate);
      if (!finalist) return [];
      const explicit = leastSeconds(side, side.cells.find((row) => row.cell === cell)!.record);
      const seconds = leastSeconds(side, finalist.record);
      return [{
        finalist: finalist.record ?? finalist.status,
        seconds,
        ratio: explicit && seconds && explicit / seconds,
      }];
    });
    if (sides.length < 2) return [];
    const [a, b] = sides;
    const pairs = { finalists: [a.finalist, b.finalist], seconds: [a.seconds, b.seconds], ratios: [a.ratio, b.ratio] };
    return [{ cell, scheme, gate, ...pairs } as TimingComparison];
  });
}

export function compare(firstDir: string, secondDir: string): Comparison {
  const [first, second] = [openCampaign(firstDir), openCampaign(secondDir)];
  const [mine, theirs] = [resultsOf(first), resultsOf(second)], rows: Pair<AllRows> = [flatten(first), flatten(second)];
  const shared = [...mine].flatMap(([path, { cell, record }]) => {
    const other = theirs.get(path)?.record;
    if (!other || !areComparable([record, other])) return [];
    const agreement = agreementOf(record, other);
    return [{ path, cell, ...agreement, revised: agreement.level === "different" && spansRevision([record, other]) }];
  });
  const agreements = shared.filter(({ revised }) => !revised);
  const count = (level: Agreement["level"], among: Agreement[]): number =>
    among.filter((each) => each.level === level).length;
  const hosts = rows.map((side) => side.hosts.map(({ host }) => host).sort());
  return {
    numerical: (["different", "close", "identical"] as const).find((level) => count(level, agreements) > 0) ?? null,
    sameManifest: first.header.manifest === second.header.manifest,
    sameCode: sameJson(first.header.code, second.header.code),
    sameHosts: sameJson(hosts[0], hosts[1]),
    cells: [...Map.groupBy(agreements, ({ cell }) => cell)].map(([cell, own]) => (
      { cell, identical: count("identical", own), close: count("close", own), different: count("different", own) }
    )),
    differences: agreements.filter(({ level }) => level === "different")
      .map(({ path, differences }) => ({ record: path, differences })),
    unmatched: [mine.size - shared.length, theirs.size - shared.length],
    revised: shared.filter(({ revised }) => revised).map(({ path }) => path),
    corrupt: [corruptRecords(first), corruptRecords(second)],
    timings: compareTimings(rows),
  };
}

function describeTimings({ timings, sameHosts }: Comparison): string[] {
  const shown = (value: number | null): string => value === null ? "-" : String(Number(value.toPrecision(3)));
  const rows = timings.filter(({ seconds }) => seconds.some((value) => value !== null)).map((row) => [
    ...[row.cell, row.scheme, row.gate, ...row.seconds.map(shown), ...row.ratios.map(shown)],
    row.finalists[0] === row.finalists[1] ? "" : "the finalists differ",
  ]);
  if (rows.length === 0) return [];
  const heading = ["cell", "scheme", "gate", "first (s)", "second (s)", "first ratio", "second ratio"];
  const machines = sameHosts ? "the same machine" : "different machines";
  return [
    "",
    `Timing, on ${machines}. Each ratio is over its own campaign's explicit time.`,
    formatColumns([heading, ...rows]),
  ];
}

export function describeComparison(comparison: Comparison): string {
  const { numerical, sameManifest, sameCode, cells, differences, unmatched, revised, corrupt } = comparison;
  const verdicts = {
    identical: "The numerical results are identical, bit for bit. Any other difference is one of timing.",
    close: `The numerical results are not identical, but agree (${TOLERANCES}).`,
    different: `The numerical results DIFFER in ${differences.length} jobs.`,
  };
  const counts = cells.map(({ cell, identical, close, different }) => [cell, identical, close, different].map(String));
  return [
    `The manifests ${sameManifest ? "are the same" : "differ"}. The solver code ${
      sameCode ? "is the same" : "differs"
    }.`,
    ...cells.length > 0 ? ["", formatColumns([["cell", "identical", "close", "different"], ...counts])] : [],
    ...differences.slice(0, DIFFERENCES_SHOWN).map((each) => `${each.record}: ${each.differences.join("; ")}`),
    ...describeTimings(comparison),
    "",
    ...unmatched[0] + unmatched[1] > 0
      ? [`${unmatched[0]} results are only in the first, and ${unmatched[1]} only in the second.`]
      : [],
    ...revised.length > 0
      ? [`${revised.length} results were NOT compared: their method was revised between the two campaigns' releases.`]
      : [],
    numerical ? verdicts[numerical] : "The campaigns share no job.",
    ...corrupt.flatMap((paths, i) =>
      paths.length === 0 ? [] : [
        `But ${paths.length} records of the ${i === 0 ? "first" : "second"} are CORRUPT and were not compared, ` +
        `such as ${paths[0]}. Audit that campaign.`,
      ]
    ),
  ].join("\n");
}
