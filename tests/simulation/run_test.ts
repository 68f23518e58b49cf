import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readCase } from "../../simulation/case/read.ts";
import { runCase } from "../../simulation/run/run.ts";
import { verifySeal } from "../../pipeline/seal.ts";
import { SteadySolver } from "../../solver/navier-stokes/steady.ts";
import { Anderson } from "../../solver/stepping/anderson.ts";
import { spyOn } from "../navier-stokes/spy.ts";
import { assertClose, cli, inTempDir, ROOT } from "../helpers.ts";

const WATER = `fluid = { viscosity = "1 mPa.s", density = "1000 kg/m3" }\n`;
const OUTLET = `faces.xmax.pressure = "0 Pa"\n`;

function channel(shapes = "", more = "") {
  return `${WATER}geometry = { voxel = "10 um", size = ["300 um", "120 um"], shapes = [${shapes}] ${more} }\n`;
}

const block = (from, to, material = "solid") =>
  `{ type = "box", material = "${material}", from = [${from.map((x) => `"${x} um"`)}], to = [${
    to.map((x) => `"${x} um"`)
  }] }`;

const PULSED = `${channel(block([100, 0], [140, 50]))}${OUTLET}run.end = "20 ms"\noutput.every = "2 ms"
faces.xmin.pressure = { type = "sine", amplitude = "2 Pa", period = "7 ms" }
faces.ymax.wall_velocity = [{ type = "step", to = "5 mm/s", at = "9 ms" }, 0]\n`;

/** Runs `toml` into the folder `out` of `dir`. */
async function run(dir, toml, { out = "out", threads = 1, onProgress = () => {} } = {}) {
  const path = join(dir, "case.toml"), messages = [];
  Deno.writeTextFileSync(path, toml);
  const onMessage = (line) => messages.push(line);
  const { result } = await runCase(path, { out: join(dir, out), threads, onMessage, onProgress });
  return { ...result, messages: messages.join("\n") };
}

/** Stops a run at its first checkpoint past `share` of what it has to do. From there it dawdles, so that one falls due. */
function interrupted(dir, toml, share, out) {
  const path = join(dir, out, "scratch/checkpoint"), stored = () => existsSync(path) && Deno.readTextFileSync(path);
  let before, pause = 520;
  const onProgress = (fraction) => {
    if (fraction < share) return;
    before ??= stored();
    if (stored() !== before) throw new Error("interrupted");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    pause *= 4;
  };
  return assert.rejects(run(dir, toml, { out, onProgress }), /interrupted/);
}

function refuses(name, toml, message) {
  Deno.test(name, () =>
    inTempDir(async (dir) => {
      await assert.rejects(run(dir, toml), { name: "InputError", message });
      assert.ok(!existsSync(join(dir, "out")));
    }));
}

const INFLOW = `faces.xmin.velocity = "1 mm/s"\n`;
refuses("an inflow with no outlet is refused", channel() + INFLOW, /xmin has no way out: no face has a pressure/);
refuses(
  "an inflow cut off from its outlet is refused",
  channel(block([100, 0], [120, 120])) + INFLOW + OUTLET,
  /xmin has no way out: no fluid path joins it to xmax/,
);
refuses(
  "an inflow into a solid face is refused",
  channel(block([0, 0], [20, 120])) + INFLOW + OUTLET,
  /xmin cannot enter/,
);
refuses(
  "flow rates that stop balancing are refused",
  `${channel()}${INFLOW}run.end = "2 s"\nfaces.xmax.velocity = { type = "step", from = "-1 mm/s", to = 0, at = "1 s" }`,
  /do not add up to zero/,
);
refuses("a closed box is refused", channel(), /Nothing can flow/);
refuses(
  "a steady flow with nothing to hold it is refused",
  `${channel()}faces = { x = "periodic", y = "periodic" }\nbody.force = ["1 N/m3", 0]`,
  /no steady flow/,
);

