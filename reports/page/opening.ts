/** The opening screen: whether the paper reproduces. */
import { type Content, type Html, html } from "../../support/html.ts";
import { findings } from "../claims/findings.ts";
import { PUBLISHED } from "../claims/published.ts";
import { ANOTHER_READING, countVerdicts, type Judged, VERDICTS } from "../claims/verdicts.ts";
import { asTiming, cellLabel, plural, show } from "../format.ts";
import { claimsOn, type Study } from "../study.ts";
import { headlineTable } from "../tables/extras.ts";
import { type Link, marksKey, prose, tableHtml, toneOf } from "../tables/html.ts";
import { pick } from "../tables/sheet.ts";
import { RATIO_KEYS, ratioCell } from "../tables/timing.ts";
import { standingHtml } from "./findings.ts";
import { findingTags, verdictTag } from "./parts.ts";

const MOST_FINDINGS = 8;
const GREEN_HUE = 130;
const SUBTITLE = `An independent reproduction of ${PUBLISHED.paper}.`;

/** The answer in a sentence, then the counts that bear it out. */
function answer({ claims, results }: Study): Html {
  const { reproduced, [ANOTHER_READING]: otherwise, undecided, differs, "not run": notRun } = countVerdicts(claims);
  const trends = claims.filter((claim) => claim.trendHolds !== null),
    decided = reproduced + otherwise + undecided + differs;
  const holding = trends.filter((claim) => claim.trendHolds).length;
  const beyond = claims.filter((claim) => claim.beyondAnyMachine).length;
  const timings = trends.length > 0 && `Of ${plural(trends.length, "timing")} with a trend, ${holding} followed it` +
      `${beyond > 0 ? `; read literally, ${beyond} are beyond any machine` : ""}.`;
  if (decided === 0) return html`<b>This campaign tests no claim that is the same on every machine.</b> ${timings}`;
  const scope = notRun > 0 ? "So far as this campaign goes, the" : "The";
  const extent = reproduced === decided
    ? "reproduces"
    : differs === decided
    ? "does not reproduce"
    : "reproduces in part";
  const numbers = `Of ${plural(decided, "claim")} that no machine changes, ${reproduced} came out as published, and ` +
    `${differs} differ under ${
      results.readings.length > 0 ? "every reading" : "the literal reading, the only one run"
    }.`;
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

/** How many claims hold, in a colour between red for none and green for all. The undecided ones do not count. */
function score(claims: readonly Judged[]): Html {
  const count = (test: (claim: Judged) => unknown): number => claims.filter(test).length;
  const holding = count((claim) => claim.verdict === "reproduced" || claim.trendHolds);
  const otherwise = count((claim) => claim.fitting), undecided = count((claim) => claim.verdict === "undecided");
  const failing = count((claim) => claim.verdict === "differs" || (claim.fits && claim.trendHolds === false));
  const judged = holding + otherwise + failing;
  if (judged + undecided === 0) return verdictTag("not run", "untested");
  const hue = Math.round(GREEN_HUE * (holding + otherwise / 2) / judged);
  const tags = [
    judged > 0 && html`<span class="tag degree" style="--hue: ${hue}">${holding} of ${judged} hold</span>`,
    otherwise > 0 && verdictTag(ANOTHER_READING, `≈ ${otherwise}`),
    undecided > 0 && verdictTag("undecided", `? ${undecided}`),
  ];
  return html`<span class="tags">${tags}</span>`;
}

function conclusions(claims: readonly Judged[]): Html {
  const items = PUBLISHED.conclusions.map(({ text, claims: pattern }) => {
    const own = claims.filter(({ id }) => new RegExp(pattern).test(id));
    return html`<li><a href="#claims" data-filter="${pattern}">${text}</a> ${score(own)}</li>`;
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

function integratorNote({ results }: Study, link: Link): Content {
  const [row] = results.rows("margins", { case_name: "tgv2d", re: 1, gate: "matched" }).filter((each) =>
    each.solver_gain !== null
  ).slice(-1);
  if (!row || row.fast_gain === null) return false;
  const factor = (column: string): Content =>
    link({ query: "margins", column, where: pick(row, RATIO_KEYS) }, show(row[column], asTiming));
  return html`Of its ${factor("fast_gain")}× over macro (N = ${show(row.n)}, matched), ${
    factor("integrator_gain")
  }× is <a href="#margins">its integrator's</a>.`;
}

function headlines(study: Study, link: Link): Html {
  const warnings = study.results.rows("warnings").length, table = headlineTable(study);
  const doubts = warnings > 0 && html`<a href="#warnings">${plural(warnings, "warning")}</a> about load or spread.`;
  return html`
    <h3>Times faster than explicit stepping</h3>
    <div class="scroll">${tableHtml(table, link)}</div>
    <p class="note">${prose(marksKey(table.blocks[0].rows.flat()))} † Our scheme. ${integratorNote(study, link)}
      ${setupNote(study, link)} ${baselineNote(study, link)} ${doubts}</p>
  `;
}

function findingList({ claims, results }: Study): Html {
  const settled = findings(claims).filter((finding) => finding.status !== "not run");
  if (settled.length === 0) return html`<p>The literal reading gives every claim that was run.</p>`;
  const items = settled.slice(0, MOST_FINDINGS).map((finding) => {
    const title = html`<a href="#finding-${finding.id}">${prose(finding.title)}</a>`;
    return html`<li><span>${title} ${standingHtml(finding, results)}</span> ${findingTags(finding)}</li>`;
  });
  const rest = settled.slice(MOST_FINDINGS),
    unshown = plural(rest.flatMap((finding) => finding.claims).length, "claim");
  const more = rest.length > 0 &&
    html`<li><a href="#findings">and ${plural(rest.length, "smaller cause")}, of ${unshown}</a></li>`;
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
      <p class="quiet">${SUBTITLE} <a href="questions.html">Questions for its authors</a>.</p>
      <p class="answer">${answer(study)}</p>
      ${tally(study.claims)} ${conclusions(study.claims)}
      <div class="opening">
        <div>${headlines(study, link)}</div>
        <div>
          <h3>Why the literal reading misses some claims</h3>
          ${findingList(study)}
        </div>
      </div>
      <p class="digest">${seal}</p>
    </header>
  `;
}
