import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, mkdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listInside } from "../../pipeline/files.ts";
import { lockFolder } from "../../pipeline/lock.ts";
import { audit } from "../../stages/audit/mod.ts";
import { openCampaign } from "../../stages/campaign.ts";
import { dryRun } from "../../stages/dry-run.ts";
import { manifestSchema } from "../../stages/manifest.ts";
import { reproduce } from "../../stages/reproduce.ts";
import { flatten } from "../../stages/tables/mod.ts";
import { cli, inTempDir, seeded } from "../helpers.ts";
import { editRecord } from "./forge.ts";
import { denoCommand, readJson, resultsOf, runCampaign, tiny, writeManifest } from "./tiny.ts";

const FINALIST = "records/search/tgv2d-n32-re1/macro/steps8-tol1e-8.json";
const TIMING = "records/timing/tgv2d-n32-re1";
const UNTIL = { until: "experiments" };

const recordsIn = (dir) => existsSync(dir) ? listInside(dir).files.filter((path) => path.startsWith("records/")) : [];
const hashesIn = (dir) => new Map(recordsIn(dir).map((path) => [path, readJson(dir, path).hash]));
const dry = (dir, manifest = tiny()) => dryRun({ dir, manifest: manifestSchema.parse(manifest) });

/** Starts the command, and ends it with `signal` once the folder has `records` records. */
async function interrupt(args, dir, records, signal) {
  const [program, ...rest] = denoCommand(args), child = spawn(program, rest, { stdio: "ignore" });
  const ended = once(child, "close");
  while (child.exitCode === null && recordsIn(dir).length < records) await sleep(2);
  child.kill(signal);
  await ended;
}

