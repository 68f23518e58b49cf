import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { parseCase, readCase } from "../../simulation/case/read.ts";
import { unitInSi } from "../../simulation/units.ts";
import { assertClose, inTempDir, ROOT } from "../helpers.ts";

const FLUID = '[fluid]\nviscosity = "1 mPa.s"\ndensity = "1000 kg/m3"\n';
const BOX = `${FLUID}[geometry]\nsize = ["8 um", "4 um"]\nvoxel = "1 um"\n`;
const CUBE = `${FLUID}[geometry]\nsize = ["40 um", "40 um", "40 um"]\nvoxel = "1 um"\n`;
const SHAPE = "[[geometry.shapes]]\n";

function read(text, files = {}) {
  return inTempDir((dir) => {
    for (const [name, data] of Object.entries({ "case.toml": text, ...files })) {
      Deno.writeFileSync(join(dir, name), Buffer.from(data));
    }
    return readCase(join(dir, "case.toml"));
  });
}

/** A 2D geometry as it looks, with # for solid. */
function drawing({ shape: [nx, ny], pore }) {
  return Array.from(
    { length: ny },
    (_, y) => [...pore.toBytes().subarray(y * nx, (y + 1) * nx)].map((p) => "#."[p]).join(""),
  )
    .reverse();
}

const solids = ({ geometry }) => geometry.pore.toBytes().filter((pore) => !pore).length;

const CHIP = `format = 1
title = "Chip"
[fluid]
viscosity = "2 cSt"
density = "0,9 g/mL"
[geometry]
size = ["8 µm", "4 um"]
voxel = "1 um"
depth = "50 um"
[faces]
xmin = { flow_rate = { type = "ramp", to = "6 uL/min", duration = "2 ms" } }
xmax = { pressure = { type = "table", file = "p.csv" } }
ymax = { wall_velocity = [{ type = "sine", amplitude = "1 mm/s", frequency = "50 Hz" }, 0] }
[body]
acceleration = [0, { type = "step", to = "-10 m/s2", at = "1 ms" }]
[run]
end = "0.3 s"
[output]
every = "0.1 s"
times = ["5 ms", "200 ms"]
sample_every = "150 ms"
[[probes]]
name = "centre"
at = ["4 um", "2 um"]
`;
const TABLE = "t (s);p (mbar)\n0;0\n0,2;2,5\n";

Deno.test("a case comes out in SI units", async () => {
  const { geometry, inputs, ...flow } = await read(CHIP, { "p.csv": TABLE });
  assert.deepEqual(geometry.shape, [8, 4]);
  assert.deepEqual(inputs.map(({ path }) => path), ["case.toml", "p.csv"]);
  assert.deepEqual(flow, {
    title: "Chip",
    voxelSize: 1e-6,
    depth: 5e-5,
    walls: null,
    description: null,
    origin: [0, 0],
    lengthUnit: "µm",
    displayUnits: {
      "flow rate": { symbol: "µL/min", size: unitInSi("uL/min", "flow rate") },
      velocity: { symbol: "mm/s", size: 1e-3 },
      time: { symbol: "ms", size: 1e-3 },
    },
    shallow: false,
    ports: [],
    warnings: [],
    density: 900,
    viscosity: 1.8e-3,
    compressible: false,
    inertia: true,
    faces: [
      { kind: "flow-rate", flowRate: { kind: "table", times: [0, 0.002], values: [0, 1e-10] }, profile: "parabolic" },
      { kind: "pressure", pressure: { kind: "table", times: [0, 0.2], values: [0, 250] } },
      { kind: "wall" },
      {
        kind: "moving-wall",
        velocity: [{ kind: "sine", mean: 0, amplitude: 1e-3, period: 0.02, phase: 0 }, { kind: "constant", value: 0 }],
      },
    ],
    bodyForce: [{ kind: "constant", value: 0 }, { kind: "table", times: [1e-3, 1e-3], values: [0, -9000] }],
    timing: {
      kind: "transient",
      accuracy: 1e-3,
      end: 0.3,
      outputTimes: [0.005, 0.1, 0.2, 0.3],
      sampleTimes: [0.005, 0.1, 0.15, 0.2, 0.3],
    },
    probes: [{ name: "centre", position: [4e-6, 2e-6] }],
    writeFields: true,
    notes: ["p.csv ends at 200 ms: its last value holds from then on."],
  });
});

Deno.test("a case reads the same in every encoding", async () => {
  const { inputs: _, ...clean } = await read(CHIP, { "p.csv": TABLE });
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const encodings = [
    (text) => `\ufeff${crlf(text)}`,
    (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text, "latin1"),
  ];
  for (const encode of encodings) {
    const { inputs: _, ...flow } = await read(encode(CHIP), { "p.csv": encode(TABLE) });
    assert.deepEqual(flow, clean);
  }
});

