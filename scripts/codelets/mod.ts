/** The inner loops of assembly/spectral/, as AssemblyScript. The build writes them to build/codelets.ts. */
import { COEFFICIENTS, COLUMN, ELEMENT_BYTES, MODE, PASS, PLAN, SYMBOL_KINDS } from "../../solver/spectral/layout.ts";
import { BUTTERFLIES } from "./butterflies.ts";
import { ROWS } from "./rows.ts";
import { SYMBOLS } from "./symbols.ts";

function record(name: string, fields: readonly string[], type: string): string {
  return `@unmanaged export class ${name} { ${fields.map((field) => `${field}: ${type};`).join(" ")} }`;
}

function offsets(name: string, fields: Record<string, number>): string {
  const constants = Object.entries(fields).map(([field, offset]) => `export const ${field}: usize = ${offset};`);
  return `export namespace ${name} { ${constants.join(" ")} }`;
}

export const CODELETS: string = [
  "// Generated from scripts/codelets/ by scripts/build.ts.",
  `export const ELEMENT_BYTES: usize = ${ELEMENT_BYTES};`,
  `export const enum SymbolKind { ${SYMBOL_KINDS.join(", ")} }`,
  record("Plan", PLAN, "usize"),
  record("Pass", PASS, "usize"),
  record("Coefficients", COEFFICIENTS, "f64"),
  offsets("MODE", MODE),
  offsets("COLUMN", COLUMN),
  ...BUTTERFLIES,
  ...ROWS,
  ...SYMBOLS,
].join("\n\n");
