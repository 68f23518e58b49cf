/** What the queries gave. Every number of ours in the report is read from here, by a lookup that is also plain SQL. */
import type { Value } from "../support/table.ts";
import type { Ask } from "./database.ts";
import { QUERIES } from "./queries/mod.ts";

export type Row = Readonly<Record<string, Value>>;

/** The address of one number: a column of a query, in the row that has the given values. */
export interface Lookup {
  query: string;
  column: string;
  where: Row;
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

/** The clause that picks a lookup's row. */
export function sqlFrom({ query, where }: Lookup): string {
  const tests = Object.keys(where).sort().map((column) =>
    `${column} ${where[column] === null ? "IS" : "="} ${sqlLiteral(where[column])}`
  );
  return `FROM ${query}${tests.length > 0 ? " WHERE " : ""}${tests.join(" AND ")}`;
}

export function sqlOf(lookup: Lookup): string {
  return `SELECT ${lookup.column} ${sqlFrom(lookup)}`;
}

export class Results {
  readonly #rows: Map<string, Row[]> = new Map();

  /** Runs every query, leaving each as a table in the database. */
  constructor(ask: Ask) {
    const keep = (name: string, sql: string): void => {
      const { columns, rows } = ask(sql);
      this.#rows.set(name, rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]]))));
    };
    for (const [name, sql] of Object.entries(QUERIES)) keep(name, `CREATE TABLE ${name} AS\n${sql}; FROM ${name}`);
    for (const name of SHOWN_TABLES) keep(name, `FROM ${name} ORDER BY ALL`);
  }

  rows(query: string, where: Row = {}): Row[] {
    return this.#rows.get(query)!.filter((row) => matches(row, where));
  }

  /** The value; or, where a run gave none, the reason in the row's `missing`; or null if it was not run. */
  value({ query, column, where }: Lookup): Value {
    const [row] = this.rows(query, where);
    return row?.[column] ?? row?.missing ?? null;
  }

  /** The paths of the records that a value comes from. */
  records({ query, where }: Lookup): string[] {
    const [row] = this.rows(query, where);
    return [...new Set(String(row?.records ?? row?.record ?? "").split(" "))].filter((path) => path !== "");
  }
}
