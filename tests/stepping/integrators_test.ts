import assert from "node:assert/strict";
import fc from "fast-check";
import { Anderson } from "../../solver/stepping/anderson.ts";
import { Bdf2 } from "../../solver/stepping/bdf2.ts";
import { AccuracyControl } from "../../solver/stepping/control.ts";
import { leastSquares } from "../../solver/stepping/least-squares.ts";
import { Pass } from "../../solver/stepping/pass.ts";
import { Sdirk4 } from "../../solver/stepping/sdirk4.ts";
import { PartitionedSpace } from "../../solver/domain/space.ts";
import { DenseSpace } from "../../solver/stepping/space.ts";
import { Engine } from "../../solver/runtime/engine.ts";
import { Vectors } from "../../solver/runtime/vectors.ts";
import { domainOf, momentsAt, randomVector, sitesOf } from "../domain/domains.ts";
import { geometryOf, recipes } from "../domain/geometries.ts";
import { assertClose, dot, maxDifference, seeded } from "../helpers.ts";

const RATES = [0.001, 0.004, 0.03, 2];

/** du/dt = λ (drive(t) − u) at four sites, with a preconditioner that is wrong by a different factor at each. */
function relaxation(drive, { incompressible = false, failsBelow = 0 } = {}) {
  const vectors = new Vectors(new Engine(), 8);
  const correction = (out, m, { a, h, time }) => {
    const [f, x, history] = [out, m, h].map((v) => vectors.view(v));
    f.fill(0);
    RATES.forEach((rate, i) => {
      const solution = (history[4 + i] + rate * drive(time)) / (a + rate);
      f[4 + i] = a < failsBelow ? NaN : (0.5 + 0.7 * i) * (solution - x[4 + i]);
    });
  };
  return { vectors, space: new DenseSpace(vectors, { pitch: 4, components: 2, sites: 4 }), incompressible, correction };
}

const start = (Stepper, problem) => new Stepper(new Anderson(problem), problem.vectors.create());
const velocityOf = (stepper) => stepper.anderson.problem.vectors.view(stepper.present.m).slice(4);
const rmsOf = (values) => Math.hypot(...values) / 2;

function advance(control, target) {
  const steps = [];
  while (control.stepper.present.time < target && !steps.at(-1)?.failure) steps.push(control.step(target));
  return steps;
}

Deno.test("a pass gives what its operations give one by one, on any number of threads", async () => {
  const runOn = (engine, pitch, blocks, count) => {
    const vectors = new Vectors(engine, 4 * pitch * blocks), random = seeded(count);
    const xs = Array.from({ length: count }, () => vectors.create());
    for (const x of xs) vectors.view(x).set(vectors.view(x).map(random));
    const terms = xs.map((x) => [random(), x]), out = xs.at(-1);
    const expected = vectors.view(out).map((_, i) => terms.reduce((sum, [c, x]) => sum + c * vectors.view(x)[i], 0));
    const pass = new Pass(new DenseSpace(vectors, { pitch, components: 4, sites: pitch * blocks }));
    const sums = pass.combine(out, terms).dot(out, xs[0]).velocitySquares(out).run();
    assert.ok(maxDifference(vectors.view(out), expected) < 1e-14);
    assertClose(sums[0], expected.reduce((sum, v, i) => sum + v * vectors.view(xs[0])[i], 0), 1e-10);
    assertClose(sums[1], expected.reduce((sum, v, i) => sum + (i % (4 * pitch) < pitch ? 0 : v * v), 0), 1e-10);
    return sums;
  };
  await Engine.with(3, (threaded) => {
    const sizes = [fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 9 })];
    const serial = new Engine();
    fc.assert(
      fc.property(...sizes, (quads, blocks, count) => {
        assert.deepEqual(runOn(threaded, 4 * quads, blocks, count), runOn(serial, 4 * quads, blocks, count));
      }),
      { seed: 5, numRuns: 15 },
    );
  });
});

Deno.test("so does a pass over the pieces of a domain, whose ghosts do not count", () => {
  const property = fc.property(recipes, fc.integer({ min: 1, max: 9 }), (recipe, count) => {
    const domain = domainOf(geometryOf({ ...recipe, trueWalls: false }), recipe.memories), random = seeded(recipe.seed);
    const terms = Array.from({ length: count }, () => [random(), randomVector(domain, random)]);
    const sites = sitesOf(domain), read = (x) => sites.flatMap((site) => [...momentsAt(site, x)]);
    const values = terms.map(([, x]) => read(x)), [[, first]] = terms, [, out] = terms.at(-1);
    const expected = values[0].map((_, i) => terms.reduce((sum, [c], j) => sum + c * values[j][i], 0));
    for (const [, x] of terms) domain.sites.exchange(x, 32);
    const pass = new Pass(new PartitionedSpace(domain.sites));
    const sums = pass.combine(out, terms).dot(out, first).velocitySquares(out).run();
    assert.ok(maxDifference(read(out), expected) < 1e-14);
    assertClose(sums[0], read(first).reduce((sum, v, i) => sum + v * expected[i], 0), 1e-10);
    assertClose(sums[1], expected.reduce((sum, v, i) => sum + (i % 4 === 0 ? 0 : v * v), 0), 1e-10);
  });
  fc.assert(property, { seed: 5, numRuns: 15 });
});

Deno.test("least squares copes with columns of any scale, and drops dependent and zero ones", () => {
  const columns = [[1e-9, 1e-9, 0], [0, 0, 0], [3, 3, 1e-12], [0, 1e6, 0]], f = [1, 2, 3];
  const c = leastSquares(columns.map((x) => columns.map((y) => dot(x, y))), columns.map((x) => dot(x, f)));
  assert.ok(maxDifference([c[0] / 1e9, c[1], c[2], c[3] * 1e6], [1, 0, 0, 1]) < 1e-12);
});

