/** The opening screen: whether the paper reproduces. */
import { type Content, type Html, html } from "../../support/html.ts";
import { findings } from "../claims/findings.ts";
import { PUBLISHED } from "../claims/published.ts";
import { countVerdicts, type Judged, VERDICTS } from "../claims/verdicts.ts";
import { cellLabel, plural } from "../format.ts";
import { claimsOn, type Study } from "../study.ts";
import { headlineTable } from "../tables/extras.ts";
import { type Link, prose, tableHtml } from "../tables/html.ts";
import { ratioCell } from "../tables/timing.ts";
import { findingTag, tag, toneOf } from "./parts.ts";

const MOST_FINDINGS = 8;
const SUBTITLE = `An independent reproduction of ${PUBLISHED.paper}, on the macroscopic-shadow-corrected lattice ` +
  "Boltzmann method.";

/** The answer in a sentence, then the counts that bear it out. */
function answer(claims: readonly Judged[]): Html {
  const { reproduced, differs, "not run": notRun } = countVerdicts(claims);
  const trends = claims.filter((claim) => claim.trendHolds !== null);
  const holding = trends.filter((claim) => claim.trendHolds).length;
  const timings = trends.length > 0 &&
    `Of ${plural(trends.length, "timing")} with a trend to judge, ${holding} followed it.`;
  if (reproduced + differs === 0) {
    return html`<b>This campaign tests no claim that is the same on every machine.</b> ${timings}`;
  }
  const scope = notRun > 0 ? "So far as this campaign goes, the" : "The";
  const extent = differs === 0 ? "reproduces" : reproduced === 0 ? "does not reproduce" : "reproduces in part";
  const cut = claims.filter((claim) => claim.reason?.id === "over-budget").length;
  const numbers = `Of ${plural(reproduced + differs, "claim")} that no machine changes, ${reproduced} came out as ` +
    `published${cut > 0 ? `, and a work budget left ${cut} of the others undecided` : ""}.`;
  return html`<b>${scope} paper ${extent}.</b> ${numbers} ${timings}`;
}

function tally(claims: readonly Judged[]): Html {
  const counts = countVerdicts(claims);
  const bar = VERDICTS.filter((verdict) => counts[verdict] > 0).map((verdict) =>
    html`<span class="${toneOf(verdict)}" style="flex: ${counts[verdict]}"></span>`
  );
  const tiles = VERDICTS.map((verdict) =>
    html`<a href="#claims" class="${toneOf(verdict)}" data-filter="${verdict}"><b>${counts[verdict]}</b> ${verdict}</a>`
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
    const score = judged === 0
      ? tag("not run", "untested")
      : tag(holding === judged ? "reproduced" : "differs", `${holding} of ${judged} hold`);
    return html`<li><a href="#claims" data-filter="${pattern}">${text}</a> ${score}</li>`;
  });
  return html`<ul class="conclusions">${items}</ul>`;
}

/** The claim with the largest published value among those that were timed. */
function largestTimed(claims: readonly Judged[]): Judged | undefined {
  const timed = claims.filter((claim) => claim.verdict === "machine-dependent");
  return timed.sort((a, b) => Number(b.published) - Number(a.published))[0];
}

function setupNote(study: Study, link: Link): Content {
  const best = largestTimed(claimsOn(study, "ratios", "ratio", { case_name: "cavity", scheme: "adaptive" }));
  if (!best) return false;
  const { lookup, text } = ratioCell(study, best.where, "ratio_with_setup");
  const counted = html`with it, ${link(best, best.shown)} becomes ${link(lookup!, text)}`;
  return html`On the cavity fast pays for its set-up, and adaptive, as in the paper, does not: ${counted}.`;
}

function baselineNote(study: Study, link: Link): Content {
  const longest = largestTimed(claimsOn(study, "baselines", "seconds"));
  if (!longest) return false;
  const times = html`${link(longest, longest.shown)} s here and ${longest.published} s in the paper`;
  return html`A faster baseline lowers every ratio: the explicit march (${cellLabel(longest.where)}) took ${times}.`;
}

function gateNote(study: Study): Content {
  const timed = largestTimed(claimsOn(study, "ratios", "ratio", { case_name: "tgv3d", gate: "matched", re: 1 }));
  return !!timed && "The paper does not define its 3D matched gate; at Re 1 the one here is stricter than 1%.";
}

function headlines(study: Study, link: Link): Html {
  const warnings = study.results.rows("warnings").length;
  const doubts = warnings > 0 && html`<a href="#warnings">${plural(warnings, "warning")}</a> about load or spread.`;
  return html`
    <h3>Times sooner than explicit stepping</h3>
    <div class="scroll">${tableHtml(headlineTable(study), link)}</div>
    <p class="note">† Our scheme, not the paper's. ${setupNote(study, link)} ${baselineNote(study, link)}
      ${gateNote(study)} ${doubts}</p>
  `;
}

function findingList(claims: readonly Judged[]): Html {
  const settled = findings(claims).filter((finding) => finding.status !== "not run");
  if (settled.length === 0) return html`<p>No claim that was run differs.</p>`;
  const items = settled.slice(0, MOST_FINDINGS).map((finding) =>
    html`<li><a href="#finding-${finding.id}">${prose(finding.title)}</a> ${findingTag(finding)}</li>`
  );
  const others = settled.length - items.length;
  const more = others > 0 && html`<li><a href="#findings">and ${others} more</a></li>`;
  return html`<ul class="findings">${items}${more}</ul>`;
}

export function opening(study: Study, digest: string | null, link: Link): Html {
  const [campaign] = study.results.rows("campaign");
  const seal = digest === null
    ? html`<b>No digest:</b> the campaign is unfinished, or has changed. This page shows its usable records.`
    : html`<b>Digest</b> <code>${digest}</code>`;
  return html`
    <header>
      <h1>${String(campaign.title)}</h1>
      <p class="quiet">${SUBTITLE}</p>
      <p class="answer">${answer(study.claims)}</p>
      ${tally(study.claims)} ${conclusions(study.claims)}
      <div class="opening">
        <div>${headlines(study, link)}</div>
        <div>
          <h3>Where it differs, and why</h3>
          ${findingList(study.claims)}
        </div>
      </div>
      <p class="digest">${seal}</p>
    </header>
  `;
}
