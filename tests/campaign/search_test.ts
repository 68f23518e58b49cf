import assert from "node:assert/strict";
import fc from "fast-check";
import { candidatesOf } from "../../stages/candidates.ts";
import { passesGate } from "../../stages/cells.ts";
import { relativeError } from "../../stages/flow.ts";
import { manifestSchema } from "../../stages/manifest.ts";
import { planOf } from "../../stages/plan.ts";
import { searchOf, statusUnder } from "../../stages/search.ts";
import { balancedOrder, doubtsOf, timingOf } from "../../stages/timing.ts";

function cellWith(settings) {
  const matrix = { steps: [8, 16, 32], tolerances: [1e-6, 1e-8], gates: ["matched", "1%"], ...settings };
  const search = { case: "tgv2d", cells: [{ n: 32, re: 1 }], schemes: "macro", ...matrix };
  return planOf(manifestSchema.parse({ format: 1, name: "a", searches: [search] })).cells[0];
}

/** The published ratios of that cell's two gates. Either may be left out. */
function ratiosOf(matched, relative) {
  const entry = (gate, macro) => macro ? [{ n: 32, re: 1, gate, ratios: { macro } }] : [];
  return [...entry("matched", matched), ...entry("1%", relative)];
}

/** Runs a search against `behaviour`, which gives a candidate's work and error, or how it fails. */
function search(cell, behaviour) {
  const protocol = searchOf(cell, "macro"), outcomes = {};
  const resultOf = ({ options, racing }) => {
    const result = {
      outcome: "converged",
      velocityRms: 1,
      ...options.steps ? behaviour(options) : { error: 1e-3, work: 1 },
    };
    if (!(result.work > options.maxWork) || result.failedStep) return result;
    return { outcome: racing ? "cannot-win" : "over-budget", work: options.maxWork, failedStep: options.steps };
  };
  for (let step = protocol.next();;) {
    if (step.done) return { ...step.value, outcomes };
    const { kind, params } = step.value, result = kind === "skip" ? {} : resultOf(params);
    outcomes[`${params.options.steps} ${params.options.tol}`] = result.outcome ?? `skipped: ${params.outcome}`;
    step = protocol.next({ result });
  }
}

