import assert from "node:assert/strict";
import { ARRAY_DRAGS } from "../../bench/validation/cylinders.ts";
import { forEachVoxel } from "../../simulation/output/field.ts";
import { Mask } from "../../solver/domain/mask.ts";
import { permeability } from "../../solver/navier-stokes/permeability.ts";
import { InputError } from "../../support/errors.ts";
import { assertClose } from "../helpers.ts";
import { disc, maskOf, noise } from "../domain/shapes.ts";

const solve = async ({ shape, fluid, ...options }) =>
  await permeability({ mask: Mask.fromBytes(shape, fluid), ...options });
const open = (shape, options = {}) => solve({ shape, fluid: maskOf(shape), axis: 0, ...options });

function assertSolved(result, k, maxCycles) {
  assert.ok(result.converged);
  assertClose(result.permeability, k, 1e-5 * k, "k");
  assert.ok(result.iterations <= maxCycles, `${result.iterations} cycles`);
}

Deno.test("a slit has k = (H² + 1)/12 at any length, along any axis", async () => {
  for (const length of [1, 5, 48, 1200]) assertSolved(await open([length, 12]), 145 / 12, 9);
  assertSolved(await open([12, 31], { axis: 1 }), 145 / 12, 9);
  assertClose((await open([48, 12])).throatWidth, 12, 0.05, "the throat width");
});

Deno.test("a duct has the reference k along any axis", async () => {
  for (const [axis, shape] of [[20, 14, 9], [9, 20, 14], [14, 9, 20]].entries()) {
    assertSolved(await open(shape, { axis }), 4.110639, 9);
  }
});

Deno.test("a periodic array of discs has the reference k", async () => {
  assertSolved(await open([128, 128], { fluid: disc(128, 0.3), periodic: true }), 158.1354, 10);
});

Deno.test("arrays of discs agree with Sangani and Acrivos (1982, table 1) within 1.5%", async () => {
  for (const [fraction, drag] of ARRAY_DRAGS) {
    const result = await open([256, 256], { fluid: disc(256, fraction), periodic: true, tolerance: 1e-4 });
    assertClose(result.permeability / 256 ** 2 * drag, 1, 0.015, `k over theirs at a solid fraction of ${fraction}`);
  }
});

Deno.test("rounding does not stall a long periodic channel", async () => {
  const shape = [4000, 17], fluid = maskOf(shape, (_, y) => y > 0);
  assertSolved(await open(shape, { fluid, periodic: true, tolerance: 1e-10 }), 257 / 12 * 16 / 17, 13);
});

Deno.test("the estimated error covers the true one, in barely connected pores and behind pinholes", async () => {
  const cases = [
    { shape: [80, 80], fluid: noise([80, 80], 0.46, 1) },
    { shape: [24, 24, 24], fluid: noise([24, 24, 24], 0.17, 1), periodic: true },
    { shape: [96, 48], fluid: maskOf([96, 48], (x, y) => x % 32 !== 15 || y === 17), periodic: true },
  ];
  for (const geometry of cases) {
    const exact = await solve({ ...geometry, axis: 0, tolerance: 1e-10 });
    assert.ok(exact.converged && exact.permeability > 0 && exact.iterations <= 45);
    for (const tolerance of [1e-1, 1e-3, 1e-6]) {
      const { permeability: k, estimatedError } = await solve({ ...geometry, axis: 0, tolerance });
      assert.ok(Math.abs(k / exact.permeability - 1) <= estimatedError && estimatedError <= tolerance);
    }
  }
});

Deno.test("any number of threads gives the same bits", async () => {
  for (const [shape, periodic] of [[[24, 20, 96], false], [[150, 201], true]]) {
    const options = { shape, fluid: noise(shape, 0.7, 2), axis: 1, periodic, tolerance: 1e-4 };
    const serial = await solve(options);
    for (const threads of [2, 3]) {
      assert.deepEqual({ ...await solve({ ...options, threads }), seconds: 0 }, { ...serial, seconds: 0 });
    }
  }
});

Deno.test("sealed pores and pores open to one face are dropped and counted", async () => {
  const shape = [20, 18], isPore = (x, y) => y < 12 || (y === 14 && (x < 3 || x === 10)) || (y === 16 && x > 17);
  const result = await open(shape, { fluid: maskOf(shape, isPore) });
  assertSolved(result, 145 / 18, 9);
  assert.deepEqual([result.clusters, result.droppedClusters, result.droppedVoxels], [4, 3, 6]);
  assert.deepEqual([result.porosity, result.connectedPorosity], [246 / 360, 240 / 360]);
});

Deno.test("with no path through, k is 0", async () => {
  const shape = [9, 6], blocked = maskOf(shape, (x) => x !== 4);
  for (const options of [{ fluid: blocked }, { fluid: blocked, periodic: true }, { fluid: new Uint8Array(54) }]) {
    const { converged, permeability, connectedPorosity, throatWidth } = await open(shape, options);
    assert.deepEqual([converged, permeability, connectedPorosity, throatWidth], [true, 0, 0, null]);
  }
});

Deno.test("a refined slit gives Poiseuille's flow in the original voxels", async () => {
  const onField = ({ shape, blocks }) => {
    assert.deepEqual([shape, blocks.map(({ count }) => count)], [[15, 12], [180]]);
    const { voxels, pressure, velocity } = blocks[0].read();
    forEachVoxel(blocks[0], voxels, (column, row, _, i) => {
      const x = (column + 0.5) / 3, y = (row + 0.5) / 3;
      assertClose(pressure[i], 5 - x, 1e-4, "the pressure");
      assertClose(velocity[3 * i], y * (4 - y) / 2 + 1 / 24 / 9, 1e-4, "ux");
      assertClose(velocity[3 * i + 1], 0, 1e-4, "uy");
      checked++;
    });
  };
  let checked = 0;
  assertClose((await open([5, 4], { refine: 3, onField, tolerance: 1e-11 })).permeability, 145 / 12 / 9, 1e-9);
  assert.equal(checked, 180);
});

Deno.test("input that cannot be solved is refused by name", async () => {
  const refused = [
    [{ periodic: true }, /no solid/],
    [{ axis: 2 }, /no axis z/],
    [{ refine: 1.5 }, /refine 1.5/],
    [{ refine: 200_000 }, /memory/],
    [{ tolerance: 0 }, /error of 0/],
    [{ threads: 0 }, /0 threads/],
    [{ fluid: new Uint8Array(15) }, /array has 15/],
  ];
  for (const [options, message] of refused) {
    await assert.rejects(open([4, 4], options), (error) => error instanceof InputError && message.test(error.message));
  }
});
