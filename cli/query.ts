import { type Command, Option } from "commander";
import { InputError } from "../support/errors.ts";
import { formatColumns } from "../support/format.ts";
import type { Value } from "../support/table.ts";
import { printable } from "../support/text.ts";

type Format = "table" | "csv" | "json";

/** A value for a terminal, on one line and with no control character left to act on it. */
function cellText(value: Value): string {
  return printable(String(value ?? "NULL")).replaceAll("\n", "\\n");
}

async function formatted(columns: string[], rows: Value[][], format: Format): Promise<string> {
  if (format === "table") return formatColumns([columns, ...rows].map((row) => row.map(cellText)));
  if (format === "csv") return (await import("../support/csv.ts")).formatCsv([columns, ...rows]).slice(0, -1);
  const repeated = columns.find((column, i) => columns.indexOf(column) < i);
  if (repeated) throw new InputError(`Two columns are named ${repeated}, and JSON would lose one. Rename one with AS.`);
  return JSON.stringify({
    columns,
    rows: rows.map((row) => Object.fromEntries(row.map((cell, i) => [columns[i], cell]))),
  });
}

async function run(dir: string, sql: string, { format, json }: { format: Format; json?: boolean }): Promise<void> {
  if (sql.trim() === "") throw new InputError('The query is empty. Try "SHOW TABLES".');
  const { tables, digest } = (await import("../stages/mod.ts")).loadTables(dir);
  if (digest === null) {
    console.error("warning: the campaign is unfinished or has changed; only its usable records are loaded");
  }
  const { columns, rows } = await (await import("../reports/query.ts")).runQuery(tables, sql);
  console.log("%s", await formatted(columns, rows, json ? "json" : format));
}

export function addQuery(program: Command): void {
  program.command("query")
    .description("run an SQL query (DuckDB) on a campaign's records")
    .argument("<dir>", "the campaign's folder")
    .argument("<sql>", 'the query: try "SHOW TABLES", "DESCRIBE runs" or "FROM claims"')
    .addOption(
      new Option("--format <name>", "how to print the rows").choices(["table", "csv", "json"]).default("table"),
    )
    .option("--json", "the same as --format json")
    .action(run);
}
