/** The report's page, section by section. */
import { type Content, html } from "../../support/html.ts";
import { flowPictures } from "../figures/flows.ts";
import type { Figure } from "../figures/panel.ts";
import { searchPanels } from "../figures/search.ts";
import { offlinePage } from "../shell.ts";
import type { Study } from "../study.ts";
import { prose } from "../tables/html.ts";
import type { Sheet } from "../tables/sheet.ts";
import { claimsSection } from "./claims.ts";
import { findingsSection } from "./findings.ts";
import MEDIA_STYLE from "./media.css" with { type: "text" };
import { opening } from "./opening.ts";
import PAGE_STYLE from "./page.css" with { type: "text" };
import SCRIPT from "./page.js" with { type: "text" };
import PARTS_STYLE from "./parts.css" with { type: "text" };
import { charts, figurePart, folded, sheetPart } from "./parts.ts";
import { provenanceSection } from "./provenance.ts";
import { readingsSection } from "./readings.ts";
import { Sources } from "./sources.ts";

export interface Contents {
  study: Study;
  /** The paper's six tables. */
  tables: Sheet[];
  figures: Figure[];
  stability: Sheet;
  finalists: Sheet;
  margins: Sheet;
}

const FORMATS = { CSV: "csv", Markdown: "md", LaTeX: "tex", HTML: "html" };
const TABLES_INTRO = "Click a number for its query and its records. “None passes” means that no candidate met the " +
  "gate; “out of reach”, that none did within the work that the published ratio allows; “over budget”, that " +
  "another limit cut the search short, which decides nothing. “Passes, untimed” marks a long march whose work " +
  "already puts the published ratio beyond any machine. These are the literal reading's values.";
const FINDINGS_INTRO =
  "Each claim that the literal reading does not give, under its cause. A cause is tested by runs " +
  "that would come out otherwise were it false, or else it is a guess.";
const READINGS_INTRO =
  "Where the paper can be read in several ways, each was run. A ratio of times fits a reading (✓) " +
  "if a candidate passes with an S_work of at least the published ratio. A reading that was inferred from published " +
  "values is bound to fit those, so it is a question for the authors and no confirmation.";
const FINALISTS_SUMMARY = "Every finalist, with its settings, work and set-up";
const FIGURES_INTRO = "Solid lines and filled markers are this campaign's; dashed and open ones are the paper's. The " +
  "paper's are those that it prints as numbers: none was read off a plot.";
const SEARCH_INTRO = "Each point is a candidate that ran to the end, and the outlined ones are the finalists. Dotted " +
  "lines are the gates (not the 3D matched one, which tests another error), and the upright line is the work of " +
  "explicit stepping. The other candidates diverged, or were stopped once they could not win; the SQL table " +
  "“runs” gives the reason for each.";

/** `folder` is the path from the page's folder to the campaign's, with "/" between names. */
export function reportPage(contents: Contents, digest: string | null, folder: string): string {
  const { study, tables, figures, stability, finalists, margins } = contents;
  const { results } = study;
  const sources = new Sources(results, folder);
  const { link } = sources;
  const top = opening(study, digest, link);
  const sections: [id: string, title: string, intro: string, body: Content][] = [
    ["findings", "Findings", FINDINGS_INTRO, findingsSection(study, link)],
    ["readings", "Readings", READINGS_INTRO, readingsSection(study, link)],
    ["tables", "Tables", TABLES_INTRO, [
      tables.map((sheet) => sheetPart(sheet, link, FORMATS)),
      sheetPart(margins, link),
      sheetPart(stability, link),
    ]],
    ["figures", "Figures", FIGURES_INTRO, figures.map(figurePart)],
    ["claims", "Claims", "", claimsSection(study, link)],
    ["search", "Candidate search", SEARCH_INTRO, [
      charts(searchPanels(results)),
      folded("all-finalists", FINALISTS_SUMMARY, sheetPart(finalists, link)),
    ]],
    ["flows", "The flows", "The velocity at the end of the explicit march.", charts(flowPictures(results))],
    ["provenance", "Provenance", "", provenanceSection(results, digest, sources.folderUrl)],
  ];
  const body = [
    top,
    html`<nav>${sections.map(([id, title]) => html`<a href="#${id}">${title}</a>`)}</nav>`,
    sections.map(([id, title, intro, content]) =>
      html`<section id="${id}"><h2>${title}</h2>${intro && html`<p>${prose(intro)}</p>`}${content}</section>`
    ),
    sources.dialog(),
  ];
  const style = PAGE_STYLE + PARTS_STYLE + MEDIA_STYLE;
  return offlinePage({ title: String(results.rows("campaign")[0].title), body, style, script: SCRIPT });
}
