/** Crops, thresholds, what is outside, previews and ranks. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { parseCrop } from "../../simulation/geometry/crop.ts";
import { FileInput, OpenInputs } from "../../simulation/geometry/input/input.ts";
import { inflated } from "../../simulation/geometry/input/compressed.ts";
import { classifyArray, readGeometry } from "../../simulation/geometry/read.ts";
import { Mask, planesOfRank } from "../../solver/domain/mask.ts";
import { inTempDir } from "../helpers.ts";
import { fixture, NAMES, npy, pattern, PATTERNS, read, refuses, write } from "./fixtures.ts";

const SHAPE = [45, 40, 36];
const at = (i) => [i % 45, Math.floor(i / 45) % 40, Math.floor(i / 1800)];
const volume = (Type, value) => Type.from({ length: 45 * 40 * 36 }, (_, i) => value(...at(i), i));
const isPore = (x, y, z) => Math.sin(x / 3 + z / 5) + Math.sin(y / 4 + x / 7) + Math.sin(z / 3) > 0.8;
const inPlug = (x, y) => Math.hypot(x - 22, y - 20) < 18;
const TRUTH = volume(Uint8Array, isPore);

/** A number from -1 to 1 that is bell-shaped, and fixed by `i`. */
function noise(i) {
  const uniform = (seed) => {
    const mixed = Math.imul(seed ^ seed >>> 15, 0x2c1b3c6d);
    return (Math.imul(mixed ^ mixed >>> 12, 0x297a2d39) >>> 0) / 2 ** 32;
  };
  return (uniform(3 * i + 1) + uniform(3 * i + 2) + uniform(3 * i + 3)) / 1.5 - 1;
}
const grey = (x, y, z, i) => (isPore(x, y, z) ? 80 : 160) + 36 * noise(i);

Deno.test("a crop is that part of the whole, in every format", async () => {
  const range = (size) =>
    fc.tuple(fc.nat(size - 1), fc.nat(size - 1)).map(([a, b]) => [Math.min(a, b), Math.max(a, b) + 1]);
  const names = [...PATTERNS, ...NAMES.filter((name) => name.startsWith("spaced"))], whole = pattern(3);
  const crops = fc.sample(fc.tuple(range(19), range(18), range(3)), { seed: 3, numRuns: 2 * names.length });
  for (const [i, ranges] of crops.entries()) {
    const name = names[i >> 1], crop = name.startsWith("image") ? ranges.with(2, [0, 1]) : ranges;
    const inCrop = (voxel) =>
      [voxel % 19, Math.floor(voxel / 19) % 18, Math.floor(voxel / 342)].every((n, a) =>
        n >= crop[a][0] && n < crop[a][1]
      );
    const { geometry } = await read(fixture(name), { crop });
    assert.equal(String(geometry.pore), String(whole.filter((_, voxel) => inCrop(voxel))), `${name} ${crop}`);
  }
  const { geometry, notes } = await read(fixture("volume-pages.tif"), { crop: parseCrop("2:, :5") });
  assert.deepEqual([geometry.shape, notes], [[17, 5, 3], ["That is the part 2:19,0:5,0:3 of its 19 × 18 × 3 voxels."]]);
  for (const crop of ["0:20,:", "5:5,:", ":,:,3:"]) {
    await refuses(fixture("volume-pages.tif"), { crop: parseCrop(crop) }, /Cannot crop/);
  }
  assert.throws(() => parseCrop("0-5,0-5"), /is not a crop/);
});

Deno.test("a crop reads only what it needs", () =>
  inTempDir(async (dir) => {
    const path = write(dir, "large.raw", Uint8Array.of(1));
    Deno.truncateSync(path, 4096 ** 3);
    const { choice } = await read(path, { shape: [4096, 4096, 4096], crop: [[0, 2], [0, 2], [0, 2]] });
    assert.equal(choice.porosity, 7 / 8);
  }));

Deno.test("a grey scan is thresholded between its phases, whatever its type", async () => {
  for (
    const [Type, scale, offset] of [[Uint8Array, 1, 0], [Int16Array, 200, -30000], [Float32Array, 1e-4, 0], [
      Float64Array,
      3,
      -400,
    ]]
  ) {
    const scan = volume(Type, (...voxel) => offset + scale * grey(...voxel));
    const { geometry, choice, warnings } = await classifyArray(scan, SHAPE, { pore: "auto" }),
      { value, shift } = choice.threshold;
    assert.deepEqual([geometry.pore.toBytes(), warnings], [TRUTH, []], Type.name);
    assert.ok(Math.abs((value - offset) / scale - 120) < 2 && Math.abs(shift / scale - 4) < 0.2, `${value} ${shift}`);
    const higher = await classifyArray(scan, SHAPE, { pore: `..${value + 4 * shift}` });
    assert.deepEqual(higher.geometry.pore.toBytes(), Uint8Array.from(scan, (level) => level <= value + 4 * shift));
    await assert.rejects(classifyArray(scan, SHAPE), /is not segmented.* Give --pore auto/);
  }
  const featureless = await classifyArray(volume(Uint8Array, (_x, _y, _z, i) => 100 + 60 * noise(i)), SHAPE, {
    pore: "auto",
  });
  assert.match(featureless.warnings[0], /no two distinct phases/);
  await assert.rejects(classifyArray(new Uint8Array(4), [2, 2], { pore: "auto" }), /Cannot threshold/);
});

