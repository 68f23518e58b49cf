/** When a value of ours agrees with a published one. The rule comes from the kind of claim alone. */
import type { Kind } from "./published.ts";

/** Half a unit in the last printed digit: how far rounding may have moved a published number. */
function rounding(published: string): number {
  const [mantissa, exponent = "0"] = published.split("e");
  return Number(`5e${Number(exponent) - (mantissa.split(".")[1] ?? "").length - 1}`);
}

export function printedDigits(published: string): number {
  return published.split("e")[0].replace(".", "").replace(/^0+/, "").length;
}

export function isTiming({ rule }: Kind): boolean {
  return rule === "time" || rule === "speed-up" || rule === "trend";
}

/** Whether `value` agrees with the number `published`, for a kind that does not depend on the machine. */
export function agrees({ rule, tolerance = 0 }: Kind, value: number, published: string): boolean {
  const target = Number(published);
  if (rule === "at-most") return value <= tolerance * target;
  if (rule === "at-least") return value >= tolerance * target;
  const distance = Math.abs(value - target);
  if (distance <= rounding(published)) return true;
  if (rule === "absolute") return distance <= tolerance;
  if (rule === "relative") return distance <= tolerance * Math.abs(target);
  return rule === "logarithm" && Math.abs(Math.log(target) / Math.log(value) - 1) <= tolerance;
}

/** The rule in words. */
export function toleranceText({ rule, tolerance = 0 }: Kind): string {
  const percent = `${Math.round(100 * tolerance)}%`;
  return {
    digits: "rounds to the printed value",
    absolute: `within ${tolerance}`,
    relative: `within ${percent}`,
    logarithm: `1 / ln ρ within ${percent}`,
    "at-most": tolerance === 1 ? "no more than the bound" : `no more than ${tolerance} times the printed value`,
    "at-least": "no less than the bound",
    same: "the same outcome",
    time: "trend only: growth with N",
    "speed-up": `trend only: growth with N, ranking and break-even, where the paper's values are over ${percent} apart`,
    trend: "trend only: the same answer",
  }[rule];
}
