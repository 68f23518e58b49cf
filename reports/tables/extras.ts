/** The tables that the paper does not have. */
import { PUBLISHED } from "../claims/published.ts";
import { asSetting, asTiming, cellLabel, type Format, schemeLabel, significant } from "../format.ts";
import type { Row } from "../results.ts";
import { claimsOn, type Study } from "../study.ts";
import { BLANK, type Block, type Cell, type Column, label, measured, pick, type Sheet } from "./sheet.ts";
import { RATIO_KEYS, ratioCell } from "./timing.ts";

const MOST_HEADLINES = 12;

/** The ratios that the paper leads with; or, for a campaign that has none of those cells, its own first ones. */
export function headlineTable(study: Study): Pick<Sheet, "columns" | "blocks"> {
  const paper = PUBLISHED.headlines.map((id) => study.claims.find((claim) => claim.id === id)!);
  const timed = study.results.rows("ratios").filter((row) => row.ratio !== null);
  const besideFast = timed.filter((row) => row.scheme !== "fast");
  const own = (besideFast.length > 0 ? besideFast : timed).slice(0, MOST_HEADLINES);
  const usePaper = own.length === 0 || paper.some((claim) => claim.value !== null);
  const rows = (usePaper ? paper.map((claim) => claim.where) : own).map((row) => {
    const where = pick(row, RATIO_KEYS);
    const { published, ...ours } = ratioCell(study, where);
    const fast = where.scheme === "fast" ? BLANK : ratioCell(study, { ...where, scheme: "fast" });
    const fitting = claimsOn(study, "ratios", "ratio", where).find((claim) => claim.value === ours.value)?.fitting;
    const other = fitting ? { value: fitting.value, text: fitting.shown, lookup: fitting } : BLANK;
    const control = measured(study, { query: "margins", column: "control_ratio", where }, asTiming);
    const labels = [cellLabel(where), where.gate, schemeLabel(where.scheme), published ?? null].map(label);
    return [...labels, ours, other, control, fast];
  });
  const columns: Column[] = [
    ...["cell", "gate", "scheme"].map((name) => ({ label: name, words: true })),
    ...["paper", "here", "other reading", "best control"].map((name) => ({ label: name })),
    { label: "fast", ours: true },
  ];
  // Each of the paper's headlines is of its own scheme for that case, which need not be said.
  const kept = (_: unknown, i: number): boolean =>
    rows.some((row) => row[i] !== BLANK) && !(usePaper && columns[i].label === "scheme");
  return {
    columns: columns.filter(kept),
    blocks: [{ rows: rows.map((row) => row.filter(kept)) }],
  };
}

type Measure = [column: string, label: string, format: Format];

/** A row's values under `measures`. Why it has none is said once, in the first. */
function measures(study: Study, query: string, row: Row, keys: readonly string[], shown: readonly Measure[]): Cell[] {
  return shown.map(([column, , format], i) =>
    row[column] === null && i > 0 ? BLANK : measured(study, { query, column, where: pick(row, keys) }, format)
  );
}

function blocksBy(rows: readonly Row[], title: (row: Row) => string, cells: (row: Row) => Cell[]): Block[] {
  return [...Map.groupBy(rows, title)].map(([name, group]) => ({ title: name, rows: group.map(cells) }));
}

export function finalistTable(study: Study): Sheet {
  const shown: Measure[] = [
    ["ratio", "ratio", asTiming],
    ["ratio_with_setup", "with set-up", asTiming],
    ["work_ratio", "S_work", significant(3)],
    ["steps", "S", asSetting],
    ["tol", "ε", asSetting],
    ["mean_iterations", "iterations a step", significant(3)],
    ["error_rel", "error", significant(2)],
    ["seconds", "march (s)", asTiming],
    ["explicit_seconds", "explicit (s)", asTiming],
  ];
  return {
    name: "finalists",
    title: "Every finalist",
    caption: "The passing candidate of least work, for each cell, gate and scheme. The ratio is S_wall, or S_march " +
      "for the cavity, where fast alone pays for its set-up. S_work counts sweeps and does not depend on the machine.",
    columns: [
      ...["gate", "scheme"].map((name) => ({ label: name, words: true })),
      ...shown.map(([, name]) => ({ label: name })),
    ],
    blocks: blocksBy(study.results.rows("ratios"), cellLabel, (row) => [
      label(row.gate),
      label([schemeLabel(row.scheme), row.integrator ?? []].flat().join(", ")),
      ...measures(study, "ratios", row, RATIO_KEYS, shown),
    ]),
  };
}

export function stabilityTable(study: Study): Sheet {
  const [query, schemes] = ["stability", ["macro", "fast"]];
  const rows = study.results.rows(query);
  const points = Map.groupBy(rows, (row) => [row.n, row.re, row.steps, row.tol].join());
  return {
    name: "stability",
    title: "The stability scan",
    caption: "The 2D vortex at high Re and long steps. A run is stable if every step meets its tolerance within K_max.",
    columns: [
      ...["N", "Re", "S", "Δt", "ε"].map((name) => ({ label: name })),
      ...schemes.map((scheme) => ({ label: schemeLabel(scheme), words: true, ours: scheme === "fast" })),
    ],
    blocks: [{
      rows: [...points.values()].map(([row]) => [
        ...[row.n, row.re, row.steps, row.dt, row.tol].map(label),
        ...schemes.map((scheme) =>
          measured(study, { query, column: "behaviour", where: { ...pick(row, ["n", "re", "steps", "tol"]), scheme } })
        ),
      ]),
    }],
  };
}
