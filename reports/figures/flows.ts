/** A picture of each benchmark flow: speed as colour, direction as arrows. */
import { formatCsv } from "../../support/csv.ts";
import { cellLabel } from "../format.ts";
import type { Results, Row } from "../results.ts";
import type { Spec } from "./panel.ts";

const SIDE_PIXELS = 320;
const ARROWS_ACROSS = 16;
/** Below this share of the largest speed, as on a wall at rest, a direction means nothing. */
const LEAST_ARROW_SHARE = 2e-3;
const ARROW = "M0,1L0,-1M-0.45,-0.35L0,-1L0.45,-0.35";

function picture(sites: readonly Row[]): Spec {
  const lines = [...new Set(sites.map((site) => Number(site.i)))].sort((a, b) => a - b);
  const stride = Math.ceil(lines.length / ARROWS_ACROSS);
  const arrowLines = JSON.stringify(lines.filter((_, index) => index % stride === stride - 1));
  const along = (field: string, title: string, sort: string): Spec => ({
    field,
    type: "ordinal",
    title: `${title} (sites)`,
    sort,
    axis: { values: lines.filter((_, index) => index % (4 * stride) === 0), labelAngle: 0 },
  });
  const fields = ["i", "j", "ux", "uy"];
  const speed = { field: "speed", type: "quantitative", title: "Speed (lattice units)" };
  const legend = {
    title: speed.title,
    titleFontWeight: "normal",
    gradientLength: SIDE_PIXELS,
    labelExpr: "datum.value ? format(datum.value, '.2~e') : 0",
    tickCount: 3,
  };
  return {
    title: { text: cellLabel(sites[0]), subtitle: sites[0].case_name === "tgv3d" ? "The plane z = 0" : " " },
    width: SIDE_PIXELS,
    height: SIDE_PIXELS,
    data: {
      values: formatCsv([fields, ...sites.map((site) => fields.map((field) => site[field]))]),
      format: { type: "csv", parse: Object.fromEntries(fields.map((field) => [field, "number"])) },
    },
    transform: [
      { calculate: "hypot(datum.ux, datum.uy)", as: "speed" },
      { calculate: "atan2(datum.ux, datum.uy) * 180 / PI", as: "heading" },
    ],
    encoding: { x: along("i", "x", "ascending"), y: along("j", "y", "descending") },
    layer: [{
      mark: { type: "rect", aria: false },
      encoding: {
        fill: { ...speed, scale: { scheme: { name: "yellowgreenblue", extent: [0, 0.75] }, zero: true }, legend },
        tooltip: ["speed", "ux", "uy"].map((field) => ({ field, type: "quantitative", format: ".3e" })),
      },
    }, {
      transform: [
        { joinaggregate: [{ op: "max", field: "speed", as: "fastest" }] },
        { filter: `datum.speed > ${LEAST_ARROW_SHARE} * datum.fastest` },
        { filter: `indexof(${arrowLines}, datum.i) >= 0 && indexof(${arrowLines}, datum.j) >= 0` },
      ],
      mark: { type: "point", shape: ARROW, size: 170, stroke: "#1c2330", strokeWidth: 1, opacity: 0.9, aria: false },
      encoding: { angle: { field: "heading", type: "quantitative", scale: null } },
    }],
  };
}

export function flowPictures(results: Results): Spec[] {
  return [...Map.groupBy(results.rows("pictures"), cellLabel)].sort(([a], [b]) => a < b ? -1 : 1)
    .map(([, sites]) => picture(sites));
}
