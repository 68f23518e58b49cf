import assert from "node:assert/strict";
import { Grid } from "../../../solver/benchmark/grid.ts";
import { D2Q9, relaxation } from "../../../solver/lattice.ts";
import { Engine } from "../../../solver/runtime/engine.ts";
import { solve } from "../../../solver/benchmark/solve.ts";
import { collisionJacobian } from "../../../solver/benchmark/spectral/collision-jacobian.ts";
import { Filter } from "../../../solver/benchmark/spectral/filter.ts";
import { assertClose, dot, maxDifference, seeded } from "../../helpers.ts";
import { cis, naiveFilter, plus, randomField, range, times } from "./naive.ts";

const { velocities, weights } = D2Q9;

Deno.test("at the operating point the collision Jacobian is γ E P", () => {
  const a = 0.04, gamma = (1 - a / 2) / (1 + a / 2);
  const expected = velocities.flatMap((ci, i) => velocities.map((cj) => gamma * weights[i] * (1 + 3 * dot(ci, cj))));
  assertClose(maxDifference(collisionJacobian(new Engine(), relaxation(1 / 6, 1 / 4), a), expected), 0, 1e-6);
});

Deno.test("the stored symbols equal a naive DFT and a dense solve, for a Jacobian that needs pivoting", () => {
  const random = seeded(3), jacobian = Float64Array.from(range(81), (i) => i === 0 ? 1 : random());
  const symbol = (k) =>
    velocities.map((c, i) =>
      range(9).map((j) => plus([i === j ? 1 : 0, 0], times([-jacobian[9 * i + j], 0], cis(-dot(k, c)))))
    );
  for (const n of [4, 9, 10]) {
    const engine = new Engine(), grid = new Grid(engine, 2, n), field = randomField(grid, grid.populations, n);
    const filter = new Filter(grid, { symbol: "matrices", modes: "all", precision: "f64" });
    const directions = engine.upload(Int32Array.from(velocities.flatMap(([x, y]) => [x, y])));
    const expected = naiveFilter(grid, grid.populations.view(field), 9, false, symbol);
    engine.parallel("spectralInvertSymbols", filter.plan, engine.upload(jacobian), directions);
    filter.apply(field, field);
    assertClose(maxDifference(grid.populations.view(field), expected), 0, 1e-11, `n = ${n}`);
  }
});

Deno.test("full-symbol reaches Picard's fixed point in a few iterations, on and off design", async () => {
  for (const design of [{}, { nu: 0.08 }, { magic: 1 }]) {
    const options = { case: "tgv2d", n: 20, re: 5, steps: 3, horizon: 30, tol: 1e-14, maxIterations: 2000, ...design };
    const picard = await solve({ ...options, scheme: "picard" });
    const full = await solve({ ...options, scheme: "full-symbol" });
    assert.ok(picard.converged && full.converged);
    for (const axis of [0, 1]) {
      assertClose(maxDifference(full.velocity[axis], picard.velocity[axis]), 0, 1e-10 * picard.velocityRms);
    }
    assert.ok(Math.max(...full.iterations) <= 12, `iterations: ${full.iterations}`);
    if (design.nu) {
      assert.equal((await solve({ ...options, scheme: "full-symbol", threads: 2 })).checksum, full.checksum);
    }
  }
});

Deno.test("full-symbol refuses a size without a transform", async () => {
  await assert.rejects(solve({ case: "tgv2d", n: 22, re: 1, scheme: "full-symbol" }), /Use 20 or 24/);
});
