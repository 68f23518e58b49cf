/** The findings, and the list of claims with its filter. */
import { type Content, type Html, html } from "../../support/html.ts";
import { type Finding, findings, UNEXPLAINED } from "../claims/findings.ts";
import { PUBLISHED } from "../claims/published.ts";
import { toleranceText } from "../claims/tolerance.ts";
import { type Judged, VERDICTS } from "../claims/verdicts.ts";
import { show, significant } from "../format.ts";
import type { Study } from "../study.ts";
import { type Link, prose } from "../tables/html.ts";
import { findingTag, listing, tag } from "./parts.ts";

function ourValue(claim: Judged, link: Link): Content {
  return claim.value !== null && link(claim, claim.shown);
}

function paperValue({ kind, published }: Judged): string {
  return `${kind === "bound" ? "≤ " : kind === "least" ? "≥ " : ""}${published}`;
}

function findingHtml({ results }: Study, finding: Finding, link: Link): Html {
  const evidence = (finding.evidence ?? []).flatMap((item) => {
    const value = results.value(item);
    const text = show(value, Number.isInteger(value) ? String : significant(item.digits ?? 3));
    return value === null ? [] : [html`<li>${prose(item.text)}: ${link(item, text)}</li>`];
  });
  const rows = finding.claims.map((claim) => [prose(claim.text), paperValue(claim), ourValue(claim, link)]);
  const lead = { confirmed: "", refuted: "Suspected, and not borne out. ", "not run": "Suspected, and not run here. " };
  return html`
    <article class="finding" id="finding-${finding.id}">
      <div>
        <h3>${prose(finding.title)} ${findingTag(finding)}</h3>
        <p>${lead[finding.status]}${prose(finding.text)}</p>
        ${evidence.length > 0 && html`<ul>${evidence}</ul>`}
      </div>
      ${listing(["claim", "paper", "here"], rows)}
    </article>
  `;
}

export function findingsSection(study: Study, link: Link): Content {
  return findings(study.claims).map((finding) => findingHtml(study, finding, link));
}

function remarks({ verdict, trends, reason, kind }: Judged): Content {
  if (verdict === "machine-dependent") {
    if (trends.length === 0) return "no trend to judge";
    return trends.map(({ text, holds }) => html`<div class="${holds ? "holds" : "fails"}">${text}</div>`);
  }
  if (verdict !== "differs") return verdict === "reproduced" && toleranceText(PUBLISHED.kinds[kind]);
  const { id, title } = reason ?? UNEXPLAINED;
  return html`<a href="#finding-${id}">${prose(title)}</a>`;
}

function claimRow(claim: Judged, link: Link): Html {
  const tags = [claim.verdict, ...(claim.trendHolds === false ? ["trend fails"] : [])].join();
  const cells = [
    html`<td class="place">${claim.place}</td>`,
    html`<td class="text">${prose(claim.text)}</td>`,
    html`<td class="number" data-label="paper">${paperValue(claim)}</td>`,
    html`<td class="number" data-label="here">${ourValue(claim, link)}</td>`,
    html`<td>${tag(claim.verdict)}</td>`,
    html`<td class="remarks">${remarks(claim)}</td>`,
  ];
  return html`<tr id="claim-${claim.id}" data-tags="${tags}">${cells}</tr>`;
}

export function claimsSection({ claims }: Study, link: Link): Html {
  const kinds = Object.entries(PUBLISHED.kinds).map(([name, kind]) => [name, kind.meaning, toleranceText(kind)]);
  const options = [...VERDICTS, "trend fails"].map((name) => html`<option>${name}</option>`);
  const conclusions = PUBLISHED.conclusions.map(({ text, claims }) => html`<option value="${claims}">${text}</option>`);
  const headings = ["place", "claim", "paper", "here", "verdict", "remarks"].map((name) =>
    html`<th class="${name === "paper" || name === "here" ? "number" : ""}">${name}</th>`
  );
  return html`
    <p>Each table cell and each number in the paper's results, in our words. Also as <a href="claims.csv">CSV</a>.</p>
    <details>
      <summary>Tolerances follow from the kind of claim, never from our result</summary>
      ${listing(["kind", "meaning", "test"], kinds)}
    </details>
    <form id="filter">
      <label>Show <select name="tag">
        <option value="">all</option>
        <optgroup label="By verdict">${options}</optgroup>
        <optgroup label="By conclusion">${conclusions}</optgroup>
      </select></label>
      <label>Words <input name="words" type="search" placeholder="Table 4 macro"></label>
      <output aria-live="polite"></output>
    </form>
    <table id="claim-list">
      <thead>
        <tr>${headings}</tr>
      </thead>
      <tbody>${claims.map((claim) => claimRow(claim, link))}</tbody>
    </table>
  `;
}
