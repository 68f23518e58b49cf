/** DuckDB over a campaign's tables. It takes seconds to start, so a process keeps one and reopens it. */
import { fileURLToPath } from "node:url";
import { createDuckDB, type DuckDBBindings, NODE_RUNTIME, VoidLogger } from "@duckdb/duckdb-wasm/blocking";
import { stringify } from "csv-stringify/sync";
import type { Table, Value } from "../support/table.ts";

/** What a statement gives. */
export interface Answer {
  columns: string[];
  rows: Value[][];
}

/** Runs SQL. The database is in memory, and can reach no file, extension or host. */
export type Ask = (sql: string) => Answer;

const CSV_DIALECT = String.raw`AUTO_DETECT false, HEADER false, ESCAPE '"', NEW_LINE '\n', ALLOW_QUOTED_NULLS false`;

let instance: Promise<DuckDBBindings> | undefined;

async function start(): Promise<DuckDBBindings> {
  const bundle = (name: string): { mainModule: string; mainWorker: string } => ({
    mainModule: fileURLToPath(new URL(`duckdb-${name}.wasm`, import.meta.resolve("@duckdb/duckdb-wasm/blocking"))),
    mainWorker: "",
  });
  const duckdb = await createDuckDB({ mvp: bundle("mvp"), eh: bundle("eh") }, new VoidLogger(), NODE_RUNTIME);
  return duckdb.instantiate(() => {});
}

function wholeNumber(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** An Arrow value as a plain one. Dates become ISO text, and lists and structs JSON. */
function plain(value: unknown, type: string): Value {
  if (value === null || value === undefined) return null;
  if (/^(Date|Timestamp)/.test(type)) return new Date(Number(value)).toJSON();
  if (typeof value === "bigint") return wholeNumber(value);
  if (typeof value !== "object") return value as Value;
  return JSON.stringify(value, (_, inner: unknown) => typeof inner === "bigint" ? wholeNumber(inner) : inner);
}

/** Tables go in as CSV, the one route on which every double keeps its bits. */
function load(duckdb: DuckDBBindings, ask: Ask, { name, columns, rows }: Table): void {
  ask(`CREATE TABLE "${name}" (${columns.map((column) => `"${column.name}" ${column.type}`).join(", ")})`);
  if (rows.length === 0) return;
  const file = `${name}.csv`;
  duckdb.registerFileText(file, stringify(rows as Value[][], { quoted_string: true, cast: { boolean: String } }));
  ask(`COPY "${name}" FROM '${file}' (${CSV_DIALECT})`);
  duckdb.dropFile(file);
}

/** Calls `work` on a new database that holds `tables`, and those that `derive` makes from them. */
export async function withDatabase<Result>(
  tables: readonly Table[],
  work: (ask: Ask) => Result,
  derive: (ask: Ask) => Table[] = () => [],
): Promise<Result> {
  const duckdb = await (instance ??= start());
  duckdb.open({ query: { castDecimalToDouble: true } });
  const connection = duckdb.connect();
  const ask: Ask = (sql) => {
    const result = connection.query(sql);
    const { fields } = result.schema;
    const columns = fields.map((field, i) => [...result.getChildAt(i)!].map((cell) => plain(cell, String(field.type))));
    return {
      columns: fields.map((field) => field.name),
      rows: Array.from({ length: result.numRows }, (_, row) => columns.map((column) => column[row])),
    };
  };
  try {
    ask("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; SET temp_directory = ''");
    for (const table of tables) load(duckdb, ask, table);
    for (const table of derive(ask)) load(duckdb, ask, table);
    ask("SET enable_external_access = false; SET lock_configuration = true");
    return work(ask);
  } finally {
    connection.close();
  }
}
