/** Figures 2 to 4: ratios and iteration counts against the grid size. */
import type { Row } from "../results.ts";
import type { Study } from "../study.ts";
import { type Axis, type Figure, level, type Panel, panel, type Point, pointsOf, type Spec } from "./panel.ts";

const GRID: Axis = { title: "N (sites along an axis)", log: 2 };
const ITERATIONS: Axis = { title: "Inner iterations a step", log: 10 };

export function ratioPoints(study: Study, where: Row, variant: string, x = "n"): Point[] {
  return pointsOf(study, { query: "ratios", column: "ratio", where }, x, variant);
}

/** The fastest control under any reading, where the campaign ran other readings. */
export function strongestPoints(study: Study, where: Row, variant: string, x = "n"): Point[] {
  if (study.results.readings.length === 0) return [];
  const points = pointsOf(study, { query: "margins", column: "control_ratio", where }, x, variant);
  return points.map((point) => ({ ...point, scheme: "strongest" }));
}

export function ratioPanel(title: string, points: Point[], { guides = [], ...others }: Partial<Panel> = {}): Spec {
  const y: Axis = { title: "Explicit time / scheme time", log: 10 };
  return panel({ title, x: GRID, y, points, guides: [...guides, ...level(1, "break-even")], ...others });
}

function ofMacroAndFast(points: readonly Point[]): Point[] {
  return points.filter(({ scheme }) => scheme === "macro" || scheme === "fast");
}

export function periodicFigure(study: Study): Figure {
  const series = (gate: string, re: number): Point[] =>
    ratioPoints(study, { case_name: "tgv2d", gate, re }, `${gate}, Re ${re}`);
  return {
    name: "figure2-periodic",
    title: "Figure 2. The 2D vortex",
    caption:
      "S_wall against the grid size, from Table 4. A point is absent where no candidate passes, or none within " +
      "its budget. The curves are the literal reading's, but for the strongest control's.",
    queries: ["ratios", "margins"],
    panels: [
      ratioPanel(
        "(a) Under each gate",
        ofMacroAndFast([...series("matched", 1), ...series("1%", 1), ...series("matched", 100)]),
      ),
      ratioPanel("(b) Against the multigrid controls: 1% gate, Re 1", [
        ...series("1%", 1),
        ...strongestPoints(study, { case_name: "tgv2d", gate: "1%", re: 1 }, "1%, Re 1"),
      ]),
    ],
  };
}

export function transferFigure(study: Study): Figure {
  const series = (case_name: string, re: number): Point[] =>
    ratioPoints(study, { case_name, gate: "1%", re }, `${case_name.slice(-2).toUpperCase()}, Re ${re}`);
  const iterations = [1, 100].flatMap((re) => {
    const where = { case_name: "tgv3d", gate: "1%", re };
    return pointsOf(study, { query: "ratios", column: "mean_iterations", where }, "n", `Re ${re}`);
  });
  return {
    name: "figure3-transfer",
    title: "Figure 3. From two dimensions to three",
    caption:
      "S_wall and the finalists' iterations under the 1% gate. The paper's counts are those that its text gives.",
    queries: ["ratios"],
    panels: [
      ratioPanel(
        "(a) 2D and 3D under the 1% gate",
        ofMacroAndFast([...series("tgv2d", 1), ...series("tgv3d", 1), ...series("tgv3d", 100)]),
      ),
      panel({ title: "(b) Iterations in 3D", x: GRID, y: ITERATIONS, points: iterations }),
    ],
  };
}

export function cavityFigure(study: Study): Figure {
  const query = "controlled_steps";
  const ratios = [10, 100].flatMap((re) => ratioPoints(study, { case_name: "cavity", gate: "1%", re }, `Re ${re}`));
  const series = (where: Row, variant: string): Point[] =>
    pointsOf(study, { query, column: "mean_iterations", where }, "n", variant);
  const iterations = [
    ...[10, 100].flatMap((re) => series({ experiment: "controlled-step", re }, `Re ${re}`)),
    ...series({ experiment: "uncapped-step", re: 10 }, "cap lifted, Re 10"),
  ];
  const capped = [10, 100].flatMap((re) => {
    const lookup = { query, column: "max_step_iterations", where: { re, behaviour: "reaches the cap" } };
    return pointsOf(study, lookup, "n", `at the cap, Re ${re}`).map((point) => ({ ...point, alone: true }));
  });
  return {
    name: "figure4-cavity",
    title: "Figure 4. The lid-driven cavity",
    caption:
      "(a) S_march under the 1% gate. It leaves out set-up, except for fast. (b) All schemes at one step size; " +
      "one that diverges is absent, and a point at the cap is K_max, not a converged count. Where adaptive never " +
      "refreshes, it coincides with frozen.",
    queries: ["ratios", query],
    panels: [
      ratioPanel("(a) The march under the 1% gate", ratios),
      panel({ title: "(b) Iterations at a controlled Δt", x: GRID, y: ITERATIONS, points: [...iterations, ...capped] }),
    ],
  };
}
