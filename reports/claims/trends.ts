/** Timings differ between machines, so only their order is judged: in N, among schemes, and against break-even. */
import type { Value } from "../../support/table.ts";
import { matches } from "../results.ts";
import { type Claim, PUBLISHED } from "./published.ts";

export interface Trend {
  text: string;
  holds: boolean;
}

export type Measured = Claim & { value: Value };

interface Pair {
  value: Value;
  published: string;
}

/** The sign of a − b in the paper, 0 if too close to call, and here. */
function orders(a: Measured, b: Pair): { there: number; here: number } {
  const [x, y] = [Number(a.published), Number(b.published)];
  const tied = Math.max(x, y) <= (1 + PUBLISHED.kinds[a.kind].tolerance!) * Math.min(x, y);
  return { there: tied ? 0 : Math.sign(x - y), here: Math.sign(Number(a.value) - Number(b.value)) };
}

/** The timings that differ from `claim` in the column `free` alone. */
function neighbours(claim: Measured, timed: readonly Measured[], free: string): Measured[] {
  const { [free]: own, ...fixed } = claim.where;
  if (own === undefined) return [];
  return timed.filter((other) =>
    other !== claim && other.query === claim.query && other.column === claim.column && matches(other.where, fixed)
  );
}

function compared(words: readonly [less: string, more: string], here: number, there: number): Trend[] {
  if (there === 0) return [];
  const holds = here === there;
  return [{ text: `${words[Number(here > 0)]}, ${holds ? "as published" : "unlike the paper"}`, holds }];
}

/** Against the next coarser grid that was timed, or else the next finer. */
function growth(claim: Measured, timed: readonly Measured[]): Trend[] {
  const size = (timing: Measured): number => Number(timing.where.n);
  const others = neighbours(claim, timed, "n").sort((a, b) => size(a) - size(b));
  const other = others.findLast((candidate) => size(candidate) < size(claim)) ?? others[0];
  if (!other) return [];
  const [coarse, fine] = size(other) < size(claim) ? [other, claim] : [claim, other];
  const { here, there } = orders(fine, coarse);
  const span = `from N = ${size(coarse)} to ${size(fine)}`;
  return compared([`falls ${span}`, `grows ${span}`], here, there);
}

function ranking(claim: Measured, timed: readonly Measured[]): Trend[] {
  const pairs = neighbours(claim, timed, "scheme").map((other) => orders(claim, other));
  if (pairs.every(({ there }) => there === 0)) return [];
  const holds = pairs.every(({ here, there }) => there === 0 || here === there);
  const place = 1 + pairs.filter(({ here, there }) => here < 0 && there !== 0).length;
  return [{ text: `ranks ${place} of ${pairs.length + 1}, ${holds ? "as published" : "in another order"}`, holds }];
}

function breakEven(claim: Measured): Trend[] {
  const { here, there } = orders(claim, { value: 1, published: "1" });
  return compared(["a loss", "a gain"], here, there);
}

/** The trends that a timing takes part in. `timed` holds every claim with a time both here and in the paper. */
export function trendsOf(claim: Measured, timed: readonly Measured[]): Trend[] {
  const { rule } = PUBLISHED.kinds[claim.kind];
  if (rule === "time") return growth(claim, timed);
  if (rule === "speed-up") return [...breakEven(claim), ...growth(claim, timed), ...ranking(claim, timed)];
  const holds = claim.value === claim.published;
  return [{ text: holds ? "holds here too" : "does not hold here", holds }];
}
