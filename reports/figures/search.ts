/** The candidate search of each cell: error against cost, with the gates. */
import { cellLabel, plural, schemeLabel, show } from "../format.ts";
import type { Results, Row } from "../results.ts";
import { guide, level, position, schemeColours, type Spec } from "./panel.ts";

function settings({ integrator, steps, tol, accuracy }: Row): string {
  if (steps === null) return `accuracy ${show(accuracy)}`;
  return `${integrator ? `${integrator}, ` : ""}S = ${steps}, ε = ${show(tol)}`;
}

function searchPanel(results: Results, candidates: readonly Row[]): Spec[] {
  const { cell } = candidates[0];
  const finished = candidates.filter((row) => Number(row.error_rel) > 0 && Number(row.work) > 0);
  if (finished.length === 0) return [];
  const values = finished.map((row) => ({
    x: Number(Number(row.work).toPrecision(5)),
    y: Number(Number(row.error_rel).toPrecision(3)),
    scheme: schemeLabel(row.scheme),
    run: settings(row),
    wins: row.wins ?? "none",
  }));
  const gates = results.rows("gate_levels", { cell }).filter((row) => Number(row.level) > 0)
    .map((row) => ({ y: Number(Number(row.level).toPrecision(3)), text: String(row.gate) }));
  const explicit = results.rows("baselines", { cell }).map((row) => ({ x: Number(row.horizon) }));
  const colours = schemeColours(finished.map((row) => String(row.scheme)));
  const won = (yes: number, no: number): Spec => ({
    condition: { test: "datum.wins !== 'none'", value: yes },
    value: no,
  });
  const points = {
    mark: { type: "point", filled: true, stroke: "#1c2330" },
    encoding: {
      x: position("x", { title: "Work (fine-grid sweeps)", log: 10 }, [...values, ...explicit].map(({ x }) => x)),
      y: position("y", { title: "Relative error", log: 10 }, [...values, ...gates].map(({ y }) => y)),
      fill: { ...colours, legend: { columns: 3, symbolStrokeWidth: 0 } },
      size: won(80, 30),
      opacity: won(1, 0.6),
      strokeWidth: won(1.2, 0),
      tooltip: [
        { field: "scheme" },
        { field: "run" },
        { field: "x", type: "quantitative", title: "work" },
        { field: "y", type: "quantitative", title: "error", format: ".2e" },
        { field: "wins", title: "finalist under" },
      ],
    },
  };
  const subtitle = `${finished.length} of ${plural(candidates.length, "candidate")} ran to the end`;
  const layer = [
    ...gates.flatMap(({ y, text }) => level(y, text, { align: "left", baseline: "middle", dx: 4, dy: 0 })),
    guide({ type: "rule", opacity: 0.5 }, explicit),
    points,
  ];
  return [{ title: { text: cellLabel(candidates[0]), subtitle }, width: 262, height: 190, data: { values }, layer }];
}

export function searchPanels(results: Results): Spec[] {
  const cells = Map.groupBy(results.rows("candidates"), (row) => row.cell);
  return [...cells.values()].flatMap((candidates) => searchPanel(results, candidates));
}
