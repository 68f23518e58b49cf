/** What was run, by which code, on which machine, with which choices; and the queries behind the page. */
import { formatBytes } from "../../support/format.ts";
import { type Content, type Html, html } from "../../support/html.ts";
import type { Value } from "../../support/table.ts";
import { plural, schemeLabel, show, significant } from "../format.ts";
import { QUERIES } from "../queries/mod.ts";
import type { Results, Row } from "../results.ts";
import { prose } from "../tables/html.ts";
import { folded, listing } from "./parts.ts";
import { relativeUrl } from "./sources.ts";

function code(value: Value): Html {
  return html`<code>${String(value)}</code>`;
}

function part(id: string, title: string, body: Content): Content {
  return body && html`<h3 id="${id}">${title}</h3>${body}`;
}

function bounds({ lower, upper }: Row): string {
  if (lower === null) return `at most ${show(upper)}`;
  return upper === null ? `at least ${show(lower)}` : `${show(lower)} to ${show(upper)}`;
}

export function provenanceSection(results: Results, digest: string | null, folderUrl: string): Html {
  const file = (path: Value, text: Value): Html =>
    html`<a href="${folderUrl}${relativeUrl(String(path))}">${String(text)}</a>`;
  const table = (name: string, headings: string[], cells: (row: Row) => Content[]): Content =>
    listing(headings, results.rows(name).map(cells));
  const [campaign] = results.rows("campaign");
  const facts = listing(["campaign", String(campaign.name)], [
    ["release", `msc-lbm ${campaign.release}`],
    ["manifest", code(campaign.manifest_hash)],
    ["kernel sources", code(campaign.kernel_hash)],
    ["solver sources", code(campaign.solver_hash)],
    [
      "timing",
      `the least of ${campaign.explicit_repetitions} explicit and ${campaign.scheme_repetitions} dual-time marches`,
    ],
  ]);
  const stages = table("stages", ["stage", "records", "SHA-256 of its manifest"], (row) => [
    file(row.file, row.stage),
    show(row.records),
    code(row.hash),
  ]);
  const hosts = table("hosts", ["processor", "cores", "memory", "system", "runtime"], (row) => [
    show(row.cpu),
    show(row.cores),
    formatBytes(Number(row.memory_bytes)),
    show(row.system),
    show(row.runtime),
  ]);
  const warnings = table("warnings", ["cell", "scheme", "warning"], (row) => [
    show(row.cell),
    schemeLabel(row.scheme),
    show(row.message),
  ]);
  const checks = table("checks", ["check", "value", "must be", "result"], (row) => [
    prose(show(row.quantity)),
    file(row.record, show(row.value, significant(4))),
    bounds(row),
    row.passed ? "passed" : html`<b class="fails">failed</b>`,
  ]);
  const choices = table("choices", ["left open by the paper", "our choice"], (row) => [
    prose(show(row.topic)),
    prose(show(row.choice)),
  ]);
  const queries = Object.entries(QUERIES).map(([name, sql]) =>
    folded(`query-${name}`, [code(name), sql.split("\n")[0].replace("--", "")], html`<pre>${sql}</pre>`)
  );
  const audit = code(digest ? `msc-lbm audit DIR --expect ${digest}` : "msc-lbm audit DIR");
  const passed = `${results.rows("checks", { passed: true }).length} of ${results.rows("checks").length} passed`;
  return html`
    <p>To check that this page follows from the records, run ${audit}.
    With <code>--replay all</code> it also reruns them. No audit can prove that a recorded time is true.</p>
    ${facts}
    ${part("stages", "The chain of stages", stages)}
    ${part("hosts", "Machines", hosts)}
    ${folded("warnings", `Doubtful timings: ${plural(results.rows("warnings").length, "warning")}`, warnings)}
    ${folded("checks", `Checks of the implementation: ${passed}`, checks)}
    ${part("choices", "Choices", choices)}
    ${part("queries", "Queries", queries)}
  `;
}
