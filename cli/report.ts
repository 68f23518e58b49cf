import { join } from "node:path";
import type { Command } from "commander";
import { finish } from "./output.ts";
import { parseFolder } from "./values.ts";

async function run(dir: string, { out, json }: { out?: string; json?: boolean }): Promise<void> {
  const { writeReport } = await import("../stages/mod.ts");
  const { page, digest, summary } = await writeReport(dir, out && join(out, "report"));
  const lines = [
    summary,
    "",
    `Digest: ${digest ?? "none, as the campaign is unfinished or has changed"}`,
    `Page: ${page}`,
  ];
  finish(true, json, { page, digest }, () => lines.join("\n"));
}

export function addReport(program: Command): void {
  program.command("report")
    .description("make a campaign's tables and page from its records, without simulating")
    .argument("<dir>", "the campaign's folder")
    .option("--out <dir>", "write report/ under this folder, and leave the campaign as it is", parseFolder)
    .option("--json", "print one JSON object")
    .action(run);
}
