/** A figure as files: its Vega-Lite spec, and the SVG that the spec draws. */
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { CONFIG, type Figure, type Spec } from "./panel.ts";

/** All panels side by side, with their data. */
export function figureSpec({ title, caption, panels }: Figure): Spec {
  const own = Object.fromEntries(["stroke", "fill", "shape", "strokeDash"].map((channel) => [channel, "independent"]));
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: `${title}. ${caption}`,
    config: CONFIG,
    spacing: 30,
    resolve: { scale: own },
    hconcat: panels,
  };
}

/** The same bytes on every machine: text widths are estimated, not measured, and coordinates are rounded. */
export async function renderSvg(spec: Spec): Promise<string> {
  const internals = vega as unknown as { textMetrics: { canvas(use: boolean): void }; resetSVGDefIds(): void };
  internals.textMetrics.canvas(false);
  internals.resetSVGDefIds();
  const view = new vega.View(vega.parse(compile(spec as unknown as TopLevelSpec).spec), { renderer: "none" });
  const svg = await view.toSVG();
  view.finalize();
  return svg.replace(
    / (?:d|transform|[xy][12]?)="[^"]*"/g,
    (geometry) => geometry.replace(/-?\d+\.\d{3,}(e-\d+)?/g, (number) => String(Number(Number(number).toFixed(2)))),
  ) + "\n";
}
