/** Files that are easy to misread without a word. The control is a duct, with a porosity of 4/9. */
import assert from "node:assert/strict";
import { fixture, pattern, read, refuses } from "./fixtures.ts";

const fault = (name) => fixture(`faults/${name}`);
const porosity = async (name, options) => Number((await read(fault(name), options)).choice.porosity.toFixed(4));

Deno.test("a number means the stored value, whatever the look-up table shows", async () => {
  const duct = (await read(fault("duct.npy"))).geometry;
  for (const [name, pore] of [["inverted-lut.tif", "0"], ["true-is-pore.tif", "1"], ["inverted-lut-01.tif", "0"]]) {
    for (const words of [pore, `${pore}..${pore}`]) {
      const { geometry, warnings } = await read(fault(name), { pore: words });
      assert.deepEqual({ geometry, warnings }, { geometry: duct, warnings: [] }, name);
    }
  }
  assert.equal((await read(fault("inverted-lut.tif"), { pore: "0" })).choice.pore, "0 (white)");
  assert.equal(await porosity("inverted-lut.tif", { pore: "black" }), 0.5556);
  assert.equal(await porosity("inverted-lut.tif", { pore: "0", crop: [[0, 16], [0, 1]] }), 0);
  for (const name of ["image-palette-8bit.png", "image-palette.tif"]) {
    assert.deepEqual((await read(fixture(name), { pore: "1" })).geometry.pore, pattern(1), name);
  }
});

Deno.test("without a pore value, an inverted look-up table gives a warning with both porosities", async () => {
  const { choice, warnings } = await read(fault("inverted-lut.tif"));
  assert.equal(choice.pore, "255 (black)");
  assert.match(warnings[0], /porosity of 0\.5556; the stored 0 gives 0\.4444\. Give --pore black or --pore 0/);
  await refuses(fault("inverted-lut-01.tif"), {}, /Give --pore 0 or --pore 1/);
});

Deno.test("stacks are read whole, and channels are not stacked", async () => {
  await refuses(fault("two-channels.ome.tif"), {}, /holds 2 channels/);
  assert.deepEqual((await read(fault("two-channels.ome.tif"), { channel: 0 })).geometry.shape, [16, 12, 12]);
  assert.deepEqual((await read(fault("image-depth.tif"))).geometry.shape, [16, 12, 10]);
  assert.deepEqual((await read(fault("tall-voxels.tif"))).voxelSize, [2e-6, 2e-6, 1e-5]);
});

Deno.test("empty fax runs, 16-bit alpha and floating-point colours", async () => {
  assert.equal(await porosity("group4-empty-runs.tif"), 0.3076);
  assert.equal(await porosity("grey16-alpha.png", { pore: "0..20000" }), 0.3333);
  await refuses(fault("float-rgb.tif"), {}, /It holds 0\.09997559 in 66\.7%, 0\.3999023 in 33\.3%/);
  for (const pore of ["0.09997559", "0..0.2", "auto"]) assert.equal(await porosity("float-rgb.tif", { pore }), 0.6667);
});

Deno.test("a header and text are not taken for raw voxels", async () => {
  const duct = (await read(fault("duct.npy"))).geometry;
  assert.deepEqual((await read(fault("duct.mhd"))).geometry, duct);
  assert.deepEqual((await read(fault("duct.dat"), { shape: [16, 12, 12] })).geometry, duct);
  await refuses(fault("duct.dat"), { shape: [16, 12, 24] }, /2304 numbers as text/);
});
