/** Tables 4 to 6: ratios of the explicit march's time to each scheme's. */
import { asTiming, schemeLabel } from "../format.ts";
import type { Row } from "../results.ts";
import type { Study } from "../study.ts";
import { type Cell, type Column, keysOf, label, measured, pick, type Sheet } from "./sheet.ts";

/** The columns that pick a row of `ratios` or of `margins`. */
export const RATIO_KEYS = ["case_name", "n", "re", "gate", "scheme"];

const EXPLICIT: Column = { label: "explicit (s)" };

function schemeColumns(schemes: readonly string[], group?: string): Column[] {
  return schemes.map((scheme) => ({ label: schemeLabel(scheme), ours: scheme === "fast", group }));
}

function explicitSeconds(study: Study, cell: Row): Cell {
  const where = pick(cell, ["case_name", "n", "re"]);
  return measured(study, { query: "baselines", column: "seconds", where }, asTiming);
}

export function ratioCell(study: Study, where: Row, column = "ratio"): Cell {
  return measured(study, { query: "ratios", column, where }, asTiming);
}

function ratioCells(study: Study, cell: Row, schemes: readonly string[]): Cell[] {
  return schemes.map((scheme) => ratioCell(study, { ...cell, scheme }));
}

/** The cells that the paper or the campaign has under `where`. */
function cellsOf(study: Study, where: Row, keys: readonly string[]): Row[] {
  return keysOf(study, { query: "ratios", column: "ratio", where }, keys).map((row) => ({ ...where, ...row }));
}

export function periodic2dTable(study: Study): Sheet {
  const schemes = ["mg", "mg-aa", "gsell", "macro", "fast"];
  const blocks = [{ gate: "matched", re: 1 }, { gate: "matched", re: 100 }, { gate: "1%", re: 1 }].map((block) => ({
    title: `${block.gate} gate, Re ${block.re}`,
    rows: cellsOf(study, { case_name: "tgv2d", ...block }, ["n"]).map((cell) => [
      label(cell.n),
      explicitSeconds(study, cell),
      ...ratioCells(study, cell, schemes),
    ]),
  }));
  return {
    name: "table4-tgv2d",
    title: "Table 4. The 2D Taylor–Green vortex",
    caption: "S_wall, the explicit march's time over the scheme's. Above 1 is a gain.",
    columns: [{ label: "N" }, EXPLICIT, ...schemeColumns(schemes)],
    blocks,
  };
}

export function periodic3dTable(study: Study): Sheet {
  const schemes = ["picard", "macro", "fast"];
  const blocks = ["matched", "1%", "0.1%"].map((gate) => ({
    title: `${gate} gate`,
    rows: cellsOf(study, { case_name: "tgv3d", gate }, ["n"]).map((cell) => [
      label(cell.n),
      explicitSeconds(study, { ...cell, re: 1 }),
      ...[1, 100].flatMap((re) => ratioCells(study, { ...cell, re }, schemes)),
    ]),
  }));
  return {
    name: "table5-tgv3d",
    title: "Table 5. The 3D Taylor–Green vortex",
    caption:
      "S_wall on the D3Q19 lattice. The paper gives the 0.1% gate in its text, and has no cell at N = 32, Re 100.",
    columns: [
      { label: "N" },
      { ...EXPLICIT, group: "Re 1" },
      ...schemeColumns(schemes, "Re 1"),
      ...schemeColumns(schemes, "Re 100"),
    ],
    blocks,
  };
}

export function cavityTable(study: Study): Sheet {
  const [schemes, group] = [["picard", "frozen", "adaptive"], "set-up included"];
  const blocks = ["1%", "0.1%"].map((gate) => ({
    title: `${gate} gate`,
    rows: cellsOf(study, { case_name: "cavity", gate }, ["re", "n"]).map((cell) => [
      label(cell.n),
      label(cell.re),
      explicitSeconds(study, cell),
      ...ratioCells(study, cell, schemes),
      ...["frozen", "adaptive", "fast"].map((scheme) => ratioCell(study, { ...cell, scheme }, "ratio_with_setup")),
    ]),
  }));
  return {
    name: "table6-cavity",
    title: "Table 6. The lid-driven cavity",
    caption:
      "S_march leaves out the first assembly and factorisation, as the paper does. The added columns count all " +
      "set-up, on both sides.",
    columns: [
      { label: "N" },
      { label: "Re" },
      EXPLICIT,
      ...schemeColumns(schemes, "S_march"),
      ...schemeColumns(["frozen", "adaptive", "fast"], group).map((column) => ({ ...column, ours: true })),
    ],
    blocks,
  };
}