Deno.test("what is outside the sample is solid, and has no say in the threshold or the porosity", async () => {
  const plug = volume(Uint8Array, inPlug), inside = TRUTH.map((pore, i) => pore & plug[i]);
  const filled = (Type, fill, value) => volume(Type, (...voxel) => inPlug(...voxel) ? value(...voxel) : fill);
  const readings = [
    [filled(Uint8Array, 2, (...voxel) => !isPore(...voxel)), { outside: "2" }],
    [filled(Uint8Array, 0, grey), { outside: "0", pore: "auto" }],
    [filled(Float32Array, NaN, grey), { outside: "nan", pore: "auto" }],
    [filled(Uint16Array, 9, grey), { within: Mask.fromBytes(SHAPE, plug), pore: "auto" }],
  ];
  for (const [values, options] of readings) {
    const { geometry, outside, choice } = await classifyArray(values, SHAPE, options);
    assert.deepEqual(geometry.pore.toBytes(), inside);
    assert.deepEqual(outside.toBytes(), plug.map((voxel) => 1 - voxel));
    assert.equal(choice.porosity, inside.filter(Boolean).length / plug.filter(Boolean).length);
  }
  await assert.rejects(classifyArray(TRUTH, SHAPE, { outside: "2" }), /No voxel .* has the outside value 2/);
  await assert.rejects(classifyArray(readings[2][0], SHAPE, { pore: "auto" }), /holds NaN.* --outside nan/);
});

Deno.test("a first plane that misleads costs a second pass, and nothing else", async () => {
  const late = volume(Float32Array, (x, y, z) => z === 0 ? 3 + x % 2 : isPore(x, y, z) ? 0.1 : 0.7);
  const { geometry } = await classifyArray(late, SHAPE, { pore: "0.1" });
  assert.deepEqual(geometry.pore.toBytes(), TRUTH.slice().fill(0, 0, 1800));
});

Deno.test("the middle planes show the values", async () => {
  const scan = volume(Uint8Array, grey), { slices } = await classifyArray(scan, SHAPE, { pore: "auto", slices: true });
  assert.deepEqual(slices.map(({ axis, index, width, height }) => [axis, index, width, height]), [[0, 22, 40, 36], [
    1,
    20,
    45,
    36,
  ], [2, 18, 45, 40]]);
  for (const { axis, index, grey } of slices) {
    assert.deepEqual(grey.map((level) => level < 128), TRUTH.filter((_, i) => at(i)[axis] === index));
  }
});

/** Runs a collective call for each rank. A rank that gathers before the others have sent is stopped, and run again. */
async function onRanks(count, call) {
  const sent = [], stop = new Error("waiting for another rank");
  for (;;) {
    const results = await Promise.allSettled(Array.from({ length: count }, (_, rank) => {
      let round = 0;
      const allGather = (bytes) => {
        const all = sent[round++] ??= Array(count).fill(undefined);
        all[rank] ??= new Uint8Array(bytes);
        if (all.includes(undefined)) throw stop;
        return all;
      };
      return call({ rank, count, allGather });
    }));
    const failure = results.find(({ reason }) => reason && reason !== stop);
    if (failure) throw failure.reason;
    if (results.every(({ value }) => value)) return results.map(({ value }) => value);
  }
}

Deno.test("each rank holds its own planes, and all agree with one rank on the rest", () =>
  inTempDir(async (dir) => {
    const smooth = (x, y, z) => 255 * Math.min(1, Math.max(0, Math.hypot(x - 20, y - 20, z - 17) - 12));
    const shades = Float32Array.from({ length: 1e5 }, (_, i) => (i % 7 < 2 ? 0.3 : 0.7) + noise(i) / 4);
    const files = [
      [write(dir, "scan.npy", npy([10, 100, 100], "<f4", shades)), { pore: "auto" }, /Otsu/],
      [write(dir, "ball.npy", npy(SHAPE, "|u1", volume(Uint8Array, smooth), true)), {}, /anti-aliased/],
      [fixture("image-grey.png"), { crop: [[1, 9], [2, 12]] }, /black/],
    ];
    for (const [path, options, chosen] of files) {
      const { geometry: whole, ...expected } = await readGeometry(path, { ...options, slices: true });
      assert.match(expected.choice.pore, chosen);
      const parts = await onRanks(3, (ranks) => readGeometry(path, { ...options, slices: true, ranks }));
      parts.forEach(({ geometry: { pore }, ...rest }, rank) => {
        assert.deepEqual(rest, expected);
        assert.deepEqual(pore.held, planesOfRank(whole.shape, { rank, count: 3 }));
        for (let z = pore.held.first; z < pore.held.end; z++) assert.deepEqual(pore.words(z), whole.pore.words(z));
      });
    }
  }));

Deno.test("a reading shows its progress, and can be cancelled", async () => {
  const controller = new AbortController(), fractions = [];
  const onProgress = (fraction) => fractions.push(fraction) === 9 && controller.abort();
  await assert.rejects(classifyArray(TRUTH, SHAPE, { signal: controller.signal, onProgress }), { name: "AbortError" });
  assert.equal(fractions.at(-1), 0.25);
});

Deno.test("a compressed stream can be read in any order", () =>
  inTempDir(async (dir) => {
    const bytes = new Uint8Array(new Uint32Array(3 << 20).map((_, i) => i >> 6).buffer);
    using open = new OpenInputs();
    const input = inflated(new FileInput(write(dir, "a.gz", gzipSync(bytes, { level: 1 })), open));
    for (let turn = 0; turn < 16; turn++) {
      for (const offset of [bytes.length - 300_000 - turn, 1000 * turn]) {
        assert.ok(Buffer.from(await input.read(offset, 300_000)).equals(bytes.subarray(offset, offset + 300_000)));
      }
    }
  }));
