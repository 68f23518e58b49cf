import assert from "node:assert/strict";
import { findings, standingOf } from "../../reports/claims/findings.ts";
import { PUBLISHED } from "../../reports/claims/published.ts";
import { agrees } from "../../reports/claims/tolerance.ts";
import { judge } from "../../reports/claims/verdicts.ts";
import { asTiming } from "../../reports/format.ts";
import { sqlOf } from "../../reports/results.ts";
import { resolveOptions } from "../../solver/benchmark/options.ts";
import { publishedRatio } from "../../stages/budgets.ts";
import { planOf, profilePath, readManifest } from "../../stages/plan.ts";

/**
 * The verdicts when the claims with these ids have these values, and no other was run. A value may be a row with
 * further columns. `readings` gives such values under other readings.
 */
function verdictsOn(values, readings = {}) {
  for (const id of Object.keys(values)) assert.ok(PUBLISHED.claims.some((claim) => claim.id === id), id);
  const rowOf = ({ where, query, column, reading }) => {
    const given = reading ? readings[reading] : values;
    const claims = PUBLISHED.claims.filter((claim) =>
      claim.where === where && claim.query === query && claim.id in given
    );
    const { id, column: own } = claims.find((claim) => claim.column === column) ?? claims[0] ?? {};
    return given[id] instanceof Object ? given[id] : { [own]: given[id] };
  };
  const judged = judge({
    readings: Object.keys(readings).map((reading) => ({ reading })),
    value: (lookup) => rowOf(lookup)[lookup.column] ?? null,
    records: ({ reading }) => [reading ?? "literal"],
  });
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
  assert.deepEqual(outcome(dash, "over budget"), ["not run", undefined]);
  assert.deepEqual(outcome(dash, { ratio: "out of reach", out_of_reach: 1 }), ["not run", undefined]);
  assert.deepEqual(outcome(ratio, "over budget"), ["not run", undefined]);
  assert.deepEqual(outcome(ratio, { ratio: "passes, untimed", work_ratio: 0.4 }), ["differs", "multigrid"]);
  assert.deepEqual(outcome(ratio, { ratio: 0.1, work_ratio: 0.4 }), ["differs", "multigrid"]);
  assert.deepEqual(outcome(ratio, { ratio: "passes, untimed", work_ratio: 0.5 }), ["not run", undefined]);
  assert.deepEqual(outcome(ratio, { ratio: "out of reach", out_of_reach: 0.47 }), ["differs", "multigrid"]);
  assert.deepEqual(outcome(ratio, { ratio: "out of reach", out_of_reach: 0.5 }), ["not run", undefined]);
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

Deno.test("a verdict says whose doing a difference is", () => {
  const [stated, unstated] = ["gate-winners-64", "magic-sweep-0.25"];
  const verdict = (id, literal, ...others) => {
    const readings = Object.fromEntries(others.map((value, i) => [`r${i}`, { [id]: value }]));
    const { verdict, fitting } = verdictsOn({ [id]: literal }, readings).of(id);
    return [verdict, fitting?.reading].join().replace(/,$/, "");
  };
  assert.equal(verdict(stated, "the same", "two different"), "reproduced");
  assert.equal(verdict(stated, "two different", "two different"), "differs");
  assert.equal(verdict(stated, "two different", "two different", "the same"), "reproduced under another reading,r1");
  assert.equal(verdict(stated, null, "the same"), "not run");
  assert.equal(verdict(unstated, 0.19, 0.4), "undecided");
  assert.equal(verdict(unstated, 0.19, 0.11), "reproduced under another reading,r0");
});

Deno.test("a published ratio above S_work is beyond any machine, and no trend that holds", () => {
  const id = "ratio-3d-1pc-128-1-macro";
  const judged = (work_ratio, readings) => {
    const { verdict, beyondAnyMachine, trendHolds } = verdictsOn({ [id]: { ratio: 4, work_ratio } }, readings).of(id);
    return [verdict, beyondAnyMachine, trendHolds];
  };
  assert.deepEqual(judged(8.85), ["machine-dependent", false, true]);
  assert.deepEqual(judged(8.83), ["differs", true, false]);
  assert.deepEqual(judged(8.83, { a: { [id]: { ratio: 9, work_ratio: 8 } } }), ["differs", true, false]);
  const reachable = { a: { [id]: { ratio: 2, work_ratio: 9 } } };
  assert.deepEqual(judged(8.83, reachable), ["reproduced under another reading", true, false]);
});

Deno.test("a cause is tested, and can fail, or else it is worded as a guess", () => {
  for (const explanation of PUBLISHED.explanations) {
    const standing = (value) => standingOf(explanation, { value: () => value });
    if (standing(null) === "a guess") assert.match(explanation.text, /\bmay\b/, explanation.id);
    else assert.deepEqual([null, "diverged"].map(standing), ["not tested here", "fails its test"], explanation.id);
  }
  const readings = readManifest(profilePath("paper")).readings.map(({ name }) => name);
  const named = PUBLISHED.explanations.flatMap(({ evidence = [] }) => evidence.flatMap(({ reading }) => reading ?? []));
  for (const reading of named) assert.ok(readings.includes(reading), reading);
});

Deno.test("causes are ranked by their claims, and timings have two digits", () => {
  const { judged } = verdictsOn({ "difference-2d-200": 1, "map-floor": 0.9, "map-slope": 9 });
  assert.deepEqual(findings(judged).slice(0, 2).map(({ id }) => id), ["contraction-floor", "component-rms"]);
  assert.deepEqual([0.0711, 2.8, 28.7, 99.7, 1564].map(asTiming), ["0.071", "2.8", "29", "100", "1600"]);
});

Deno.test("the headlines hold every ratio of the abstract", () => {
  const ratios = PUBLISHED.claims.filter(({ kind, place }) => kind === "ratio" && place.includes("abstract"));
  const printed = ["27.95", "122.02", "52.71", "27.85", "8.84", "26.86", "3.84"];
  assert.deepEqual(ratios.map(({ published }) => published), printed);
  for (const { id } of ratios) assert.ok(PUBLISHED.headlines.includes(id), id);
});

Deno.test("each question's command solves the flow of its claim", () => {
  for (const { claim: id, command } of PUBLISHED.questions) {
    const flags = [...command.matchAll(/--(\S+)(?: ([^-]\S*))?/g)].map(([, flag, value = true]) => [
      flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
      Number(value) || value,
    ]);
    const { gate: _, ...options } = Object.fromEntries(flags), settings = resolveOptions(options);
    const { where } = PUBLISHED.claims.find((claim) => claim.id === id);
    assert.deepEqual([settings.n, settings.re, settings.scheme], [where.n, where.re, where.scheme], id);
  }
});

Deno.test("the paper profile's limits on work are the published ratios, so no plain budget decides a claim", () => {
  const { cells } = planOf(readManifest(profilePath("paper"))), limited = [];
  for (const { id, query, column, where, published } of PUBLISHED.claims) {
    if (query !== "ratios" || column !== "ratio") continue;
    const cell = cells.find(({ flow }) => flow.case === where.case_name && flow.n === where.n && flow.re === where.re);
    const given = publishedRatio(cell, where.scheme, where.gate);
    if (given !== undefined) assert.equal(given, Number(published) || published, id);
    else if (cell.search.budgets.some(({ schemes, n }) => schemes.includes(where.scheme) && n.includes(where.n))) {
      limited.push(id);
    }
  }
  assert.deepEqual(limited, []);
});

Deno.test("a user's text stays text in the SQL that the page shows", () => {
  const sql = sqlOf({ query: "ratios", column: "ratio", where: { n: 32, gate: "x' OR 1 --" } });
  assert.equal(sql, "SELECT ratio FROM ratios WHERE gate = 'x'' OR 1 --' AND n = 32");
});
