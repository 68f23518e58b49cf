/** A typed table: the form in which a campaign's records reach SQL. */
export interface Table {
  name: string;
  columns: readonly Column[];
  rows: readonly (readonly Value[])[];
}

export interface Column {
  name: string;
  type: "VARCHAR" | "DOUBLE" | "INTEGER" | "BOOLEAN";
}

export type Value = string | number | boolean | null;
