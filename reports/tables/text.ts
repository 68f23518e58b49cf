/** A table as CSV, Markdown and LaTeX. */
import { formatCsv } from "../../support/csv.ts";
import { NOT_RUN } from "../format.ts";
import type { Cell, Column, Sheet } from "./sheet.ts";

const PUBLISHED_NOTE = "The paper's values are in brackets.";
const OURS_NOTE = "† marks a column of ours that the paper does not have.";

/** The caption, with a key to the marks that the table uses. */
export function captionOf({ caption, columns, blocks }: Sheet, publishedNote: string = PUBLISHED_NOTE): string {
  const compares = blocks.some(({ rows }) => rows.flat().some((cell) => cell.published !== undefined));
  return [caption, compares && publishedNote, columns.some((column) => column.ours) && OURS_NOTE].filter(Boolean).join(
    " ",
  );
}

export function heading({ label, ours }: Column): string {
  return ours ? `${label} †` : label;
}

/** Runs of neighbouring columns under one heading; empty if no column has a group. */
export function columnGroups(columns: readonly Column[]): { group: string; span: number }[] {
  const runs: { group: string; span: number }[] = [];
  for (const { group = "" } of columns) {
    if (runs.at(-1)?.group === group) runs.at(-1)!.span++;
    else runs.push({ group, span: 1 });
  }
  return runs.some((run) => run.group) ? runs : [];
}

function grouped(column: Column, name: string): string {
  return column.group ? `${column.group}: ${name}` : name;
}

function paired({ text, published }: Cell): string {
  return published === undefined ? text : `${text} (${published})`;
}

/** Our values keep every digit. A column that the paper has is followed by the paper's. */
export function asCsv({ columns, blocks }: Sheet): string {
  const compared = columns.map((_, i) => blocks.some(({ rows }) => rows.some((row) => row[i].published !== undefined)));
  const titled = blocks.some((block) => block.title);
  const names = columns.map((column) => grouped(column, column.label));
  const header = names.flatMap((name, i) => compared[i] ? [name, `${name} (paper)`] : [name]);
  const lines = blocks.flatMap(({ title, rows }) =>
    rows.map((row) => [
      ...(titled ? [title!] : []),
      ...row.flatMap(({ value, text, published }, i) => {
        const ours = text === NOT_RUN ? text : value;
        return compared[i] ? [ours, published ?? null] : [ours];
      }),
    ])
  );
  return formatCsv([titled ? ["block", ...header] : header, ...lines]);
}

function markdownText(text: string): string {
  return text.replace(/[\\`*[\]<>|&~$!]|(?<!\w)_|_(?!\w)/g, "\\$&").replace(/\s+/g, " ");
}

export function asMarkdown(sheet: Sheet): string {
  const { title, columns, blocks } = sheet;
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  return [
    `**${title}.** ${markdownText(captionOf(sheet))}`,
    "",
    line(columns.map((column) => markdownText(grouped(column, heading(column))))),
    line(columns.map((column) => column.words ? ":--" : "--:")),
    ...blocks.flatMap((block) => [
      ...(block.title ? [line(columns.map((_, i) => i === 0 ? `**${markdownText(block.title!)}**` : ""))] : []),
      ...block.rows.map((row) => line(row.map((cell) => markdownText(paired(cell))))),
    ]),
    "",
  ].join("\n");
}

const LATEX: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "†": "\\dag{}",
  "–": "--",
  "²": "$^2$",
  "Δ": "$\\Delta$",
  "ε": "$\\varepsilon$",
};

/** Text stays text; only symbols such as S_wall and powers of ten become mathematics. */
function latexText(text: string): string {
  return text.replace(/\s+/g, " ").replace(
    /\b([A-Za-z])_([a-z]+)\b|\b(\d+(?:\.\d+)?)e(-?\d+)\b|[#$%&_{}\\~^<>|[*†–²Δε]/g,
    (match, symbol, subscript, mantissa, exponent) => {
      if (symbol) return `$${symbol}_{\\mathrm{${subscript}}}$`;
      if (mantissa) return `$${mantissa === "1" ? "" : `${mantissa}\\times`}10^{${exponent}}$`;
      return LATEX[match] ?? `\\${match}`;
    },
  );
}

/** A float for \input. It needs the booktabs and graphicx packages. */
export function asLatex(sheet: Sheet): string {
  const { name, title, columns, blocks } = sheet;
  const line = (cells: readonly string[]): string => `${cells.join(" & ")} \\\\`;
  const groups = columnGroups(columns).map(({ group, span }) => `\\multicolumn{${span}}{c}{${latexText(group)}}`);
  const alignment = columns.map((column, i) => {
    if (!column.words) return "r";
    return blocks.some(({ rows }) => rows.some((row) => paired(row[i]).length > 30)) ? "p{9em}" : "l";
  });
  return [
    "% Needs \\usepackage{booktabs,graphicx}",
    "\\begin{table}",
    "\\centering",
    `\\caption{${latexText(`${title.replace(/^Table \d+\. /, "")}. ${captionOf(sheet)}`)}}`,
    `\\label{tab:${name}}`,
    "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
    `\\begin{tabular}{${alignment.join("")}}`,
    "\\toprule",
    ...(groups.length > 0 ? [line(groups)] : []),
    line(columns.map((column) => latexText(heading(column)))),
    ...blocks.flatMap((block) => [
      "\\midrule",
      ...(block.title ? [line([`\\multicolumn{${columns.length}}{l}{\\emph{${latexText(block.title)}}}`])] : []),
      ...block.rows.map((row) => line(row.map((cell) => latexText(paired(cell))))),
    ]),
    "\\bottomrule",
    "\\end{tabular}}",
    "\\end{table}",
    "",
  ].join("\n");
}
