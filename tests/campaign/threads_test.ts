import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { cli, inTempDir } from "../helpers.ts";
import { readJson, resultsOf, tiny, writeManifest } from "./tiny.ts";

const SEVERAL_CORES = { ignore: availableParallelism() < 2 };

Deno.test("more threads than cores are refused before a campaign begins", () =>
  inTempDir(async (root) => {
    const dir = join(root, "out"), { code, stderr } = await cli(["reproduce", "--out", dir, "--threads", "9999"]);
    assert.deepEqual([code, existsSync(dir)], [2, false]);
    assert.match(stderr, /--threads 9999 on \d+ cores/);
  }));

Deno.test(
  "threads change no record's key or result, and reach only large untimed marches",
  SEVERAL_CORES,
  () =>
    inTempDir(async (root) => {
      const large = { case: "tgv2d", n: 512, re: 1, scheme: ["mg", "mg-aa", "gsell", "macro"], steps: 2, tol: 1e-6 };
      const manifest = {
        ...tiny(),
        searches: [{
          case: "tgv2d",
          cells: [{ n: 512, re: 1 }],
          horizonFactor: 2 ** -12,
          schemes: ["macro"],
          gates: ["1%"],
          steps: [4],
          tolerances: [1e-6],
        }],
        timing: { reuseBaselineFrom: 1, explicitRepetitions: 2, schemeRepetitions: 1 },
        experiments: [{ name: "controls", kind: "marches", runs: [{ ...large, dt: 16 }] }],
      };
      const path = writeManifest(root, manifest), [one, two] = ["1", "2"].map((threads) => join(root, threads));
      for (const [dir, threads] of [[one, "1"], [two, "2"]]) {
        const args = ["--manifest", path, "--out", dir, "--threads", threads, "--until", "experiments"];
        const { code, stderr } = await cli(["reproduce", ...args]);
        assert.equal(code, 0, stderr);
      }
      assert.deepEqual(resultsOf(two), resultsOf(one));

      const paths = Object.keys(resultsOf(two)),
        threaded = (dir) => paths.filter((p) => readJson(dir, p).measured.threads);
      assert.deepEqual(threaded(one), []);
      assert.deepEqual(threaded(two), paths.filter((p) => /^records\/(experiments\/|search\/.*\/macro\/)/.test(p)));
      assert.equal(threaded(two).length, 5);
      assert.ok(paths.some((p) => p.startsWith("records/timing/")));
    }),
);