Deno.test("a case past the memory is refused", () =>
  inTempDir(async (dir) => {
    const path = join(dir, "case.toml"), out = join(dir, "out");
    Deno.writeTextFileSync(
      path,
      `${WATER}geometry = { voxel = "1 um", size = ["2.4 mm", "2.4 mm"] }\n${INFLOW}${OUTLET}`,
    );
    const { code, stderr } = await cli(["run", path, "--out", out], { env: { MSC_LBM_MEMORY: "500MB" } });
    assert.match(stderr, /5760000 fluid voxels needs .*GB/);
    assert.deepEqual([code, existsSync(out)], [2, false]);
  }));

Deno.test("a strong pressure that oscillates too quickly to build up speed is not refused", () =>
  inTempDir(async (dir) => {
    const drive = `faces.xmin.pressure = { type = "sine", amplitude = "100 Pa", period = "1 ms" }\nrun.end = "3 ms"`;
    assert.ok((await run(dir, channel() + OUTLET + drive)).mach < 0.5);
  }));

Deno.test("sealed and blocked pores are dropped and counted", () =>
  inTempDir(async (dir) => {
    const shapes = [block([0, 0], [300, 60]), block([100, 20], [130, 40], "fluid"), block([0, 20], [20, 40], "fluid")];
    const { messages, warnings, droppedVoxels, final } = await run(dir, channel(shapes.join()) + INFLOW + OUTLET);
    assert.match(messages, /Dropped 1 sealed pore \(6 voxels\)/);
    assert.match(warnings[0], /1 blocked pore \(4 voxels\)/);
    assert.equal(droppedVoxels, 10);
    assertClose(final.flowRates.xmax, -6e-8, 1e-13);
  }));

Deno.test("threads and interruptions change no bit of any file", () =>
  inTempDir(async (dir) => {
    const { digest } = await run(dir, PULSED);
    assert.equal((await run(dir, PULSED, { out: "threads", threads: 2 })).digest, digest);
    for (const share of [0.1, 0.2]) await interrupted(dir, PULSED, share, "broken");
    const resumed = await run(dir, PULSED, { out: "broken" });
    assert.ok(resumed.resumedFrom > 0.004);
    assert.equal(resumed.digest, digest);

    for (const [file, message] of [["scratch/checkpoint", /it is damaged/], ["fields/flow_00001.vti", /or changed/]]) {
      const out = file.slice(0, 6);
      await interrupted(dir, PULSED, 0.2, out);
      Deno.truncateSync(join(dir, out, file), 200);
      const again = await run(dir, PULSED, { out });
      assert.match(again.messages, message);
      assert.equal(again.digest, digest);
    }
  }));