Deno.test("pruning never loses the least work, however erratic the errors are", () => {
  const cell = cellWith({}), candidates = candidatesOf(cell, "macro");
  const trial = fc.record({ perStep: fc.integer({ min: 1, max: 9 }), error: fc.constantFrom(1e-4, 5e-3, 0.1) });
  fc.assert(
    fc.property(fc.array(trial, { minLength: 6, maxLength: 6 }), (trials) => {
      const all = candidates.map(({ options }, i) => ({
        ...options,
        work: options.steps * trials[i].perStep,
        ...trials[i],
      }));
      const { finalists, outcomes } = search(
        cell,
        (o) => all.find(({ steps, tol }) => steps === o.steps && tol === o.tol),
      );
      assert.equal(Object.keys(outcomes).length, 7, "the baseline and every candidate have a record");
      for (const [gate, bound] of [["matched", 3e-3], ["1%", 0.01]]) {
        const least = Math.min(...all.filter(({ error }) => error < bound).map(({ work }) => work));
        assert.equal(finalists.get(gate)?.result.work ?? Infinity, least);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("a candidate is abandoned with its reason", () => {
  const { outcomes } = search(
    cellWith({}),
    ({ steps }) => steps === 8 ? { outcome: "diverged", failedStep: 1, work: 5 } : { work: steps * 2, error: 1e-4 },
  );
  assert.equal(outcomes["8 1e-8"], "skipped: cannot-converge");
  assert.equal(outcomes["32 0.000001"], "skipped: cannot-win");
  const hopeless = (failedStep) =>
    search(
      cellWith({}),
      ({ steps }) => steps === 8 ? { work: 99, error: 0 } : { outcome: "cannot-win", failedStep, work: 99 },
    );
  assert.deepEqual([8, 9].map((step) => hopeless(step).outcomes["16 1e-8"]), ["skipped: cannot-win", "cannot-win"]);
  const late = search(cellWith({}), ({ steps }) => ({ outcome: "diverged", failedStep: 2, work: steps }));
  assert.equal(late.outcomes["8 1e-8"], "diverged", "after the first step the iterates depend on the tolerance");
});

Deno.test("a bracket is tried only at the matrix's edge", () => {
  const cell = cellWith({ brackets: [4, 64] });
  const bracketsWhenPassingFrom = (fewest) => {
    const { outcomes } = search(cell, ({ steps }) => ({ work: 3 * steps, error: steps >= fewest ? 1e-4 : 1 }));
    return [outcomes["4 0.000001"], outcomes["64 0.000001"]];
  };
  assert.deepEqual(bracketsWhenPassingFrom(4), ["converged", "skipped: not-needed"]);
  assert.deepEqual(bracketsWhenPassingFrom(16), ["skipped: not-needed", "skipped: not-needed"]);
  assert.deepEqual(bracketsWhenPassingFrom(64), ["skipped: not-needed", "converged"]);
});

Deno.test("over budget is told apart from none passing", () => {
  const behaviour = ({ steps }) => ({ work: 10 * steps, error: 1 });
  assert.equal(search(cellWith({}), behaviour).overBudget, false);
  assert.equal(search(cellWith({ budgets: [{ schemes: "macro", n: 64, work: 1 }] }), behaviour).overBudget, false);
  const { overBudget, outcomes } = search(cellWith({ budgets: [{ schemes: "macro", work: 200 }] }), behaviour);
  assert.deepEqual([overBudget, outcomes["32 0.000001"], outcomes["32 1e-8"]], [
    true,
    "over-budget",
    "skipped: over-budget",
  ]);
  const spent = search(cellWith({ budgets: [{ schemes: "macro", work: 1000, searchWork: 200 }] }), behaviour);
  assert.deepEqual([spent.outcomes["16 0.000001"], spent.outcomes["32 0.000001"]], [
    "converged",
    "skipped: over-budget",
  ]);
});

Deno.test("a published ratio stops a search where running out is evidence, and a dash never does", () => {
  // The horizon is 154, so a ratio of 1 allows S = 8 alone.
  const behaviour = ({ steps }) => ({ work: 10 * steps, error: steps === 32 ? 1e-4 : 1 });
  const statuses = (matched, relative) => {
    const publishedRatios = ratiosOf(matched, relative);
    const cell = cellWith({ publishedRatios, budgets: [{ schemes: "macro", work: 90, searchWork: 1 }] });
    const state = search(cell, behaviour);
    return ["matched", "1%"].map((gate) => statusUnder(gate, cell, "macro", state));
  };
  assert.deepEqual(statuses(1, 2), ["out-of-reach", "out-of-reach"]);
  assert.deepEqual(statuses(1, undefined), ["out-of-reach", "over-budget"]);
  assert.deepEqual(statuses(154 / 320, 2), ["found", "found"]);
  assert.deepEqual(statuses(154 / 318.5, 2), ["out-of-reach", "out-of-reach"]);
  assert.deepEqual(statuses("none passes", 2), ["found", "found"]);
});

Deno.test("errors and gates are the paper's", () => {
  const distances = { error: 0.002, distance: 0.001, velocityRms: 0.5 }, flow = { n: 10, re: 6 };
  const relative = ["tgv2d", "tgv3d", "cavity"].map((name) => relativeError({ ...flow, case: name }, distances));
  assert.deepEqual(relative.map((value) => Number(value.toPrecision(12))), [0.004, 0.02, 0.01]);
  const run = (error) => ({
    params: { options: { case: "tgv2d" } },
    result: { outcome: "converged", error, velocityRms: 1 },
  });
  assert.ok(passesGate({ kind: "matched", bound: 3 }, run(0.75), run(0.25)));
  assert.ok(!passesGate({ kind: "matched", bound: 3 }, run(0.76), run(0.25)));
  assert.ok(!passesGate({ kind: "relative", bound: 0.01 }, run(0.01), run(0.25)));
});

Deno.test("a finalist stays untimed only if it is long and its work rules out every ratio published for it", () => {
  // The horizon is 154 and there are 1,024 sites, so the finalist has an S_work of 2 and 78,848 site updates.
  const isTimed = (untimedFrom, matched, relative, error = 5e-3) => {
    const cell = cellWith({ publishedRatios: ratiosOf(matched, relative) });
    const protocol = timingOf(cell, { explicitRepetitions: 1, schemeRepetitions: 1, untimedFrom });
    for (let step = protocol.next();;) {
      if (step.done) return step.value.some(({ run }) => run.params.options.scheme === "macro");
      const marched = step.value.params.options.steps ? { work: 77, error } : { work: 154, error: 1e-3 };
      step = protocol.next({ result: { outcome: "converged", velocityRms: 1, ...marched } });
    }
  };
  assert.equal(isTimed(78848, "none passes", 2.01), false);
  assert.equal(isTimed(78849, "none passes", 2.01), true, "it is too short");
  assert.equal(isTimed(undefined, "none passes", 2.01), true, "the manifest does not ask for it");
  assert.equal(isTimed(1, "none passes", 2), true, "some machine could give the published ratio");
  assert.equal(isTimed(1, "none passes", undefined), true, "no ratio is published");
  assert.equal(isTimed(1, "none passes", 2.01, 1e-3), true, "it also wins a gate that has no ratio");
  assert.equal(isTimed(1, 3, 3, 1e-3), false);
});

Deno.test("repetitions are balanced, and doubts are raised by spread and load", () => {
  const order = (explicitRepetitions, schemeRepetitions) =>
    balancedOrder("E", ["a", "b"], { explicitRepetitions, schemeRepetitions }).join("");
  assert.deepEqual([order(2, 4), order(1, 1), order(3, 2)], ["EabbaabbaE", "Eab", "EabEbaE"]);
  const doubts = (...times) =>
    doubtsOf(times.map((time) => ({ time: { cpuShare: 1, load: 1, host: { cores: 2 }, ...time } })));
  assert.deepEqual(doubts({ seconds: 1 }, { seconds: 1.1 }, { seconds: 3 }), []);
  assert.match(doubts({ seconds: 1 }, { seconds: 1.5 }).join(), /50% longer/);
  assert.match(doubts({ seconds: 1, cpuShare: 0.5, load: 4 }).join(), /50% of a core.*load was 4/);
});
