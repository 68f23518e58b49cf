/** What the queries gave. Every number of ours in the report is read from here, by a lookup that is also plain SQL. */
import type { Value } from "../support/table.ts";
import type { Ask } from "./database.ts";
import { ACROSS_READINGS, PER_READING, UNDER_READING } from "./queries/mod.ts";

export type Row = Readonly<Record<string, Value>>;

/** The address of one number: a column of a query, in the row that has the given values. */
export interface Lookup {
  query: string;
  column: string;
  where: Row;
  /** The reading that the query is run under. Default: the literal one. */
  reading?: string;
}

/** The tables of records that the page shows as they are. */
const SHOWN_TABLES = ["campaign", "choices", "stages", "hosts", "checks", "warnings", "pictures"];

export function matches(row: Row, where: Row): boolean {
  return Object.entries(where).every(([column, value]) => row[column] === value);
}

function sqlLiteral(value: Value): string {
  if (typeof value === "string") return `'${value.replaceAll("'", "''")}'`;
  // DuckDB reads a plain decimal as DECIMAL, and a long one then casts to a neighbouring double.
  return typeof value === "number" && String(value).length > 15 ? value.toExponential() : String(value);
}

/** The SQL schema that holds the queries under a reading. The manifest allows only letters, digits and hyphens. */
function schemaOf(reading: string): string {
  return `under_${reading.replaceAll("-", "_")}`;
}

function tableName(query: string, reading?: string): string {
  return reading === undefined ? query : `${schemaOf(reading)}.${query}`;
}

/** The clause that picks a lookup's row. */
export function sqlFrom({ query, where, reading }: Lookup): string {
  const tests = Object.keys(where).sort().map((column) =>
    `${column} ${where[column] === null ? "IS" : "="} ${sqlLiteral(where[column])}`
  );
  return `FROM ${tableName(query, reading)}${tests.length > 0 ? " WHERE " : ""}${tests.join(" AND ")}`;
}

export function sqlOf(lookup: Lookup): string {
  return `SELECT ${lookup.column} ${sqlFrom(lookup)}`;
}

export class Results {
  /** The rows of `readings`, in the manifest's order. */
  readonly readings: readonly Row[];
  readonly #rows: Map<string, Row[]> = new Map();
  readonly #ask: Ask;

  /** Runs every query, leaving each as a table in the database, and again in a schema for each other reading. */
  constructor(ask: Ask) {
    this.#ask = ask;
    this.readings = this.#keep("readings", "FROM readings ORDER BY position");
    this.#create(PER_READING);
    ask("CREATE TABLE reading_ratios AS SELECT ''::VARCHAR AS reading, * FROM ratios LIMIT 0");
    for (const { reading } of this.readings) this.#createUnder(String(reading));
    this.#create(ACROSS_READINGS);
    for (const name of SHOWN_TABLES) this.#keep(name, `FROM ${name} ORDER BY ALL`);
  }

  #keep(table: string, sql: string): Row[] {
    const { columns, rows } = this.#ask(sql);
    this.#rows.set(table, rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]]))));
    return this.#rows.get(table)!;
  }

  #create(queries: Readonly<Record<string, string>>, reading?: string): void {
    for (const [name, sql] of Object.entries(queries)) {
      const table = tableName(name, reading);
      this.#keep(table, `CREATE TABLE ${table} AS\n${sql}; FROM ${table}`);
    }
  }

  /** Only the queries that read a table which the reading changes are run again. */
  #createUnder(reading: string): void {
    const schema = schemaOf(reading), changed = new Set(["runs", "finalists"]);
    this.#ask(`CREATE SCHEMA ${schema}; SET search_path = '${schema},main'; SET VARIABLE reading = '${reading}'`);
    this.#ask(UNDER_READING);
    for (const [name, sql] of Object.entries(PER_READING)) {
      if (![...sql.matchAll(/\b(?:FROM|JOIN)\s+(\w+)/g)].some(([, table]) => changed.has(table))) continue;
      changed.add(name);
      this.#create({ [name]: sql }, reading);
    }
    this.#ask(`INSERT INTO reading_ratios SELECT '${reading}', * FROM ratios
      SEMI JOIN (FROM reading_finalists WHERE reading = '${reading}') USING (cell, scheme, gate);
      RESET search_path; RESET VARIABLE reading`);
  }

  /** A reading that was not run, or that does not bear on the query, has no rows. */
  rows(query: string, where: Row = {}, reading?: string): Row[] {
    const rows = reading === undefined ? this.#rows.get(query)! : this.#rows.get(tableName(query, reading)) ?? [];
    return rows.filter((row) => matches(row, where));
  }

  /** The value; or, where a run gave none, the reason in the row's `missing`; or null if it was not run. */
  value({ query, column, where, reading }: Lookup): Value {
    const [row] = this.rows(query, where, reading);
    return row?.[column] ?? row?.missing ?? null;
  }

  /** The paths of the records that a value comes from. */
  records({ query, where, reading }: Lookup): string[] {
    const [row] = this.rows(query, where, reading);
    return [...new Set(String(row?.records ?? "").split(" "))].filter((path) => path !== "");
  }
}