Deno.test("shapes are drawn in order, with y up", async () => {
  const { geometry } = await read(`${BOX}background = "solid"
${SHAPE}type = "box"\nfrom = [0, "4 um"]\nto = ["8 um", "2 um"]
${SHAPE}type = "channel"\nfrom = ["2 um", 0]\nto = ["2 um", "3 um"]\nwidth = "2 um"
${SHAPE}type = "disc"\ncenter = ["6.5 um", "3.5 um"]\ndiameter = "2 um"\nmaterial = "solid"`);
  assert.deepEqual(drawing(geometry), [".....###", "......#.", "#..#####", "#..#####"]);
});

Deno.test("round shapes have their volumes, and wrap round periodic faces", async () => {
  const sphere = (center) => `${CUBE}${SHAPE}type = "sphere"\ncenter = ${center}\nradius = "12 um"\n`;
  const whole = solids(await read(sphere('["20 um", "20 um", "20 um"]')));
  assertClose(whole / (4 / 3 * Math.PI * 12 ** 3), 1, 0.01);
  assert.equal(solids(await read(sphere("[0, 0, 0]"))), whole / 8);
  assert.equal(solids(await read(`${sphere("[0, 0, 0]")}[faces]\nx = "periodic"\nz = "periodic"`)), whole / 2);
  const rod =
    `${CUBE}${SHAPE}type = "cylinder"\nfrom = ["10 um", "10 um", "12 um"]\nto = ["30 um", "20 um", "32 um"]\nradius = "6 um"`;
  assertClose(solids(await read(rod)) / (Math.PI * 36 * 30), 1, 0.02);
});

Deno.test("an image is refined and extruded", async () => {
  const files = {
    "a.raw": [0, 1, 0, 0],
    "a.png": Deno.readFileSync(join(ROOT, "tests/fixtures/geometry/image-grey.png")),
  };
  const raw = await read(`${FLUID}[geometry]\nfile = "a.raw"\nshape = [2, 2]\nvoxel = "2 um"\nrefine = 2`, files);
  assert.deepEqual([raw.voxelSize, drawing(raw.geometry)], [1e-6, ["....", "....", "..##", "..##"]]);
  const deep = await read(
    `${FLUID}[geometry]\nfile = '.\\a.png'\npore = "white"\nvoxel = "2 um"\nextrude = "6.4 um"\nwalls = "voxels"`,
    files,
  );
  assert.deepEqual(deep.geometry.shape, [19, 18, 3]);
  assert.deepEqual(deep.geometry.pore.toBytes().subarray(0, 342), deep.geometry.pore.toBytes().subarray(684));
  assert.match(deep.notes.join("\n"), /Pore is 255 \(white\); the porosity is 0\.\d+\.\n.*rounded to 3 voxels, 6 µm/);
});

