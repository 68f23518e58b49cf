import assert from "node:assert/strict";
import fc from "fast-check";
import { Grid } from "../../../solver/benchmark/grid.ts";
import { Engine } from "../../../solver/runtime/engine.ts";
import { ReducedSymbol } from "../../../solver/benchmark/spectral/reduced-symbol.ts";
import { Shadow } from "../../../solver/benchmark/spectral/shadow.ts";
import { checkFourierSize, isFourierSize } from "../../../solver/benchmark/spectral/sizes.ts";
import { assertClose, dot, maxDifference } from "../../helpers.ts";
import { cis, naiveFilter, plus, randomField, range, times } from "./naive.ts";

const SIZES = [
  ...[...range(33), 45, 50, 64].filter(isFourierSize).map((n) => [2, n]),
  ...range(17).filter(isFourierSize).map((n) => [3, n]),
];

/** The paper's H(k). */
function shadowSymbol(a, nu) {
  return (k) => [
    [[a, 0], ...k.map((k) => [0, k])],
    ...k.map((ki, i) => [[0, ki / 3], ...k.map((_, j) => [i === j ? a + nu * dot(k, k) : 0, 0])]),
  ];
}

/** I − γ P Z(k) E, from the lattice's velocities and weights. */
function reducedSymbol({ velocities, weights, dimension }, a) {
  const gamma = (1 - a / 2) / (1 + a / 2), moments = range(dimension + 1);
  return (k) =>
    moments.map((i) =>
      moments.map((j) =>
        velocities.reduce((sum, c, q) => {
          const p = i === 0 ? 1 : c[i - 1], e = weights[q] * (j === 0 ? 1 : 3 * c[j - 1]);
          return plus(sum, times([-gamma * p * e, 0], cis(-dot(k, c))));
        }, [i === j ? 1 : 0, 0])
      )
    );
}

function assertMatches(grid, operator, a, masked, symbol, seed = grid.n, tolerance = 1e-12) {
  const { moments } = grid, field = randomField(grid, moments, seed), out = moments.create();
  const expected = naiveFilter(grid, moments.view(field), grid.dimension + 1, masked, symbol);
  const largest = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  operator.apply(out, field, a);
  assertClose(maxDifference(moments.view(out), expected), 0, tolerance * largest, `${grid.n}^${grid.dimension}`);
  assert.ok(moments.view(out).every((value, i) => i % grid.pitch < grid.n || value === 0), "the pads stay zero");
  operator.apply(field, field, a);
  assert.deepEqual(moments.view(field), moments.view(out));
}

Deno.test("the shadow solve equals a naive DFT and a dense solve", () => {
  for (const [dimension, n] of SIZES) {
    const grid = new Grid(new Engine(), dimension, n);
    assertMatches(grid, new Shadow(grid, 0.1), 0.04, true, shadowSymbol(0.04, 0.1));
  }
});

Deno.test("the reduced symbol equals a naive DFT and a dense solve", () => {
  for (const [dimension, n] of SIZES) {
    const grid = new Grid(new Engine(), dimension, n);
    assertMatches(grid, new ReducedSymbol(grid), 0.04, false, reducedSymbol(grid.lattice, 0.04));
  }
});

Deno.test("in f32 the reduced symbol keeps five digits", () => {
  for (const [dimension, n] of SIZES.filter(([dimension, n]) => dimension === 2 || n < 12)) {
    const grid = new Grid(new Engine(), dimension, n), a = n % 2 === 0 ? 0.04 : 3;
    const operator = new ReducedSymbol(grid, 1, "f32");
    assertMatches(grid, operator, a, false, reducedSymbol(grid.lattice, a), n, 1e-5);
  }
});

Deno.test("a grid that samples a finer lattice gets that lattice's symbol", () => {
  const grid = new Grid(new Engine(), 2, 15), symbol = reducedSymbol(grid.lattice, 0.01);
  assertMatches(grid, new ReducedSymbol(grid, 4), 0.01, false, (k) => symbol(k.map((k) => k / 4)));
});

