/** The times that matter in a case, in seconds. */
import { type Drive, driveAt, driveBreaks } from "../case/drive.ts";
import { conditionsOf, drivesOf, drivesOfFace } from "../case/drives.ts";
import type { FlowCase } from "../case/types.ts";

/** Times that differ by less than this share of the run are one time, rounded. */
const SAME_TIME = 1e-12;
const STEPS_A_PERIOD = 4;
const SAMPLES_A_PERIOD = 32;

export interface StopSi {
  time: number;
  /** A drive has a kink or a jump there. */
  isBreak?: boolean;
  jump: boolean;
  /** The sample time that is read here. */
  sample?: number;
}

function periodsOf(flowCase: FlowCase): number[] {
  return drivesOf(flowCase).flatMap((drive) => drive.kind === "sine" ? [drive.period] : []);
}

/** A quarter of the shortest period. */
export function longestStep(flowCase: FlowCase): number {
  return Math.min(...periodsOf(flowCase)) / STEPS_A_PERIOD;
}

/** Every sample time, jump and kink, in order. Of two that all but coincide, a jump keeps its exact time. */
export function stopsOf(flowCase: FlowCase): StopSi[] {
  const { timing } = flowCase, stops: StopSi[] = [];
  if (timing.kind === "steady") return stops;
  const samples = timing.sampleTimes.map((time): StopSi => ({ time, jump: false, sample: time }));
  const breaks = driveBreaks(drivesOf(flowCase), timing.end).map((stop): StopSi => ({ ...stop, isBreak: true }));
  for (const stop of [...breaks, ...samples].sort((a, b) => a.time - b.time)) {
    const last = stops.at(-1);
    if (!last || stop.time - last.time > SAME_TIME * timing.end) stops.push(stop);
    else Object.assign(last, stop, last.jump ? { time: last.time, jump: true } : {});
  }
  return stops;
}

/** Enough times to see all that the drives do: both sides of each break, and a period of each sinusoid. */
export function driveTimes(flowCase: FlowCase): number[] {
  const { timing } = flowCase;
  if (timing.kind === "steady") return [0];
  const { end } = timing, instant = SAME_TIME * end;
  const breaks = driveBreaks(drivesOf(flowCase), end).flatMap(({ time, jump }) => jump ? [time, time + instant] : time);
  const waves = periodsOf(flowCase).flatMap((period) =>
    Array.from({ length: SAMPLES_A_PERIOD }, (_, i) => Math.min(period, end) * (i + 1) / SAMPLES_A_PERIOD)
  );
  return [end, instant, ...breaks, ...waves];
}

/** For each drive that varies, and each difference of two pressures that does, the time when it is strongest. */
export function peakTimes(flowCase: FlowCase): number[] {
  const times = driveTimes(flowCase), faces = conditionsOf(flowCase), { bodyForce } = flowCase;
  const sampled = (drive: Drive): number[] => times.map((time) => driveAt(drive, time));
  const [first, ...pressures] = faces.filter(({ kind }) => kind === "pressure").flatMap(drivesOfFace).map(sampled);
  const histories = [
    ...pressures.map((values) => values.map((value, i) => value - first[i])),
    ...[...faces.filter(({ kind }) => kind !== "pressure").flatMap(drivesOfFace), ...bodyForce].map(sampled),
  ];
  const peaks = histories.filter((values) => values.some((value) => value !== values[0])).map((values) =>
    times[values.reduce((best, value, i) => Math.abs(value) > Math.abs(values[best]) ? i : best, 0)]
  );
  return peaks.length > 0 ? [...new Set(peaks)] : [times[0]];
}
