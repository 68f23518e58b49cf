/** A page that is one file and needs no network: its style, its data and Vega are all inside it. */
import { readFileSync } from "node:fs";
import { type Content, Html, html, scriptJson } from "../support/html.ts";
import SHELL_STYLE from "./shell.css" with { type: "text" };

/** Vega compiles its expressions, hence `unsafe-eval`. Nothing may be fetched. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/** Draws every chart. Once they and a script's promise `drawing` are done, `<html>` gets the attribute `data-drawn`. */
const DRAW_CHARTS = `
Promise.all([...document.querySelectorAll(".chart")].map((chart) => {
  const spec = JSON.parse(chart.firstElementChild.textContent);
  if (spec.usermeta?.fluid) spec.width = Math.min(spec.width, Math.max(240, chart.parentElement.clientWidth - 64));
  return vegaEmbed(chart, spec, { mode: "vega-lite", renderer: "svg", actions: false });
}).concat(globalThis.drawing)).then(() => document.documentElement.toggleAttribute("data-drawn", true));
`;

export interface Page {
  title: string;
  body: Content;
  /** CSS to add to shell.css. Never a user's text. */
  style: string;
  /** JavaScript to run once the body is there. Never a user's text. */
  script?: string;
}

/** The browser builds of Vega, Vega-Lite and vega-embed, which lie beside each package's module. */
function vegaScripts(): string[] {
  const builds = [
    new URL("vega.min.js", import.meta.resolve("vega")),
    new URL("vega-lite.min.js", import.meta.resolve("vega-lite")),
    new URL("vega-embed.min.js", import.meta.resolve("vega-embed")),
  ];
  return builds.map((build) => readFileSync(build, "utf8").replace(/^\/\/# sourceMappingURL=.*$/m, ""));
}

/**
 * The place on a page where a Vega-Lite spec, with its data inline, is drawn. On a narrow screen it shrinks as a whole;
 * with `usermeta: { fluid: true }` only its plot gets narrower, and its text keeps its size.
 */
export function chart(spec: object): Html {
  return html`
    <div class="chart">
      <script type="application/json">${scriptJson(spec)}</script>
    </div>
  `;
}

function element(tag: "script" | "style", source: string): Html {
  return new Html(`<${tag}>${source}</${tag}>\n`);
}

/** The whole HTML document. */
export function offlinePage({ title, body, style, script = "" }: Page): string {
  const head = html`
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <link rel="icon" href="data:,">
    <title>${title}</title>
    ${element("style", SHELL_STYLE + style)}
  `;
  const main = html`${body}<noscript><p>The charts need JavaScript.</p></noscript>`;
  const vega = main.markup.includes(`<div class="chart">`) ? vegaScripts() : [];
  const scripts = html`${[script, ...vega, DRAW_CHARTS].map((source) => element("script", source))}`;
  const content = `<head>${head.markup}</head>\n<body>\n${main.markup}\n${scripts.markup}</body>`;
  return `<!doctype html>\n<html lang="en">\n${content}\n</html>\n`;
}
