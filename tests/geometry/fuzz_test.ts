/** Seeded damage to our own files. MSC_LBM_FUZZ=SEED,RUNS tries more of it. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { decodeFax } from "../../simulation/geometry/formats/tiff/fax.ts";
import { InputError } from "../../support/errors.ts";
import { inTempDir } from "../helpers.ts";
import { bytesOf, NAMES, pattern, PATTERNS, read, write } from "./fixtures.ts";

const [seed, numRuns] = (Deno.env.get("MSC_LBM_FUZZ") ?? "6,500").split(",").map(Number);
const SETTINGS = { seed, numRuns, endOnFailure: true };

/** The geometry, or undefined if the file is refused. */
async function attempt(path, options) {
  try {
    return (await read(path, options)).geometry;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

const optionsFor = (name) => ({
  array: name.startsWith("arrays") ? "rock" : undefined,
  channel: name.startsWith("channel") ? 1 : undefined,
  time: name.startsWith("time") ? 1 : undefined,
});

Deno.test("a file that is cut short is refused, or has lost nothing", () =>
  inTempDir((dir) =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.constantFrom(...PATTERNS)), fc.noBias(fc.nat()), async (name, length) => {
        const bytes = bytesOf(name),
          geometry = await attempt(write(dir, name, bytes.subarray(0, length % bytes.length)));
        if (geometry) assert.deepEqual(geometry.pore, pattern(name.startsWith("image") ? 1 : 3));
      }),
      SETTINGS,
    )
  ));

Deno.test("wrong bytes or wrong numbers never crash or hang a reader", () =>
  inTempDir((dir) => {
    const place = fc.oneof(fc.noBias(fc.nat(400)), fc.noBias(fc.nat()));
    const setByte = fc.tuple(place, fc.nat(255)).map(([at, byte]) => (bytes) => bytes.with(at % bytes.length, byte));
    const numeral = fc.constantFrom("0", "1", "-1", "2.5", "", "x", "70000", "4294967296", "1e30");
    const setNumber = fc.tuple(fc.nat(40), numeral).map(([nth, text]) => (bytes) => {
      let seen = 0;
      return Buffer.from(
        Buffer.from(bytes).toString("latin1").replace(/\d+/g, (old) => seen++ === nth ? text : old),
        "latin1",
      );
    });
    const changes = fc.array(fc.oneof(setByte, setByte, setNumber), { minLength: 1, maxLength: 3 });
    return fc.assert(
      fc.asyncProperty(fc.noBias(fc.constantFrom(...NAMES)), changes, async (name, changes) => {
        const bytes = changes.reduce((changed, change) => change(changed), bytesOf(name));
        const geometry = await attempt(write(dir, name, bytes), optionsFor(name));
        if (geometry) assert.equal(geometry.pore.length, geometry.shape.reduce((a, b) => a * b));
      }),
      SETTINGS,
    );
  }));

Deno.test("any bytes as fax data give whole rows or an error, and too few give an error", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 60 }), fc.constantFrom(2, 3, 4), fc.boolean(), (bytes, kind, mixed) => {
      try {
        assert.equal(decodeFax(bytes, 20, 4, kind, mixed).length, 12);
      } catch (error) {
        assert.match(error.message, /fax/);
      }
    }),
    SETTINGS,
  );
  // Each set bit of Group 4 is one white row.
  assert.deepEqual(decodeFax(Uint8Array.of(255), 8, 8, 4, false), new Uint8Array(8));
  assert.throws(() => decodeFax(Uint8Array.of(255), 8, 9, 4, false), /fax/);
});
