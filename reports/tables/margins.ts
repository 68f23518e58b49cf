/** The paper's scheme and `fast` against the strongest control. */
import { asTiming, cellLabel, type Format, schemeLabel, significant } from "../format.ts";
import type { Study } from "../study.ts";
import { label, measured, pick, type Sheet } from "./sheet.ts";
import { RATIO_KEYS } from "./timing.ts";

const OVER_CONTROL = "times faster than it";
const OVER_SCHEME = "fast over the paper's scheme";

const MEASURES: [column: string, group: string, label: string, format: Format][] = [
  ["control_ratio", "the strongest control", "ratio", asTiming],
  ["margin", OVER_CONTROL, "the paper's scheme", asTiming],
  ["work_margin", OVER_CONTROL, "in sweeps", significant(3)],
  ["fast_margin", OVER_CONTROL, "fast", asTiming],
  ["fast_gain", OVER_SCHEME, "in all", asTiming],
  ["solver_gain", OVER_SCHEME, "with BDF2", asTiming],
  ["integrator_gain", OVER_SCHEME, "by its integrator", asTiming],
  ["integrator_work_gain", OVER_SCHEME, "that in sweeps", significant(3)],
];

export function marginTable(study: Study): Sheet {
  const timed = study.results.rows("margins").filter((row) =>
    row.margin !== null || row.fast_gain !== null || row.fast_margin !== null
  );
  const rows = timed.map((row) => [
    label(cellLabel(row)),
    label(row.gate),
    label(row.control && [schemeLabel(row.control), row.control_reading ?? []].flat().join(", ")),
    ...MEASURES.map(([column, , , format]) =>
      measured(study, { query: "margins", column, where: pick(row, RATIO_KEYS) }, format)
    ),
  ]);
  return {
    name: "margins",
    title: "Against the strongest control",
    caption: "The paper's scheme is macro, or adaptive on the cavity. The strongest control is the fastest of Picard " +
      "and the multigrid schemes, under any reading that keeps the flow and the gate. The gain of fast is the product " +
      "of what it gains with the paper's BDF2 and what its fourth-order integrator adds.",
    columns: [
      { label: "cell", words: true },
      { label: "gate", words: true },
      { label: "scheme, reading", group: MEASURES[0][1], words: true },
      ...MEASURES.map(([, group, name]) => ({ label: name, group })),
    ],
    blocks: [{ rows }],
  };
}