Deno.test("Anderson solves four linear unknowns in six iterations, though the plain iteration diverges", () => {
  const problem = relaxation(() => 1), { vectors } = problem, m = vectors.create();
  const stage = { a: 0, h: vectors.create(), time: 0 };
  const solve = new Anderson(problem).solve(m, stage, { tol: 1e-10, speedFloor: 0, maxIterations: 6 });
  assert.equal(solve.failure, null);
  assert.ok(maxDifference(vectors.view(m).subarray(4), [1, 1, 1, 1]) < 1e-10);
});

for (const [Stepper, order] of [[Bdf2, 2], [Sdirk4, 4]]) {
  Deno.test(`${Stepper.name} has order ${order} on uneven steps with a drive that varies`, () => {
    const [rate] = RATES, omega = 0.002, end = 1000, phase = omega * end;
    const exact = rate * (rate * Math.sin(phase) - omega * (Math.cos(phase) - Math.exp(-rate * end))) /
      (rate ** 2 + omega ** 2);
    const [coarse, fine] = [16, 32].map((steps) => {
      const stepper = start(Stepper, relaxation((t) => Math.sin(omega * t)));
      for (let i = 1; i <= steps; i++) {
        stepper.attempt(end * (i - 0.2 * (i % 2)) / steps, { tol: 1e-14, speedFloor: 0, maxIterations: 30 });
        stepper.accept();
      }
      return Math.abs(velocityOf(stepper)[0] - exact);
    });
    assertClose(Math.log2(coarse / fine), order, 0.3, "the order");
  });

  Deno.test(`${Stepper.name} lands on a jump and keeps its accuracy after it`, () => {
    const exact = RATES.map((rate) => -1 + (2 - Math.exp(-300 * rate)) * Math.exp(-200 * rate));
    for (const incompressible of [false, true]) {
      const stepper = start(Stepper, relaxation((t) => t <= 300 ? 1 : -1, { incompressible }));
      const control = new AccuracyControl(stepper, { accuracy: 1e-4, shortestStep: 0.25 });
      advance(control, 300);
      assert.equal(stepper.present.time, 300);
      control.restart();
      advance(control, 500);
      assert.ok(rmsOf(velocityOf(stepper).map((u, i) => u - exact[i])) < 2e-4 * rmsOf(exact));
    }
  });

  Deno.test(`${Stepper.name} goes on after a jump as a new march would`, () => {
    const drive = (t) => t <= 300 ? 1 : -3, options = { accuracy: 1e-4, shortestStep: 0.25 };
    const control = new AccuracyControl(start(Stepper, relaxation(drive)), options);
    advance(control, 300);
    const problem = relaxation(drive), m = problem.vectors.create();
    problem.vectors.view(m).set(velocityOf(control.stepper), 4);
    const fresh = new AccuracyControl(new Stepper(new Anderson(problem), m, 300), options);
    control.restart();
    assert.deepEqual(advance(control, 500), advance(fresh, 500));
  });

  Deno.test(`${Stepper.name} goes on from a saved state to the same bits`, () => {
    const [whole, resumed] = [0, 1].map(() =>
      new AccuracyControl(start(Stepper, relaxation((t) => Math.sin(t / 50))), { accuracy: 1e-3, shortestStep: 0.25 })
    );
    advance(whole, 200);
    resumed.restore(whole.save());
    const levelOf = ({ stepper }, i) => stepper.anderson.problem.vectors.view(stepper.levels[i].m);
    whole.stepper.levels.forEach((_, i) => levelOf(resumed, i).set(levelOf(whole, i)));
    assert.deepEqual(advance(resumed, 500), advance(whole, 500));
    assert.deepEqual(velocityOf(resumed.stepper), velocityOf(whole.stepper));
  });
}

Deno.test("within a step, SDIRK4's flow has an error of order 4 and its rate of change one of order 3", () => {
  const [rate] = RATES, omega = 0.002, drive = (t) => Math.cos(omega * t);
  const exact = (t) =>
    rate * (rate * (drive(t) - Math.exp(-rate * t)) + omega * Math.sin(omega * t)) / (rate ** 2 + omega ** 2);
  const errorsAt = (share, step) => {
    const problem = relaxation(drive), { vectors } = problem, time = share * step;
    const stepper = new Sdirk4(new Anderson(problem), vectors.create(), 0, true);
    stepper.attempt(step, { tol: 1e-15, speedFloor: 0, maxIterations: 30 });
    const [value, slope] = Object.values(stepper.interpolate(time)).map((terms) =>
      terms.reduce((sum, [c, x]) => sum + c * vectors.view(x)[4], 0)
    );
    return [value - exact(time), slope - rate * (drive(time) - exact(time))];
  };
  for (const share of [0.15, 0.4, 0.9]) {
    const [coarse, fine] = [20, 10].map((step) => errorsAt(share, step));
    [4, 3].forEach((order, i) => assertClose(Math.log2(coarse[i] / fine[i]), order, 0.3, `the order at ${share}`));
  }
});

Deno.test("a step that fails is tried again shorter, and the march fails only when none is short enough", () => {
  const march = (failsBelow) =>
    advance(
      new AccuracyControl(start(Sdirk4, relaxation(() => 1, { failsBelow })), { accuracy: 1e-2, shortestStep: 0.25 }),
      1000,
    );
  const steps = march(0.1);
  assert.ok(steps.length >= 25 && steps.every(({ failure }) => failure === null));
  assert.deepEqual(march(Infinity).map(({ failure }) => failure), ["diverged"]);
});
