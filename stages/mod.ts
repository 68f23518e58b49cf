/** What the commands that only read a campaign need. */
import type { Table } from "../support/table.ts";
import { openCampaign } from "./campaign.ts";
import { intactReport } from "./report.ts";
import { flatten, tablesOf } from "./tables/mod.ts";

export { writeReport } from "./report.ts";

/** The tables of the usable records in a folder. The digest is null unless the campaign is finished and whole. */
export function loadTables(dir: string): { tables: Table[]; digest: string | null } {
  const campaign = openCampaign(dir), digest = intactReport(campaign)?.digest ?? null;
  return { tables: tablesOf(flatten(campaign)), digest };
}
