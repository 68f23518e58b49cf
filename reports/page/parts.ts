/** The pieces that the page's sections are made of. */
import { type Content, type Html, html } from "../../support/html.ts";
import type { Finding } from "../claims/findings.ts";
import type { Verdict } from "../claims/verdicts.ts";
import { CONFIG, type Figure, type Spec } from "../figures/panel.ts";
import { plural } from "../format.ts";
import { chart } from "../shell.ts";
import { htmlCaption, type Link, prose, tableHtml } from "../tables/html.ts";
import type { Sheet } from "../tables/sheet.ts";

/** The CSS class that colours a verdict. */
export function toneOf(verdict: Verdict): string {
  return verdict.replace(" ", "-");
}

export function tag(verdict: Verdict, text: string = verdict): Html {
  return html`<span class="tag ${toneOf(verdict)}">${text}</span>`;
}

export function findingTag({ status, claims }: Finding): Html {
  if (status === "confirmed") return tag("differs", plural(claims.length, "claim"));
  return tag(status === "refuted" ? "reproduced" : status, status);
}

/** A plain table; nothing if it has no rows. */
export function listing(headings: readonly string[], rows: readonly (readonly Content[])[]): Content {
  if (rows.length === 0) return false;
  const head = html`
    <thead>
      <tr>${headings.map((name) => html`<th>${name}</th>`)}</tr>
    </thead>
  `;
  const body = html`<tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>`;
  return html`
    <div class="scroll">
      <table class="listing">${head}${body}</table>
    </div>
  `;
}

/** A long part, closed until it is asked for; nothing if `body` is empty. */
export function folded(id: string, summary: Content, body: Content): Content {
  return body && html`<details id="${id}"><summary>${summary}</summary>${body}</details>`;
}

function links(targets: readonly (readonly [text: string, url: string])[]): Html {
  return html`<span class="files">${targets.map(([text, url]) => html`<a href="${url}">${text}</a>`)}</span>`;
}

/** A table, with links to its files: `formats` gives their endings by name. */
export function sheetPart(sheet: Sheet, link: Link, formats: Record<string, string> = { CSV: "csv" }): Html {
  const files = links(Object.entries(formats).map(([name, ending]) => [name, `tables/${sheet.name}.${ending}`]));
  const empty = sheet.blocks.every((block) => block.rows.length === 0);
  return html`
    <article class="sheet-part" id="${sheet.name}">
      <h3>${sheet.title} ${files}</h3>
      <p class="note">${htmlCaption(sheet)}</p>
      ${empty ? charts([]) : html`<div class="scroll">${tableHtml(sheet, link)}</div>`}
    </article>
  `;
}

export function charts(panels: readonly Spec[]): Html {
  if (panels.length === 0) return html`<p class="absent">Not run in this campaign.</p>`;
  return html`<div class="charts">${panels.map((panel) => chart({ ...panel, config: CONFIG }))}</div>`;
}

export function figurePart({ name, title, caption, queries, panels }: Figure): Content {
  if (panels.length === 0) return false;
  const files = links([
    ["SVG", `figures/${name}.svg`],
    ["Vega-Lite", `figures/${name}.vl.json`],
    ...queries.map((query) => [`query ${query}`, `#query-${query}`] as const),
  ]);
  return html`
    <article class="figure-part" id="${name}">
      <h3>${title} ${files}</h3>
      <p class="note">${prose(caption)}</p>
      ${charts(panels)}
    </article>
  `;
}
