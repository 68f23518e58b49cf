/** The claims that differ, gathered under their explanations. */
import { type Explanation, PUBLISHED } from "./published.ts";
import type { Judged } from "./verdicts.ts";

export interface Finding extends Explanation {
  /** "refuted": a suspected disagreement whose claims were all run, and none differs. */
  status: "confirmed" | "refuted" | "not run";
  claims: Judged[];
}

export const UNEXPLAINED: Explanation = {
  id: "unexplained",
  title: "No known cause",
  text:
    "These lie outside the tolerance of their kind, and nothing that the paper leaves open is known to explain them.",
};

/** Each explanation that some claim needs, and each suspected disagreement whatever came of it. */
export function findings(judged: readonly Judged[]): Finding[] {
  const differing = judged.filter((claim) => claim.verdict === "differs");
  return [...PUBLISHED.explanations, UNEXPLAINED].flatMap((explanation): Finding[] => {
    const claims = differing.filter((claim) => (claim.reason ?? UNEXPLAINED) === explanation);
    if (claims.length > 0) return [{ ...explanation, status: "confirmed", claims }];
    if (!explanation.suspected) return [];
    const open = judged.some((claim) => claim.explanation === explanation.id && claim.verdict === "not run");
    return [{ ...explanation, status: open ? "not run" : "refuted", claims }];
  });
}