const MISTAKES = [
  [BOX.replace("viscosity", "viscocity"), /fluid: unknown key "viscocity"\. Did you mean "viscosity"\?/],
  [BOX.replace("voxel", "voxel_size"), /Did you mean "voxel"\?/],
  [BOX.replace('voxel = "1 um"', ""), /geometry: voxel is missing/],
  [BOX.replace('"1 um"', "1"), /geometry.voxel: "1" has no unit/],
  [BOX.replace('"1 um"', "1 um"), /line 6 is not TOML.*Put a quantity in quotes/],
  [BOX.replace('"1 um"', '"-1 um"'), /not above zero/],
  [BOX.replace('"1 um"', '"0.01 nm"'), /800000 × 400000 voxels is too large/],
  [`format = 2\n${BOX}`, /has format 2, and this version reads 1/],
  [`${BOX}[faces]\nxmin = "periodc"`, /faces.xmin: "periodc" is not allowed\. Did you mean "periodic"\?/],
  [`${BOX}[faces]\nxmin = "periodic"`, /xmin is periodic and xmax is not/],
  [`${BOX}[faces]\nzmin = "wall"`, /zmin does not exist in 2D/],
  [`${BOX}[faces]\nxmin = { flowrate = "1 uL/min" }`, /faces.xmin: unknown key "flowrate"\. Did you mean "flow_rate"/],
  [`${BOX}[faces]\nxmin = { flow_rate = "1 uL/min" }`, /needs the depth/],
  [`${BOX}[faces]\nxmin = { pressure = "1 mm/s" }`, /faces.xmin.pressure: "mm\/s" measures velocity/],
  [`${BOX}[faces]\nxmin = { pressure = 0, velocity = 0 }`, /only one of pressure and velocity/],
  [`${BOX}[faces]\nxmin = { pressure = { type = "rampp" } }`, /pressure.type: .*Did you mean "ramp"/],
  [`${BOX}[faces]\nxmin = { pressure = { type = "ramp", to = "1 Pa" } }`, /pressure.duration: this is missing/],
  [`${BOX}[faces]\nxmin = { pressure = { type = "step", to = "1 Pa", at = 0 } }`, /the run is steady/],
  [`${BOX}[faces]\nymax = { wall_velocity = [0, "1 mm/s"] }`, /Make the y entry 0/],
  [`${BOX}[body]\nforce = [0, 0, "1 Pa/m"]`, /body.force: the case is 2D/],
  [`${BOX}[run]\nend = "1 s"\n[output]\ntimes = ["2 s"]`, /2 s is past the end/],
  [`${BOX}[run]\nend = "1 s"\n[output]\nevery = "1 ns"`, /limit is 10000/],
  [`${BOX}[run]\naccuracy = 5`, /run.accuracy: 5 is out of range\. Give at most 0.1/],
  [`${BOX}[[probes]]\nat = ["9 um", 0]`, /x = 9 µm is outside the box/],
  [`${BOX}${SHAPE}type = "disc"\ncenter = [0, 0]\nradius = "2 um"\n[[probes]]\nat = [0, 0]`, /in a solid/],
  [`${BOX}${SHAPE}type = "disc"\ncenter = ["4 mm", 0]\nradius = "2 um"`, /shapes\[0\]: the disc covers no voxel/],
  [`${BOX}background = "solid"`, /every voxel is solid/],
  [`${FLUID}[geometry]\nvoxel = "1 um"\nfile = "absent.png"`, /no such file/],
  [`${FLUID}[geometry]\nvoxel = "1 um"\nfile = "scans\\rock.png"`, /"scans\\rock.png" holds a control.*single quotes/],
  [`${FLUID}[geometry]\nvoxel = "1 um"\nfile = "a\\u0000.png"`, /holds a control character/],
];

Deno.test("a mistake in a case is named, with its fix", async () => {
  for (const [text, message] of MISTAKES) await assert.rejects(read(text), { name: "InputError", message });
});

Deno.test("keys are set from outside, by index or by name", async () => {
  const port = { name: "in", face: "xmin", at: [0, 0], pressure: "1 Pa" },
    geometry = { size: ["8 um", "4 um"], voxel: "1 um" };
  const document = {
    fluid: { viscosity: "1 cP", density: "1 g/mL" },
    geometry,
    ports: [port],
    faces: { xmax: "wall" },
  };
  const overrides = { "ports.in.pressure": "2 mbar", "geometry.size[0]": "6 um", "faces.xmax.pressure": 0 };
  const { ports, faces, geometry: { shape } } = await parseCase(document, { overrides });
  assert.deepEqual([ports[0].condition.pressure.value, faces[1].kind, shape, port.pressure], [
    200,
    "pressure",
    [6, 4],
    "1 Pa",
  ]);
  await assert.rejects(
    parseCase(document, { overrides: { "ports.inn.pressure": 0 } }),
    /no entry "inn"\. Did you mean "in"/,
  );
});

Deno.test("a periodic run is read over the common period of its sines", async () => {
  const sine = (frequency) => `{ pressure = { type = "sine", amplitude = "1 Pa", frequency = "${frequency} Hz" } }`;
  const text = (second) => `${BOX}[faces]\nxmin = ${sine(4)}\nxmax = ${second}\n[run]\nperiodic = true\n`;
  const { periodic, end, outputTimes } = (await read(text(sine(6)))).timing;
  assert.deepEqual([periodic, end, outputTimes.length], [{ period: 0.5, limit: null }, 0.5, 10]);
  await assert.rejects(read(text(sine(4.0001))), /not in step again/);
  await assert.rejects(read(text('{ pressure = { type = "step", to = "1 Pa", at = 0 } }')), /a step does not repeat/);
  await assert.rejects(read(`${text(sine(4))}end = "0.7 s"`), /a third to report, 750 ms in all/);
  assert.equal((await read(`${text(sine(4))}end = "0.75 s"`)).timing.periodic.limit, 0.75);
});

Deno.test("a table's heading may be in capitals", async () => {
  const { faces } = await read(CHIP, { "p.csv": "TIME (MS),PRESSURE (PA)\n0,0\n300,10\n" });
  assert.deepEqual(faces[1].pressure, { kind: "table", times: [0, 0.3], values: [0, 10] });
});
