/** The opening screen: whether the paper reproduces. */
import { type Html, html } from "../../support/html.ts";
import { type Finding, findings } from "../claims/findings.ts";
import { PUBLISHED } from "../claims/published.ts";
import { countVerdicts, type Judged, type Verdict, VERDICTS } from "../claims/verdicts.ts";
import { cellLabel, plural } from "../format.ts";
import { claimsOn, type Study } from "../study.ts";
import { headlineTable } from "../tables/extras.ts";
import { type Link, prose, tableHtml } from "../tables/html.ts";

const MOST_FINDINGS = 8;

export function verdictClass(verdict: Verdict): string {
  return verdict.replace(" ", "-");
}

/** The answer in a sentence, then the counts that bear it out. */
function answer(claims: readonly Judged[]): Html {
  const { reproduced, differs, "not run": notRun } = countVerdicts(claims);
  if (notRun === claims.length) return html`<b>This campaign measures none of the paper's claims.</b>`;
  const scope = notRun > 0 ? "So far as this campaign goes, the" : "The";
  const extent = differs === 0 ? "reproduces" : reproduced === 0 ? "does not reproduce" : "reproduces in part";
  const trends = claims.filter((claim) => claim.trendHolds !== null);
  const holding = trends.filter((claim) => claim.trendHolds).length;
  const numbers = `Of ${
    plural(reproduced + differs, "claim")
  } that no machine changes, ${reproduced} came out as published.`;
  const timings = trends.length > 0 &&
    ` Of ${plural(trends.length, "timing")} with a trend to judge, ${holding} followed it.`;
  return html`<b>${scope} paper ${extent}.</b> ${numbers}${timings}`;
}

function tally(claims: readonly Judged[]): Html {
  const counts = countVerdicts(claims);
  const bar = VERDICTS.filter((verdict) => counts[verdict] > 0).map((verdict) =>
    html`<span class="${verdictClass(verdict)}" style="flex: ${counts[verdict]}"></span>`
  );
  const tiles = VERDICTS.map((verdict) =>
    html`<a href="#claims" class="${verdictClass(verdict)}" data-filter="${verdict}"><b>${
      counts[verdict]
    }</b> ${verdict}</a>`
  );
  return html`
    <div class="bar" aria-hidden="true">${bar}</div>
    <div class="tally">${tiles}</div>
  `;
}

/** For each main conclusion, how many of its claims are reproduced or follow their trends. */
function conclusions(claims: readonly Judged[]): Html {
  const items = PUBLISHED.conclusions.map(({ text, claims: pattern }) => {
    const own = claims.filter(({ id }) => new RegExp(pattern).test(id));
    const holding = own.filter((claim) => claim.verdict === "reproduced" || claim.trendHolds).length;
    const judged = holding + own.filter((claim) => claim.verdict === "differs" || claim.trendHolds === false).length;
    const tone = judged === 0 ? "not-run" : holding === judged ? "reproduced" : "differs";
    const score = judged === 0 ? "untested" : `${holding} of ${judged} hold`;
    return html`<li><a href="#claims" data-filter="${pattern}">${text}</a> <span class="tag ${tone}">${score}</span></li>`;
  });
  return html`<ul class="conclusions">${items}</ul>`;
}

/** Ratios mean little without their baseline, so the longest one that both have is given beside them. */
function baselineNote(study: Study, link: Link): Html | false {
  const both = claimsOn(study, "baselines", "seconds").filter((claim) => claim.verdict === "machine-dependent");
  const [longest] = both.sort((a, b) => Number(b.published) - Number(a.published));
  if (!longest) return false;
  const times = html`${link(longest, longest.shown)} s here and ${longest.published} s in the paper`;
  return html`A faster baseline lowers every ratio: the explicit march (${cellLabel(longest.where)}) took ${times}.`;
}

export function findingStatus({ status, claims }: Finding): Html {
  const text = status === "confirmed" ? plural(claims.length, "claim") : status;
  return html`<span class="tag ${
    { confirmed: "differs", refuted: "reproduced", "not run": "not-run" }[status]
  }">${text}</span>`;
}

function findingList(claims: readonly Judged[]): Html {
  const settled = findings(claims).filter((finding) => finding.status !== "not run");
  if (settled.length === 0) return html`<p>No claim that was run differs.</p>`;
  const items = settled.slice(0, MOST_FINDINGS).map((finding) =>
    html`<li><a href="#finding-${finding.id}">${prose(finding.title)}</a> ${findingStatus(finding)}</li>`
  );
  const others = settled.length - items.length;
  return html`<ul class="findings">${items}${
    others > 0 && html`<li><a href="#findings">and ${others} more</a></li>`
  }</ul>`;
}

export function opening(study: Study, digest: string | null, link: Link): Html {
  const [campaign] = study.results.rows("campaign");
  const warnings = study.results.rows("warnings").length;
  const doubt = html`<a href="#warnings">${plural(warnings, "warning")}</a> about load or spread.`;
  const seal = digest === null
    ? html`<b>No digest:</b> this campaign is unfinished, and the page shows what has run.`
    : html`<b>Digest</b> <code>${digest}</code>`;
  return html`
    <header>
          <h1>${String(campaign.title)}</h1>
          <p class="quiet">An independent reproduction of ${PUBLISHED
            .paper}, on the macroscopic-shadow-corrected lattice
          Boltzmann method.</p>
          <p class="answer">${answer(study.claims)}</p>
          ${tally(study.claims)}
    ${conclusions(study.claims)}
          <div class="opening">
            <div>
              <h3>Times sooner than explicit stepping</h3>
              <div class="scroll">${tableHtml(headlineTable(study), link)}</div>
              <p class="note">† Our scheme, not the paper's. On the cavity it pays for its set-up, and adaptive does not. ${baselineNote(
                study,
                link,
              )} ${warnings > 0 && doubt}</p>
            </div>
            <div>
              <h3>Where it differs, and why</h3>
              ${findingList(study.claims)}
            </div>
          </div>
          <p class="digest">${seal}</p>
        </header>
  `;
}
