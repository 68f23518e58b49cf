/** A verdict on each of the paper's claims. */
import type { Table } from "../../support/table.ts";
import { asRatio, show, significant } from "../format.ts";
import { type Results, sqlOf } from "../results.ts";
import { type Explanation, isNumeral, PUBLISHED } from "./published.ts";
import { agrees, isTiming, printedDigits, toleranceText } from "./tolerance.ts";
import { type Measured, type Trend, trendsOf } from "./trends.ts";

export const VERDICTS = ["reproduced", "differs", "machine-dependent", "not run"] as const;
export type Verdict = typeof VERDICTS[number];

export interface Judged extends Measured {
  verdict: Verdict;
  /** Our value, to as many digits as the paper prints, and three at least. */
  shown: string;
  trends: Trend[];
  /** Whether all its trends hold; null if it has none. */
  trendHolds: boolean | null;
  /** Why it differs, where that is known. */
  reason?: Explanation;
}

function verdictOn({ kind, value, published }: Measured): Verdict {
  const rules = PUBLISHED.kinds[kind];
  if (value === null || (value === "passes, untimed" && isTiming(rules))) return "not run";
  if (isNumeral(published) !== (typeof value === "number")) return "differs";
  if (isTiming(rules)) return "machine-dependent";
  return (typeof value === "number" ? agrees(rules, value, published) : value === published) ? "reproduced" : "differs";
}

function shownValue({ kind, value, published, column }: Measured): string {
  if (kind === "ratio" || column === "ratio") return show(value, asRatio);
  return show(value, Number.isInteger(value) ? String : significant(Math.max(3, printedDigits(published))));
}

function reasonFor({ value, explanation }: Measured): Explanation | undefined {
  const id = value === "over budget" ? "over-budget" : explanation;
  return PUBLISHED.explanations.find((candidate) => candidate.id === id);
}

export function judge(results: Results): Judged[] {
  const measured = PUBLISHED.claims.map((claim) => ({ ...claim, value: results.value(claim) }));
  const timed = measured.filter((claim) => verdictOn(claim) === "machine-dependent");
  return measured.map((claim) => {
    const verdict = verdictOn(claim);
    const trends = verdict === "machine-dependent" ? trendsOf(claim, timed) : [];
    const trendHolds = trends.length > 0 ? trends.every((trend) => trend.holds) : null;
    const reason = verdict === "differs" ? reasonFor(claim) : undefined;
    return { ...claim, verdict, shown: shownValue(claim), trends, trendHolds, reason };
  });
}

export function countVerdicts(claims: readonly Judged[]): Record<Verdict, number> {
  const counts = VERDICTS.map((verdict) => [verdict, claims.filter((claim) => claim.verdict === verdict).length]);
  return Object.fromEntries(counts);
}

/** The verdicts as the SQL table `claims`, which is also claims.csv. */
export function claimsTable(claims: readonly Judged[]): Table {
  const columns: [name: string, type: "VARCHAR" | "DOUBLE" | "BOOLEAN", (claim: Judged) => Measured["value"]][] = [
    ["id", "VARCHAR", (claim) => claim.id],
    ["place", "VARCHAR", (claim) => claim.place],
    ["claim", "VARCHAR", (claim) => claim.text],
    ["kind", "VARCHAR", (claim) => claim.kind],
    ["tolerance", "VARCHAR", (claim) => toleranceText(PUBLISHED.kinds[claim.kind])],
    ["published", "VARCHAR", (claim) => claim.published],
    ["measured", "VARCHAR", (claim) => claim.value === null ? null : claim.shown],
    ["value", "DOUBLE", (claim) => typeof claim.value === "number" ? claim.value : null],
    ["verdict", "VARCHAR", (claim) => claim.verdict],
    ["trend", "VARCHAR", (claim) => claim.trends.map((trend) => trend.text).join("; ") || null],
    ["trend_holds", "BOOLEAN", (claim) => claim.trendHolds],
    ["explanation", "VARCHAR", (claim) => claim.reason?.title ?? null],
    ["sql", "VARCHAR", sqlOf],
  ];
  return {
    name: "claims",
    columns: columns.map(([name, type]) => ({ name, type })),
    rows: claims.map((claim) => columns.map(([, , read]) => read(claim))),
  };
}