Deno.test("resuming a campaign", (t) =>
  inTempDir(async (root) => {
    const original = join(root, "original"), dir = join(root, "copy");
    const args = ["reproduce", "--manifest", writeManifest(root), "--out", dir];
    const { digest } = await runCampaign(original), expected = resultsOf(original);
    const step = (name, start, work) =>
      t.step(name, () => {
        rmSync(dir, { recursive: true, force: true });
        if (start === "finished") cpSync(original, dir, { recursive: true });
        return work();
      });

    await step("killed at random points, it ends as an unbroken one, and redoes nothing", "empty", async () => {
      const random = seeded(4), total = Object.keys(expected).length;
      const points = Array.from({ length: 5 }, () => 1 + Math.floor((total - 1) * Math.abs(random())));
      const kept = [];
      for (const [i, records] of points.sort((a, b) => a - b).entries()) {
        await interrupt([...args, "--jobs", "2"], dir, records, i === 2 ? "SIGINT" : "SIGKILL");
        kept.push(...recordsIn(dir).map((path) => [path, readJson(dir, path).key]));
        assert.equal((await audit(dir)).status, "unfinished");
      }
      await sleep(1000);
      const before = hashesIn(dir), { code, stdout } = await cli(args);
      assert.equal(code, 0);
      assert.match(stdout, /digest +[0-9a-f]{64}\npage +.*index\.html/);
      assert.deepEqual(resultsOf(dir), expected);
      for (const [path, key] of kept) assert.equal(expected[path][0], key);
      for (const [path, hash] of before) assert.equal(readJson(dir, path).hash, hash);
      assert.equal((await audit(dir)).status, "passed");
    });

    await step("when writes fail, as on a full disk, it says so and goes on later", "empty", async () => {
      if (Deno.build.os === "windows") return;
      await runCampaign(dir, { until: "order" });
      const limited = ['trap "" XFSZ; ulimit -f 1; exec "$@"', "sh", ...denoCommand(args)];
      const { status, stdout, stderr } = spawnSync("sh", ["-c", ...limited], { encoding: "utf8" });
      assert.notEqual(status, 0);
      assert.match(stdout + stderr, /Cannot write .* Finished work is kept/);
      await runCampaign(dir, UNTIL);
      assert.deepEqual(resultsOf(dir), expected);
    });

    await step("in parts, in any order, and with the reference cache lost, it is the same", "empty", async () => {
      const first = await runCampaign(dir, { ...UNTIL, only: "cavity,scheme=fast" });
      assert.deepEqual(first.waiting, ["timing/cavity-n16-re10"]);
      assert.ok(!recordsIn(dir).some((path) => /search.*(tgv2d|adaptive)|experiments/.test(path)));
      for (const { name } of Deno.readDirSync(join(dir, "scratch/references"))) {
        appendFileSync(join(dir, "scratch/references", name), "x");
      }
      await runCampaign(dir, { ...UNTIL, jobs: 3 });
      assert.deepEqual(resultsOf(dir), expected);
    });

    await step("a finished one starts no solver, however its manifest is laid out", "finished", async () => {
      const executor = { memoryBytes: 0, run: () => assert.fail("a task ran"), [Symbol.asyncDispose]: () => {} };
      const manifest = manifestSchema.parse(Object.fromEntries(Object.entries(tiny()).reverse()));
      const again = await reproduce({ dir, manifest }, executor);
      assert.deepEqual([again.digest, again.tasksRun, dry(dir).tasks], [digest, 0, []]);
      assert.match(again.summary, /Claims/);
    });

    await step("corrupt records are found and redone, and nothing else is", "finished", async () => {
      const timed = `${TIMING}/macro-steps8-tol1e-8-2.json`, before = hashesIn(dir);
      truncateSync(join(dir, FINALIST), 100);
      writeFileSync(join(dir, timed), Deno.readTextFileSync(join(dir, timed)).replace('"seconds":', '"seconds":1'));
      writeFileSync(join(dir, "records/stray.json"), "{}");
      assert.match(dry(dir).tasks[0].why, /steps8-tol1e-8.json is corrupt/);
      assert.equal((await runCampaign(dir)).tasksRun, 2);
      assert.deepEqual(resultsOf(dir), expected);
      assert.deepEqual([...hashesIn(dir)].filter(([path, hash]) => before.get(path) !== hash).map(([path]) => path), [
        FINALIST,
        timed,
      ]);
      assert.equal((await audit(dir)).status, "passed");
    });

    await step("a cell whose timing another machine began is timed afresh", "finished", async () => {
      const timed = recordsIn(dir).filter((path) => path.startsWith(TIMING));
      rmSync(join(dir, timed.pop()));
      for (const path of [...timed, "records/search/tgv2d-n32-re1/explicit/march.json"]) {
        editRecord(dir, path, (record) => record.measured.host.id = "other");
      }
      await runCampaign(dir, UNTIL);
      const rows = flatten(openCampaign(dir)).timings.filter(({ cell }) => cell === "tgv2d-n32-re1");
      assert.equal(rows.length, timed.length + 1);
      assert.ok(rows.every(({ host, from_search }) => host !== "other" && !from_search));
    });

    await step("a repetition with another checksum than the search's is an error", "finished", async () => {
      editRecord(dir, FINALIST, (record) => record.result.checksum = "0".repeat(64));
      const { errors, finished } = await runCampaign(dir);
      assert.match(errors[0], /timing\/tgv2d-n32-re1 failed.*is not the search's/);
      assert.equal(finished, false);
    });

    await step(
      "another manifest is refused once it is finished, and changes only its own jobs before",
      "finished",
      async () => {
        const manifest = tiny();
        manifest.searches[0].budgets[0].work = 50;
        await assert.rejects(runCampaign(dir, { manifest }), /finished campaign of another manifest/);
        assert.equal((await audit(dir, { expect: digest })).status, "passed");
        rmSync(join(dir, "SHA256SUMS"));
        const { tasks: [changed, ...others], seconds, memoryBytes } = dry(dir, manifest);
        assert.deepEqual([changed.name, changed.why], ["search/tgv2d-n32-re1/picard", "maxWork: 40 → 50"]);
        assert.deepEqual(others.map(({ name }) => name), ["timing/tgv2d-n32-re1"]);
        assert.ok(seconds > 0 && memoryBytes > 0);
        assert.equal((await runCampaign(dir, { manifest })).tasksRun, 1);
        assert.equal((await audit(dir)).status, "passed");
      },
    );

    await step("a second process is refused, and so is a folder of other files", "empty", async () => {
      {
        using _ = await lockFolder(dir);
        const { code, stderr } = await cli(args);
        assert.deepEqual([code, /Another process/.test(stderr)], [2, true]);
      }
      mkdirSync(join(dir, "report"));
      await assert.rejects(runCampaign(dir), /holds report and no campaign/);
    });

    await step("a dry run writes nothing", "empty", () => {
      assert.ok(dry(dir).tasks.every(({ why }) => why === "not run yet"));
      assert.ok(!existsSync(dir));
    });
  }));
