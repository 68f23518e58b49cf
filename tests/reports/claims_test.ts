import assert from "node:assert/strict";
import { findings } from "../../reports/claims/findings.ts";
import { PUBLISHED } from "../../reports/claims/published.ts";
import { agrees } from "../../reports/claims/tolerance.ts";
import { judge } from "../../reports/claims/verdicts.ts";
import { sqlOf } from "../../reports/results.ts";

/** The verdicts when the claims with these ids have these values, and no other was run. */
function verdictsOn(values) {
  for (const id of Object.keys(values)) assert.ok(PUBLISHED.claims.some((claim) => claim.id === id), id);
  const judged = judge({ value: (claim) => values[claim.id] ?? null });
  return { judged, of: (id) => judged.find((claim) => claim.id === id) };
}

Deno.test("every claim has its own id, a kind, a place and a known explanation", () => {
  const { claims, kinds, explanations, headlines } = PUBLISHED;
  const ids = new Set(claims.map((claim) => claim.id));
  assert.equal(ids.size, claims.length);
  for (const id of headlines) assert.ok(ids.has(id), id);
  for (const claim of claims) {
    assert.ok(claim.kind in kinds && claim.place && claim.published, claim.id);
    assert.doesNotMatch(claim.text, /[{}]|not run/, claim.id);
    assert.ok(!claim.explanation || explanations.some(({ id }) => id === claim.explanation), claim.id);
  }
});

Deno.test("every cell of the paper's Tables 2 to 6 is a claim", () => {
  const cells = (table) => PUBLISHED.claims.filter((claim) => claim.place.startsWith(`Table ${table}`)).length;
  // A baseline that the paper prints under both gates is one claim.
  assert.deepEqual([2, 3, 4, 5, 6].map(cells), [6 + 4, 3 * 3, 16 * 4 + 10, 2 * 10 + 3, 8 * 3 + 4]);
});

Deno.test("each kind of claim has its tolerance", () => {
  const cases = [
    ["arithmetic", "0.451", [0.4506, 0.4514], [0.4504, 0.4516]],
    ["order", "2.061", [2.0565, 2.0655], [2.055, 2.067]],
    ["determined", "1.3655e-6", [1.353e-6, 1.378e-6], [1.35e-6, 1.9311e-6]],
    ["sampled", "280", [253, 307], [250, 310]],
    ["sampled", "2", [1.6, 2.4], [1.4, 2.6]],
    ["contraction", "0.958", [0.954, 0.961], [0.95, 0.97, 1, 1.05]],
    ["contraction", "0.109", [0.09, 0.13], [0.08, 0.19, 0]],
    ["residue", "1.084e-18", [0, 1e-17], [2e-17]],
    ["bound", "0.07", [0, 0.07], [0.071]],
    ["least", "0.5", [0.5, 1], [0.49]],
  ];
  for (const [kind, published, within, outside] of cases) {
    const verdicts = [...within, ...outside].map((value) => agrees(PUBLISHED.kinds[kind], value, published));
    assert.deepEqual(verdicts, [...within.map(() => true), ...outside.map(() => false)], `${kind} ${published}`);
  }
});

Deno.test("the paper agrees with itself, trends included", () => {
  const own = ({ id, published }) => [id, Number.isNaN(Number(published)) ? published : Number(published)];
  const { judged } = verdictsOn(Object.fromEntries(PUBLISHED.claims.map(own)));
  for (const claim of judged) {
    assert.ok(["reproduced", "machine-dependent"].includes(claim.verdict), claim.id);
    assert.notEqual(claim.trendHolds, false, claim.id);
  }
  assert.deepEqual(findings(judged).map(({ status }) => status), Array(5).fill("refuted"));
});

Deno.test("a timing is judged by its trends, not its size", () => {
  const id = (n, scheme) => `ratio-2d-matched-re1-${n}-${scheme}`;
  const trends = (coarse, fine, control) => {
    const { of } = verdictsOn({ [id(128, "macro")]: coarse, [id(256, "macro")]: fine, [id(256, "mg")]: control });
    assert.equal(of(id(256, "macro")).verdict, "machine-dependent");
    return of(id(256, "macro")).trends.filter((trend) => !trend.holds).map((trend) => trend.text);
  };
  assert.deepEqual(trends(2, 3, 0.1), []);
  assert.deepEqual(trends(3, 2, 0.1), ["falls from N = 128 to 256, unlike the paper"]);
  assert.deepEqual(trends(2, 3, 4), ["ranks 2 of 2, in another order"]);
  assert.deepEqual(trends(0.2, 0.3, 0.1), ["a loss, unlike the paper"]);
});

Deno.test("a search cut by its budget confirms nothing, and is told from one where none passes", () => {
  const [dash, ratio] = ["ratio-2d-matched-re1-512-mg", "ratio-2d-matched-re1-512-mg-aa"];
  const outcome = (id, value) => {
    const { verdict, reason } = verdictsOn({ [id]: value }).of(id);
    return [verdict, reason?.id];
  };
  assert.deepEqual(outcome(dash, "none passes"), ["reproduced", undefined]);
  assert.deepEqual(outcome(dash, "over budget"), ["differs", "over-budget"]);
  assert.deepEqual(outcome(dash, 0.5), ["differs", "multigrid"]);
  assert.deepEqual(outcome(dash, "passes, untimed"), ["differs", "multigrid"]);
  assert.deepEqual(outcome(ratio, "passes, untimed"), ["not run", undefined]);
  assert.deepEqual(outcome(ratio, "none passes"), ["differs", "multigrid"]);
});

Deno.test("a difference with no explanation is a finding too", () => {
  const { judged } = verdictsOn({ "order-2d-200": 1.0, "difference-2d-200": 1.9311e-6 });
  const confirmed = findings(judged).filter(({ status }) => status === "confirmed");
  assert.deepEqual(confirmed.map(({ id, claims }) => [id, claims.length]), [["component-rms", 1], ["unexplained", 1]]);
});

Deno.test("a user's text stays text in the SQL that the page shows", () => {
  const sql = sqlOf({ query: "ratios", column: "ratio", where: { n: 32, gate: "x' OR 1 --" } });
  assert.equal(sql, "SELECT ratio FROM ratios WHERE gate = 'x'' OR 1 --' AND n = 32");
});