Deno.test("in f32 long waves and long steps lose no digits to cancellation", () => {
  for (const [dimension, n] of [[2, 15], [3, 5]]) {
    const grid = new Grid(new Engine(), dimension, n), { moments } = grid, a = 1e-6, spacing = 200;
    const field = randomField(grid, moments, 1), symbol = reducedSymbol(grid.lattice, a);
    const expected = naiveFilter(
      grid,
      moments.view(field),
      dimension + 1,
      false,
      (k) => symbol(k.map((k) => k / spacing)),
    );
    new ReducedSymbol(grid, spacing, "f32").apply(field, field, a);
    assertClose(maxDifference(moments.view(field), expected), 0, 1e-5 * Math.max(...expected));
  }
});

Deno.test("one plan serves any a", () => {
  for (const [dimension, n] of [[2, 12], [3, 5]]) {
    const grid = new Grid(new Engine(), dimension, n), shadow = new Shadow(grid, 1 / 6);
    const all = new ReducedSymbol(grid);
    const property = fc.property(fc.double({ min: -3, max: 2, noNaN: true }), fc.nat(), (exponent, seed) => {
      const a = 10 ** exponent;
      assertMatches(grid, shadow, a, true, shadowSymbol(a, 1 / 6), seed);
      assertMatches(grid, all, a, false, reducedSymbol(grid.lattice, a), seed);
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  }
});

Deno.test("on lines longer than the cache block, the reduced symbol inverts the linear sweep", () => {
  for (const n of [128, 256, 360, 375, 512]) {
    const grid = new Grid(new Engine(), 2, n), { moments, lattice } = grid, a = 0.01, gamma = (2 - a) / (2 + a);
    const r = randomField(grid, moments, n), out = moments.create();
    new ReducedSymbol(grid).apply(out, r, a);
    const values = moments.view(out), m = (c, x, y) => values[grid.index(3, c, (x + n) % n, (y + n) % n)];
    for (const x of range(n)) {
      const y = 7 * x % n;
      const f = lattice.velocities.map(([cx, cy], q) =>
        lattice.weights[q] * dot([1, 3 * cx, 3 * cy], range(3).map((c) => m(c, x - cx, y - cy)))
      );
      for (const c of range(3)) {
        const swept = gamma * dot(f, lattice.velocities.map((velocity) => c === 0 ? 1 : velocity[c - 1]));
        assertClose(m(c, x, y) - swept, moments.view(r)[grid.index(3, c, x, y)], 1e-12, `n = ${n}`);
      }
    }
  }
});

Deno.test("filters give the same bits on any number of threads, even after a field of NaN", async () => {
  const run = (engine) =>
    [[2, 2], [2, 45], [3, 10]].map(([dimension, n]) => {
      const grid = new Grid(engine, dimension, n), shadow = new Shadow(grid, 1 / 6);
      const field = randomField(grid, grid.moments, 1), spoilt = randomField(grid, grid.moments, 1);
      grid.moments.view(spoilt)[0] = NaN;
      if (engine.threads > 1) shadow.apply(spoilt, spoilt, 0.1);
      shadow.apply(field, field, 0.1);
      return grid.moments.view(field).slice();
    });
  assert.deepEqual(await Engine.with(3, run), run(new Engine()));
});

Deno.test("another size is refused, with the nearest that work", () => {
  assert.throws(() => new Shadow(new Grid(new Engine(), 2, 7), 1 / 6), { name: "InputError", message: /Use 6 or 8\./ });
  for (const [n, nearest] of [[127, "125 or 128"], [1001, "1000 or 1024"], [2.5, "2 or 3"], [0, "1"], [NaN, "1"]]) {
    assert.throws(() => checkFourierSize(n), {
      name: "InputError",
      message: new RegExp(`${n} sites.*Use ${nearest}\\.`),
    });
  }
});
