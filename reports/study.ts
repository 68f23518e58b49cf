/** A campaign's results with the verdicts on them: all that tables, figures and the page are made from. */
import type { Table } from "../support/table.ts";
import { judge, type Judged } from "./claims/verdicts.ts";
import { withDatabase } from "./database.ts";
import { matches, Results, type Row } from "./results.ts";

export interface Study {
  results: Results;
  claims: Judged[];
}

export async function study(tables: readonly Table[]): Promise<Study> {
  const results = await withDatabase(tables, (ask) => new Results(ask));
  return { results, claims: judge(results) };
}

/** The claims about a column of a query, in rows that have the given values. */
export function claimsOn({ claims }: Study, query: string, column: string, where: Row = {}): Judged[] {
  return claims.filter((claim) => claim.query === query && claim.column === column && matches(claim.where, where));
}