Deno.test("a folder's results are reused by their own case, mended, and kept from any other", () =>
  inTempDir(async (dir) => {
    const toml = channel() + INFLOW + OUTLET,
      other = toml.replace("1 mm/s", "2 mm/s"),
      { digest } = await run(dir, toml);
    assert.ok((await run(dir, `# a comment\r\n${toml.replace("1 mm/s", "1000 µm/s")}`)).reused);
    await assert.rejects(run(dir, other), /holds the results of another case/);
    await assert.rejects(run(dir, other, { out: "." }), /files that are not this run's/);
    Deno.removeSync(join(dir, "out", "series.csv"));
    assert.equal((await run(dir, toml)).digest, digest);
    assert.deepEqual(verifySeal(join(dir, "out")).findings, []);

    for (const fields of [true, false]) {
      const out = `unfinished-${fields}`;
      await interrupted(dir, `${PULSED}output.fields = ${fields}`, 0.2, out);
      await assert.rejects(run(dir, other, { out }), /another case/);
    }
    const onProgress = () => assert.fail("stopped at once");
    await assert.rejects(run(dir, toml, { out: "barely-begun", onProgress }), /at once/);
    assert.ok((await run(dir, other, { out: "barely-begun" })).converged);
  }));

Deno.test("a shallow channel on the grid is another case with the staircase, and a folder that cannot tell says so", () =>
  inTempDir(async (dir) => {
    const shallow = (walls) =>
      `${channel("", `, depth = "50 um", shallow = true, walls = "${walls}"`)}${OUTLET}faces.xmin.pressure = "1 Pa"\n`;
    const exact = await run(dir, shallow("exact"));
    await assert.rejects(run(dir, shallow("voxels")), /holds the results of another case/);
    const staircase = await run(dir, shallow("voxels"), { out: "staircase" });
    assert.notEqual(staircase.checksum, exact.checksum);

    // Earlier folders have the hash of the case without that key.
    const earlier = async () => ({ ...await readCase(join(dir, "case.toml")), hasStrips: undefined });
    await runCase(earlier, { out: join(dir, "earlier"), threads: 1, onMessage() {}, onProgress() {} });
    const again = await run(dir, shallow("voxels"), { out: "earlier" });
    assert.deepEqual([again.reused, again.checksum], [true, staircase.checksum]);
    assert.match(again.messages, /does not record whether it was begun with exact walls/);
  }));

Deno.test("resistances whose solve fails are left out, with a warning", () =>
  inTempDir(async (dir) => {
    const tee = `${channel()}${OUTLET}faces.xmin.pressure = "1 Pa"\nfaces.ymax.pressure = "0 Pa"\n`;
    const sound = await run(dir, tee);
    assert.equal(sound.resistances.length, 3);
    let isLate = false;
    using _failing = spyOn(SteadySolver.prototype, "step", function (step) {
      step();
      if (isLate) this.failure = "iteration-cap";
    });
    const onProgress = (_, detail) => isLate ||= detail === "resistances";
    const { converged, checksum, resistances, warnings } = await run(dir, tee, { out: "failed", onProgress });
    assert.deepEqual([converged, checksum, resistances], [true, sound.checksum, []]);
    assert.match(warnings.join(), /resistances between the openings are left out/);
  }));

Deno.test("a chip with ports through its lid says which walls it has", async () => {
  const wallsOf = (walls) =>
    inTempDir(async (cwd) => {
      const settings = ["--set", `geometry.walls=${walls}`];
      const { stdout, stderr } = await cli(["run", join(ROOT, "examples/serpentine.toml"), "--dry-run", ...settings], {
        cwd,
      });
      return stdout.match(/^walls +(exact|on the voxels' faces)/m)?.[1] ?? stderr;
    });
  assert.deepEqual([await wallsOf("exact"), await wallsOf("voxels")], ["exact", "on the voxels' faces"]);
});

Deno.test("a killed command resumes to the same digest, and the audit accepts it", () =>
  inTempDir(async (dir) => {
    const toml = PULSED.replace("20 ms", "80 ms"), { digest } = await run(dir, toml, { out: "whole" });
    const args = ["run", join(dir, "case.toml"), "--out", join(dir, "out"), "--json", "--threads", "1"];
    const main = ["run", "-A", join(ROOT, "cli/main.ts")];
    const child = new Deno.Command(Deno.execPath(), { args: [...main, ...args], stdout: "null", stderr: "null" })
      .spawn();
    let ended = false;
    child.status.then(() => ended = true);
    while (!ended && !existsSync(join(dir, "out/fields/flow_00002.vti"))) await new Promise((go) => setTimeout(go, 2));
    child.kill("SIGKILL");
    assert.equal((await child.status).signal, "SIGKILL");

    const { code, stdout, stderr } = await cli(args), result = JSON.parse(stdout);
    assert.equal(code, 0);
    assert.match(stderr, /memory +\d+ MB\n.*Resuming/s);
    assert.ok(result.resumedFrom > 0);
    assert.equal(result.digest, digest);
    assert.equal((await cli(["audit", join(dir, "out"), "--expect", digest])).code, 0);
  }));

Deno.test("a march that fails keeps its outputs so far, sealed, and says where it stopped", () =>
  inTempDir(async (dir) => {
    const { solve } = Anderson.prototype, lastGoodTime = 0.005 / (1e-10 / 6e-6);
    Anderson.prototype.solve = function (m, stage, tolerance) {
      return solve.call(this, m, stage, stage.time > lastGoodTime ? { ...tolerance, maxIterations: 0 } : tolerance);
    };
    const { converged, failure, final } = await run(dir, PULSED).finally(() => Anderson.prototype.solve = solve);
    assert.deepEqual([converged, failure.cause, final.time], [false, "iteration-cap", 0.004]);
    assertClose(failure.time, 0.005, 1e-4);
    assert.match(Deno.readTextFileSync(join(dir, "out/index.html")), /no step converged/);
    assert.deepEqual(verifySeal(join(dir, "out")).findings, []);
  }));
