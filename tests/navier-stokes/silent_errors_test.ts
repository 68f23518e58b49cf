// Cases that are easy to get wrong without a word.
import assert from "node:assert/strict";
import { pressureDrop, solveCase, WATER } from "../../bench/validation/harness.ts";
import { duct, pipe } from "../../bench/validation/sections.ts";
import { assertClose } from "../helpers.ts";

const FLOW_RATE = 1e-9 / 60;
const PUMPED = `${WATER}faces = { xmin = { flow_rate = "1 uL/min" }, xmax = { pressure = 0 } }\n[geometry]\n`;

function assertRelative(actual, expected, tolerance, what) {
  assertClose(actual / expected, 1, tolerance, what);
}

function ductDrop(width, depth, length = 1e-3) {
  return FLOW_RATE * length * duct(width, depth).resistance;
}

Deno.test("the series for a duct gives the known drops", () => {
  assertRelative(ductDrop(30e-6, 100e-6), 91.3, 1e-3);
  assertRelative(ductDrop(100e-6, 100e-6, 75e-3), 356, 2e-3);
});

const COARSE = {
  "a channel three voxels wide, off the grid": [
    `size = ["1 mm", "200 um"]\nvoxel = "10 um"\nextrude = "100 um"\nbackground = "solid"
shapes = [{ type = "channel", from = [0, "100 um"], to = ["1 mm", "100 um"], width = "30 um" }]`,
    ductDrop(30e-6, 100e-6),
  ],
  "a channel one voxel deep": [
    `size = ["1 mm", "100 um"]\nvoxel = "25 um"\nextrude = "25 um"`,
    ductDrop(100e-6, 25e-6),
  ],
  "a channel 2.5 voxels deep": [`size = ["1 mm", "100 um"]\nvoxel = "20 um"\nextrude = "50 um"`, ductDrop(1e-4, 50e-6)],
};

for (const [name, [geometry, exact]] of Object.entries(COARSE)) {
  Deno.test(`${name} is warned of, and the advised voxel brings it within 5%`, async () => {
    const { warnings, suggestedVoxel } = await solveCase(PUMPED + geometry);
    assert.match(warnings.join("\n"), /The grid is coarse/);
    const finer = await solveCase(PUMPED + geometry.replace(/voxel = ".*"/, `voxel = "${suggestedVoxel} m"`));
    assertRelative(pressureDrop(finer), exact, 0.05);
  });
}

Deno.test("a depth without shallow is warned of, and with it gives the duct's drop", async () => {
  const geometry = `size = ["1 mm", "100 um"]\ndepth = "10 um"\n`;
  assert.match((await solveCase(`${PUMPED}${geometry}voxel = "10 um"`)).warnings.join("\n"), /no floor or ceiling/);
  const shallow = await solveCase(`${PUMPED}${geometry}voxel = "5 um"\nshallow = true`);
  assertRelative(pressureDrop(shallow), ductDrop(100e-6, 10e-6), 0.03);
});

Deno.test("the force on all walls of a capillary that touches its box is the drop times the area", async () => {
  const { final } = await solveCase(`${WATER}faces = { xmin = { pressure = "1 mbar" }, xmax = { pressure = 0 } }
[geometry]
size = ["500 um", "100 um", "100 um"]
voxel = "10 um"
background = "solid"
shapes = [{ type = "cylinder", from = [0, "50 um", "50 um"], to = ["500 um", "50 um", "50 um"], diameter = "100 um" }]`);
  assertRelative(final.wallForce[0], 100 * pipe(100e-6).area, 0.02);
});

Deno.test("a thin channel in a box of the size of a slide gives the duct's drop", async () => {
  const solved = await solveCase(`${PUMPED}size = ["7.5 mm", "25 mm"]
voxel = "10 um"
extrude = "100 um"
background = "solid"
shapes = [{ type = "box", from = [0, "12 mm"], to = ["7.5 mm", "12.1 mm"] }]`);
  assert.equal(solved.fluidVoxels, 75000);
  assertRelative(pressureDrop(solved), ductDrop(100e-6, 100e-6, 7.5e-3), 0.03);
});

Deno.test("two inlets on one face each have their own drive and result", async () => {
  const { final, splits } = await solveCase(`${WATER}faces.xmax.pressure = 0
ports = [
  { name = "wide", face = "xmin", at = [0, "840 um"], flow_rate = "0.5 uL/min" },
  { name = "narrow", face = "xmin", at = [0, "160 um"], flow_rate = "1.5 uL/min" },
]
[geometry]
size = ["1.5 mm", "1 mm"]
voxel = "10 um"
extrude = "50 um"
background = "solid"
shapes = [
  { type = "channel", from = ["-100 um", "900 um"], to = ["600 um", "500 um"], width = "100 um" },
  { type = "channel", from = ["-100 um", "100 um"], to = ["600 um", "500 um"], width = "50 um" },
  { type = "channel", from = ["550 um", "500 um"], to = ["1600 um", "500 um"], width = "100 um" },
]`);
  [0.5, 1.5, -2].forEach((rate, i) => assertRelative(final.ports[i].flowRate, rate * FLOW_RATE, 1e-5));
  [0.25, 0.75, 1].forEach((share, i) => assertRelative(splits[i].share, share, 1e-5));
  const shared = 2 * ductDrop(100e-6, 50e-6, 0.95e-3), leg = 0.63e-3;
  assertRelative(final.ports[0].pressure, shared + 0.5 * ductDrop(100e-6, 50e-6, leg), 0.1, "wide");
  assertRelative(final.ports[1].pressure, shared + 1.5 * ductDrop(50e-6, 50e-6, leg), 0.1, "narrow");
});

Deno.test("two holes in the lid are an inlet and an outlet", async () => {
  const solved = await solveCase(`${WATER}ports = [
  { name = "in", at = ["150 um", "150 um"], diameter = "200 um", flow_rate = "1 uL/min" },
  { name = "out", at = ["850 um", "150 um"], diameter = "200 um", pressure = 0 },
]
[geometry]
size = ["1 mm", "300 um", "100 um"]
voxel = "10 um"
background = "solid"
shapes = [
  { type = "box", from = ["150 um", "100 um", 0], to = ["850 um", "200 um", "50 um"] },
  { type = "disc", center = ["150 um", "150 um"], diameter = "200 um" },
  { type = "disc", center = ["850 um", "150 um"], diameter = "200 um" },
]`);
  assertRelative(solved.final.ports[1].flowRate, -FLOW_RATE, 1e-5);
  // The channel is 500 µm long between the wells, and each well adds less than half its width.
  const length = 1e-3 * pressureDrop(solved) / ductDrop(100e-6, 50e-6);
  assert.ok(length > 500e-6 && length < 600e-6, `${length} m`);
});
