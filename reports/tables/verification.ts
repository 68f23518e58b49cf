/** Tables 1 to 3: the protocol, the order in time, and the cavity's error floors. */
import { PUBLISHED } from "../claims/published.ts";
import { caseLabel, NOT_RUN, schemeLabel, show, significant } from "../format.ts";
import type { Row } from "../results.ts";
import { claimsOn, type Study } from "../study.ts";
import { BLANK, type Cell, type Column, keysOf, label, measured, pick, type Sheet } from "./sheet.ts";

export function protocolTable({ results }: Study): Sheet {
  const columns = {
    grids: "cells",
    horizons: "end time",
    step_counts: "S",
    brackets: "brackets",
    tolerances: "ε",
    max_iterations: "K_max",
  };
  const rows = PUBLISHED.protocol.flatMap((paper) => {
    const ours = results.rows("protocol", { case_name: paper.case_name });
    return (ours.length > 0 ? ours : [undefined]).map((row, i) => [
      label(caseLabel(paper.case_name)),
      ...Object.keys(columns).map((column): Cell => ({
        ...(row ? label(row[column]) : { value: null, text: NOT_RUN }),
        lookup: row && { query: "protocol", column, where: pick(row, ["case_name", "grids"]) },
        published: i === 0 ? paper[column] : undefined,
      })),
    ]);
  });
  return {
    name: "table1-protocol",
    title: "Table 1. Benchmarks and candidates",
    caption: "The cells that were searched, with the step counts S and tolerances ε tried. Δt is the end time over S.",
    columns: ["case", ...Object.values(columns)].map((name) => ({ label: name, words: true })),
    blocks: [{ rows }],
  };
}

/** One case's half of Table 2: the paper's own test, or else the first that the campaign has. */
function orderRows(study: Study, case_name: string): Cell[][] {
  const query = "temporal_order";
  const test = (row: Row): Row => pick(row, ["case_name", "n", "re", "horizon", "scheme"]);
  const paper = test(claimsOn(study, query, "difference", { case_name })[0].where);
  const [ours] = [...study.results.rows(query, paper), ...study.results.rows(query, { case_name, scheme: "macro" })];
  const where = ours ? test(ours) : paper;
  return keysOf(study, { query, column: "difference", where }, ["dt"]).reverse().map(({ dt }) => [
    label(`${show(dt)}, ${show(Number(dt) / 2)}`),
    measured(study, { query, column: "difference", where: { ...where, dt } }, significant(5)),
    measured(study, { query, column: "component_difference", where: { ...where, dt } }, significant(5)),
    measured(study, { query, column: "observed_order", where: { ...where, dt } }, significant(4)),
  ]);
}

export function orderTable(study: Study): Sheet {
  const cases = ["tgv2d", "tgv3d"];
  const halves = cases.map((name) => orderRows(study, name));
  const columns = (group: string): Column[] => [
    { label: "Δt, Δt/2", group },
    { label: "D_i", group },
    { label: "per component", group, ours: true },
    { label: "p_i", group },
  ];
  const rows = Array.from(
    { length: Math.max(...halves.map((half) => half.length)) },
    (_, i) => halves.flatMap((half) => half[i] ?? [BLANK, BLANK, BLANK, BLANK]),
  );
  return {
    name: "table2-order",
    title: "Table 2. Order in time",
    caption: "D_i is the RMS of the change in the velocity vector when Δt is halved, in lattice units, and p_i the " +
      "observed order. The added column divides D_i by the root of the number of components.",
    columns: cases.map(caseLabel).flatMap(columns),
    blocks: [{ rows }],
  };
}

export function floorTable(study: Study): Sheet {
  const schemes = ["picard", "frozen", "adaptive"];
  const floors = { query: "error_floors", column: "error_floor", where: {} };
  const rows = keysOf(study, floors, ["n", "re"]).map((cell) => [
    label(cell.n),
    label(cell.re),
    ...schemes.map((scheme) => measured(study, { ...floors, where: { ...cell, scheme } }, significant(3))),
  ]);
  return {
    name: "table3-error-floors",
    title: "Table 3. Error floors of the cavity",
    caption: "The least E_u that each scheme reaches: the RMS distance from the explicit endpoint, over the lid speed.",
    columns: ["N", "Re", ...schemes.map(schemeLabel)].map((name) => ({ label: name })),
    blocks: [{ rows }],
  };
}
