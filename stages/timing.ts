/** Stage 4, finalist timing. One task times a cell's baseline and all its finalists, so they share a machine. */
import { basename } from "node:path";
import type { JobRecord } from "../pipeline/store.ts";
import { type Protocol, recordPath, type Stage } from "../pipeline/task.ts";
import { publishedRatio } from "./budgets.ts";
import { baselineOf, type Cell, withReadings } from "./cells.ts";
import { horizonOf } from "./costs.ts";
import { flowTags, sitesOf } from "./flow.ts";
import { need } from "./jobs/kind.ts";
import type { Marched } from "./jobs/march.ts";
import type { Time } from "./jobs/measure.ts";
import { REPEAT } from "./jobs/repeat.ts";
import type { Manifest } from "./manifest.ts";
import { schemeName } from "./readings.ts";
import { searchOf } from "./search.ts";

/** A minimum is doubtful if no other repetition comes this close to it, or if the processor was this much elsewhere. */
const SPREAD_LIMIT = 0.15;
const CPU_SHARE_LIMIT = 0.9;

export interface Repetition {
  path: string;
  run: Marched;
  repetition: number;
  position: number;
  time: Time & JobRecord["measured"];
}

/**
 * Rounds of all finalists, forwards and backwards in turn, with the baseline spread evenly from first to last:
 * E a b b a a b b a E. A steady drift of the machine then favours none of them.
 */
export function balancedOrder<Run>(baseline: Run, finalists: readonly Run[], timing: Manifest["timing"]): Run[] {
  const { explicitRepetitions: explicit, schemeRepetitions: rounds } = timing;
  const gaps = Array.from({ length: explicit }, (_, i) => Math.round(i * rounds / Math.max(1, explicit - 1)));
  return Array.from({ length: rounds + 1 }, (_, round) => [
    ...gaps.filter((gap) => gap === round).map(() => baseline),
    ...(round === rounds ? [] : round % 2 === 0 ? finalists : finalists.toReversed()),
  ]).flat();
}

/**
 * Whether a gate's finalist is left untimed. It must be long, and its S_work must be below the published ratio: the
 * claim is then beyond any machine, and no time could change that verdict.
 */
function staysUntimed(cell: Cell, gate: string, { params, result }: Marched, timing: Manifest["timing"]): boolean {
  const { flow } = cell, published = publishedRatio(cell, params.options.scheme, gate);
  const isLong = result.work * sitesOf(flow) >= (timing.untimedFrom ?? Infinity);
  return isLong && typeof published === "number" && published > horizonOf(flow) / result.work;
}

/** The finalists to time in a cell, under every reading, each with its scheme's name in paths. */
function* finalistsOf(literal: Cell, timing: Manifest["timing"]): Protocol<Map<Marched, string>> {
  const finalists = new Map<Marched, string>();
  for (const cell of withReadings([literal])) {
    for (const scheme of cell.schemes) {
      const search = yield* searchOf(cell, scheme);
      for (const { name } of search.complete ? cell.gates : []) {
        const finalist = search.finalists.get(name);
        if (!finalist || staysUntimed(cell, name, finalist, timing)) continue;
        finalists.set(finalist, schemeName(scheme, cell.reading));
      }
    }
  }
  return finalists;
}

/** The repetitions of a cell that have their records. */
export function* timingOf(cell: Cell, timing: Manifest["timing"]): Protocol<Repetition[]> {
  const baseline = yield* baselineOf(cell), finalists = yield* finalistsOf(cell, timing);
  if (baseline?.result.outcome !== "converged") return [];

  const order = balancedOrder(baseline, [...finalists.keys()], timing), repetitions: Repetition[] = [];
  for (const [i, run] of order.entries()) {
    const { path: source, kind, params, result: { checksum, work } } = run;
    const position = i + 1, repetition = order.slice(0, position).filter((other) => other === run).length;
    const name = `${finalists.get(run) ?? "explicit"}-${basename(source, ".json")}-${repetition}`;
    const done = yield* need(REPEAT, recordPath(`timing/${cell.name}`, name), {
      options: { ...params.options, maxWork: undefined },
      ...{ checksum: checksum!, work, repetition, position },
      reuse: params.timed && repetition === 1 ? { path: source, kind, params } : undefined,
    });
    if (done) {
      repetitions.push({ path: done.path, run, repetition, position, time: done.measured as Repetition["time"] });
    }
  }
  return repetitions;
}

/** Why the least time of one run's repetitions may not be what an idle machine would give. */
export function doubtsOf(repetitions: readonly Repetition[]): string[] {
  const [best, next] = repetitions.map(({ time }) => time).sort((a, b) => a.seconds - b.seconds);
  const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;
  const spread = next ? next.seconds / best.seconds - 1 : 0;
  return [
    spread > SPREAD_LIMIT && `the next best repetition took ${percent(spread)} longer than the best`,
    best.cpuShare < CPU_SHARE_LIMIT && `the best repetition had ${percent(best.cpuShare)} of a core`,
    best.load > best.host.cores + 0.5 && `the load was ${best.load} on ${best.host.cores} cores`,
  ].filter((doubt) => doubt !== false);
}

export function timingStage(cells: readonly Cell[], { timing }: Manifest): Stage {
  return {
    name: "timing",
    tasks: cells.map((cell) => ({
      name: `timing/${cell.name}`,
      tags: { ...flowTags(cell.flow, ["explicit", ...cell.schemes]), series: cell.series },
      exclusive: true,
      jobs: () => timingOf(cell, timing),
    })),
  };
}
