/** What the commands that only read a campaign need. */
import type { Table } from "../support/table.ts";
import { openCampaign } from "./campaign.ts";
import { intactReport } from "./report.ts";
import { flatten, tablesOf } from "./tables/mod.ts";

export { writeReport } from "./report.ts";

/** The tables of the usable records in a folder. `finished` is false, and the digest null, if any is not. */
export function loadTables(dir: string): { tables: Table[]; digest: string | null; finished: boolean } {
  const campaign = openCampaign(dir), digest = intactReport(campaign)?.digest ?? null;
  return { tables: tablesOf(flatten(campaign)), digest, finished: digest !== null };
}
