/** The files that finish a run: its tables, its page, and the record that seals them. */
import { type Code, currentRelease } from "../../pipeline/code.ts";
import { writeInside } from "../../pipeline/files.ts";
import { hashJson } from "../../pipeline/hash.ts";
import { sealFolder } from "../../pipeline/seal.ts";
import type { FlowCase } from "../case/types.ts";
import { openingsOf } from "../output/openings.ts";
import { flowPage, PAGE } from "../output/page.ts";
import { seriesCsv } from "../output/series.ts";
import { currentPicture } from "../output/stored-picture.ts";
import type { Series } from "../output/types.ts";
import type { Mark, View } from "../output/viewer.ts";
import { vtkCollection } from "../output/vtk.ts";
import { caseFacts, headlinesOf, outcomeFacts, preferredUnits, tablesOf } from "./facts.ts";
import { meaningOf, removeStaleFields, RUN_KIND } from "./folder.ts";
import { type Journal, journalFiles } from "./journal.ts";
import type { Plan } from "./plan.ts";
import { seriesOf } from "./readings.ts";
import type { RunSummary } from "./summary.ts";

export const SERIES = "series.csv";

/** A mesh is best known by its shape, so its 3D view comes first. */
function panelsOf({ geometry, inputs }: FlowCase): View["panels"] {
  if (geometry.shape.length === 2) return ["slice"];
  return inputs.some(({ path }) => /\.stl$/i.test(path)) ? ["scene", "slice"] : ["slice", "scene"];
}

function pageOf(plan: Plan, { pictures }: Journal, summary: RunSummary, series: Series): string {
  const { flowCase } = plan, { title, geometry: { shape }, voxelSize, origin, yDown, ports, probes } = flowCase;
  const marks = [
    ...ports.map(({ name, position }): Mark => ({ name, position, kind: "port" })),
    ...probes.map(({ name, position }): Mark => ({ name, position, kind: "probe" })),
  ];
  const inlets = openingsOf(flowCase).map(({ name }) => name), panels = panelsOf(flowCase);
  return flowPage({
    title,
    headlines: headlinesOf(flowCase, summary),
    tables: tablesOf(flowCase, summary),
    facts: [...caseFacts(plan), ...outcomeFacts(flowCase, summary)],
    notes: summary.notes,
    warnings: [...summary.failure ? [summary.failure.message] : [], ...summary.warnings],
    view: { shape, voxelSize, origin, yDown, pictures: pictures.map(currentPicture), inlets, panels, marks },
    series,
    units: preferredUnits(flowCase),
  });
}

/** Writes what is left to write, seals the folder and returns its digest. */
export function writeRecord(plan: Plan, journal: Journal, result: RunSummary, code: Code, dir: string): string {
  const { flowCase } = plan, { frames, history } = journal, series = seriesOf(plan, history);
  const files = new Map<string, string>();
  if (frames.length > 0) files.set("flow.pvd", vtkCollection(frames));
  if (history.length > 0) files.set(SERIES, seriesCsv(series));
  files.set(PAGE, pageOf(plan, journal, result, series));
  for (const [path, text] of files) writeInside(dir, path, text);
  const meaning = meaningOf(flowCase), { inputs } = flowCase;
  const content = { release: currentRelease(), code, caseHash: hashJson(meaning), inputs, case: meaning, result };
  const fields = journalFiles(journal).map(({ file }) => file);
  removeStaleFields(dir, fields);
  return sealFolder(dir, RUN_KIND, content, [...files.keys(), ...fields]);
}
