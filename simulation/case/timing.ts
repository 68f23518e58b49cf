/** When a run ends, and when it is read. */
import { at, InputError } from "../../support/errors.ts";
import { formatQuantity, tidy } from "../units.ts";
import type { Drive } from "./drive.ts";
import { refuseKeys } from "./keys.ts";
import type { CaseSpec } from "./schema.ts";
import type { Timing } from "./types.ts";

const DEFAULT_ACCURACY = { steady: 1e-6, transient: 1e-3 };
const DEFAULT_OUTPUTS = 10;
const MAX_TIMES = 10_000;
/** The most times that the longest period may repeat before all sines are in step again. */
const MAX_REPEATS = 100;

type Transient = Extract<Timing, { kind: "transient" }>;

/** The multiples of `interval` up to `end`. */
function multiples(interval: number, end: number, key: string): number[] {
  const count = Math.floor(tidy(end / interval));
  if (count > MAX_TIMES) {
    throw new InputError(`${key} gives ${count} times, and the limit is ${MAX_TIMES}. Make it longer.`);
  }
  return Array.from({ length: count }, (_, i) => tidy((i + 1) * interval));
}

/** In order and finishing with `end`. Times that differ only by rounding count once. */
function schedule(times: readonly number[], end: number): number[] {
  const sorted = [...times, end].sort((a, b) => a - b);
  return sorted.filter((time, i) => time <= end && (i + 1 === sorted.length || sorted[i + 1] - time > 1e-12 * end));
}

function transientTiming({ run, output }: CaseSpec, end: number): Transient {
  const late = output.times?.find((time) => time > end);
  if (late !== undefined) {
    const [time, last] = [late, end].map((value) => formatQuantity(value, "time"));
    throw new InputError(
      run.periodic
        ? `the time ${time} is past the end of the period, ${last}. Remove it.`
        : `the time ${time} is past the end of the run, ${last}. Remove it, or raise run.end.`,
    );
  }
  const every = output.every ?? (output.times ? end : end / DEFAULT_OUTPUTS);
  const before = (times: number[]): number[] => times.filter((time) => time < end);
  const outputTimes = schedule(before([...output.times ?? [], ...multiples(every, end, "every")]), end);
  const samples = multiples(output.sample_every ?? end, end, "sample_every")
    .filter((time) => time < end && !outputTimes.some((other) => Math.abs(other - time) <= 1e-12 * end));
  const sampleTimes = [...outputTimes, ...samples].sort((a, b) => a - b);
  return { kind: "transient", accuracy: run.accuracy ?? DEFAULT_ACCURACY.transient, end, outputTimes, sampleTimes };
}

/** The shortest time after which all the drives repeat. */
function commonPeriod(drives: readonly Drive[]): number {
  const periods = drives.flatMap((drive) => drive.kind === "sine" ? [drive.period] : []);
  if (periods.length === 0) throw new InputError('no drive repeats. Give one of type = "sine", or remove this key.');
  const longest = Math.max(...periods),
    isWhole = (count: number): boolean => Math.abs(count - Math.round(count)) < 1e-9;
  for (let repeats = 1; repeats <= MAX_REPEATS; repeats++) {
    if (periods.every((period) => isWhole(repeats * longest / period))) return tidy(repeats * longest);
  }
  throw new InputError(
    `the periods ${periods.map((period) => formatQuantity(period, "time", 8)).join(" and ")} are not in step again ` +
      `within ${MAX_REPEATS} of the longest. Give frequencies in a simple ratio, or remove this key.`,
  );
}

export function readTiming(spec: CaseSpec, drives: readonly Drive[]): Timing {
  const { end, accuracy, periodic } = spec.run;
  if (periodic) {
    const period = at("run.periodic", () => commonPeriod(drives));
    if (end !== undefined && end < tidy(3 * period)) {
      throw new InputError(
        "run.end: a periodic state takes at least two periods to show and a third to report, " +
          `${formatQuantity(3 * period, "time")} in all. Raise the limit, or remove it.`,
      );
    }
    return { ...at("output", () => transientTiming(spec, period)), periodic: { period, limit: end ?? null } };
  }
  if (end !== undefined) return at("output", () => transientTiming(spec, end));
  const advice = 'needs a transient run. Give an end time: [run] end = "1 s".';
  at("output", () => refuseKeys(spec.output, ["every", "times", "sample_every"], advice));
  return { kind: "steady", accuracy: accuracy ?? DEFAULT_ACCURACY.steady };
}
