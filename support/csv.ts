import { stringify } from "csv-stringify/sync";
import type { Value } from "./table.ts";

/** What a spreadsheet would run as a formula, also after leading blanks and in full-width characters. */
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function asText(text: string): string {
  return FORMULA.test(text) && !NUMERAL.test(text) ? `'${text}` : text;
}

/** CSV with LF line ends. Numbers keep every bit, null is empty, and text that looks like a formula gets a `'`. */
export function formatCsv(rows: readonly (readonly Value[])[]): string {
  return stringify(rows as Value[][], { quoted_match: /[;\t\r]/, cast: { string: asText, boolean: String } });
}
