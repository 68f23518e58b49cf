/** A table as HTML: for the page, and as a file of its own. */
import { type Content, Html, html } from "../../support/html.ts";
import { ANOTHER_READING, type Verdict } from "../claims/verdicts.ts";
import { NOT_RUN } from "../format.ts";
import type { Lookup } from "../results.ts";
import type { Cell, Column, Sheet } from "./sheet.ts";
import { captionOf, columnGroups, heading } from "./text.ts";

/** Makes a number lead to where it comes from. */
export type Link = (lookup: Lookup, text: string) => Content;

/** The report's own words, with symbols such as S_wall and ρ_obs set with their subscripts, and equations unbroken. */
export function prose(text: string): Html {
  return new Html(
    html`${text.replaceAll(" = ", "\u00a0=\u00a0")}`.markup.replace(
      /(?<![\p{L}\d])(\p{L})_([a-zρ]+)(?![\w])/gu,
      "$1<sub>$2</sub>",
    ),
  );
}

/** The CSS class that colours and marks a verdict. */
export function toneOf(verdict: Verdict): string {
  return verdict === ANOTHER_READING ? "another-reading" : verdict.replace(" ", "-");
}

function classOf(column: Column, ...others: (string | false)[]): string {
  return [!column.words && "number", column.ours && "ours", ...others].filter(Boolean).join(" ");
}

function cellHtml({ text, lookup, published, verdict, beyondAnyMachine }: Cell, column: Column, link: Link): Html {
  const ours = lookup && text !== NOT_RUN ? link(lookup, text) : text;
  const paper = published !== undefined && html`<small>${published}</small>`;
  const classes = classOf(column, text === NOT_RUN && "absent", verdict !== undefined && toneOf(verdict));
  return html`<td class="${classes}">${ours}${beyondAnyMachine && " ‡"}${paper}</td>`;
}

/** What the marks on these cells mean. */
export function marksKey(cells: readonly Cell[]): string {
  const has = (verdict: Verdict): boolean => cells.some((cell) => cell.verdict === verdict);
  return [
    has(ANOTHER_READING) && "≈ Reproduced under another reading.",
    has("undecided") && "? Undecided.",
    has("differs") && "≠ Differs.",
    cells.some((cell) => cell.beyondAnyMachine) && "‡ The paper's ratio is above our S_work: beyond any machine.",
  ].filter(Boolean).join(" ");
}

export function htmlCaption(sheet: Sheet): Html {
  const cells = sheet.blocks.flatMap(({ rows }) => rows.flat());
  return prose(captionOf(sheet, `The paper's value is under ours. ${marksKey(cells)}`.trim()));
}

export function tableHtml({ columns, blocks }: Pick<Sheet, "columns" | "blocks">, link: Link): Html {
  const groups = columnGroups(columns).map(({ group, span }) =>
    html`<th colspan="${span}" class="${group ? "group" : "gap"}">${prose(group)}</th>`
  );
  const headings = columns.map((column) => html`<th class="${classOf(column)}">${prose(heading(column))}</th>`);
  const bodies = blocks.map(({ title, rows }) => {
    const top = title && html`
      <tr>
        <th class="block" colspan="${columns.length}">${title}</th>
      </tr>
    `;
    const lines = rows.map((row) => html`<tr>${row.map((cell, i) => cellHtml(cell, columns[i], link))}</tr>`);
    return html`<tbody>${top}${lines}</tbody>`;
  });
  const head = html`<thead>${groups.length > 0 && html`<tr>${groups}</tr>`}<tr>${headings}</tr></thead>`;
  return html`<table class="sheet">${head}${bodies}</table>`;
}

const FILE_STYLE = `<style>
body { font-family: sans-serif } table { border-collapse: collapse } th, td { padding: .3em .7em; text-align: left }
tr { border-bottom: 1px solid #ccc } .number { text-align: right } .group { text-align: center }
small { display: block; color: #586173 } .differs::before { content: "≠ " }
.another-reading::before { content: "≈ " } .undecided::before { content: "? " }
</style>`;

export function asHtml(sheet: Sheet): string {
  const head = html`<meta charset="utf-8"><title>${sheet.title}</title>${new Html(FILE_STYLE)}`;
  const body = html`<h1>${sheet.title}</h1><p>${htmlCaption(sheet)}</p>${tableHtml(sheet, (_, text) => text)}`;
  return `<!doctype html>\n<html lang="en">\n${head.markup}\n${body.markup}\n</html>\n`;
}
