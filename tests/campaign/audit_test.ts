import assert from "node:assert/strict";
import { cpSync, readFileSync, renameSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listInside } from "../../pipeline/files.ts";
import { sealFolder } from "../../pipeline/seal.ts";
import { rehash } from "../../pipeline/sums.ts";
import { audit, describeAudit } from "../../stages/audit/mod.ts";
import { sample } from "../../stages/audit/replay.ts";
import { openCampaign, recordedJobs } from "../../stages/campaign.ts";
import { compare } from "../../stages/compare.ts";
import { writeReport } from "../../stages/report.ts";
import { flatten } from "../../stages/tables/mod.ts";
import { cli, inTempDir } from "../helpers.ts";
import { assertFinds, editRecord, editStored, rechain, replayOf, rewriteSums } from "./forge.ts";
import {
  BASELINE,
  FINALIST,
  FORGERIES,
  HISTORY,
  JACOBIAN,
  LOSER,
  MEASURED,
  ORDER,
  SKIPPED,
  TABLE,
  TIMED,
} from "./forgeries.ts";
import { alteredProject, everyKind, readJson, runCampaign, writeManifest } from "./tiny.ts";

/** One file of each kind, and another to swap it with. */
const KINDS = {
  "campaign.json": "manifest.json",
  "manifest.json": "campaign.json",
  [ORDER]: JACOBIAN,
  [JACOBIAN]: ORDER,
  [BASELINE]: FINALIST,
  [FINALIST]: LOSER,
  [SKIPPED]: LOSER,
  [TIMED]: TIMED.replace("-1.json", "-2.json"),
  [HISTORY]: FINALIST,
  "stages/3-search.json": "stages/4-timing.json",
  "stages/6-report.json": "stages/1-order.json",
  [TABLE]: "report/claims.csv",
  "report/figures/figure2-periodic.svg": TABLE,
  "report/index.html": TABLE,
  "SHA256SUMS": "campaign.json",
};

function replaceIn(path, from, to) {
  const text = readFileSync(path, "utf8");
  assert.notEqual(text.replace(from, to), text, `${path} does not hold ${from}`);
  writeFileSync(path, text.replace(from, to));
}

/** Each returns the file that the audit must name. */
const DAMAGES = {
  changed: (dir, file) => (replaceIn(join(dir, file), /1/, "2"), file),
  truncated: (dir, file) => (truncateSync(join(dir, file), readFileSync(join(dir, file)).length >> 1), file),
  missing: (dir, file) => (rmSync(join(dir, file)), file),
  extra: (dir, file) => (cpSync(join(dir, file), join(dir, `${file}.copy`)), `${file}.copy`),
  swapped(dir, file) {
    const [a, b, spare] = [file, KINDS[file], "spare"].map((path) => join(dir, path));
    for (const [from, to] of [[a, spare], [b, a], [spare, b]]) renameSync(from, to);
    return file;
  },
};

Deno.test("auditing a campaign", (t) =>
  inTempDir(async (root) => {
    const original = join(root, "original"), dir = join(root, "copy");
    const { digest, errors } = await runCampaign(original, { manifest: everyKind() });
    assert.deepEqual(errors, []);
    const step = (name, work) =>
      t.step(name, () => {
        rmSync(dir, { recursive: true, force: true });
        cpSync(original, dir, { recursive: true });
        return work();
      });

    await step("an untouched one passes, and is left untouched", async () => {
      const before = rehash(dir).actual, result = await audit(dir, { expect: digest.toUpperCase() });
      assert.deepEqual([result.status, result.digest, result.findings], ["passed", digest, []]);
      assert.match(describeAudit(result), /No audit can prove that a recorded time is true/);
      assert.deepEqual(rehash(dir).actual, before);
      assert.ok(![...Deno.readDirSync(dir)].some(({ name }) => name === "scratch"));
      assertFinds(await audit(dir, { expect: "0".repeat(64) }), "stages/6-report.json", /not the expected/);
      await assert.rejects(audit(dir, { expect: "" }), /is no digest/);
    });

    await step("sha256sum accepts its list", () => {
      if (Deno.build.os !== "linux") return;
      assert.ok(
        new Deno.Command("sha256sum", { args: ["--strict", "-c", "SHA256SUMS"], cwd: dir }).outputSync().success,
      );
    });

    for (const file of Object.keys(KINDS)) {
      for (const [name, damage] of Object.entries(DAMAGES)) {
        await step(`${file}, ${name}`, async () => {
          const named = damage(dir, file);
          if (named === "SHA256SUMS") {
            const result = await audit(dir);
            return assert.equal(result.status, name === "missing" ? "unfinished" : "failed");
          }
          assertFinds(await audit(dir), named);
          for (const cover of [rewriteSums, rechain]) {
            cover(dir);
            assert.equal((await audit(dir)).status, "failed", `after ${cover.name}`);
          }
        });
      }
    }

    for (const [name, [file, edit, reason, named = file]] of Object.entries(FORGERIES)) {
      await step(`with every hash recomputed: ${name}`, async () => {
        editRecord(dir, file, edit);
        rechain(dir);
        assertFinds(await audit(dir), named, reason);
      });
    }

    await step("a chain that skips a link is broken", async () => {
      editStored(dir, "stages/4-timing.json", (link) => link.previous = readJson(dir, "stages/3-search.json").previous);
      rewriteSums(dir);
      assertFinds(await audit(dir), "stages/4-timing.json", /chain is broken/);
    });

    await step("a repetition or a candidate cannot be dropped from the manifest alone", async () => {
      editStored(dir, "manifest.json", (manifest) => manifest.timing.schemeRepetitions = 3);
      rechain(dir);
      assertFinds(await audit(dir), "records/timing");
    });

    await step("no path or link leads outside", async () => {
      writeFileSync(join(root, "outside"), "");
      editStored(dir, "stages/1-order.json", (link) => link.files["../outside"] = "0".repeat(64));
      rmSync(join(dir, FINALIST));
      symlinkSync(join(original, FINALIST), join(dir, FINALIST));
      const result = await audit(dir);
      assertFinds(result, "stages/1-order.json", /wrong shape/);
      assertFinds(result, FINALIST, /link/);
    });

    await step("files that are too deep, or not what JSON can hash, are findings", async () => {
      writeFileSync(join(dir, FINALIST), "[".repeat(1e6));
      replaceIn(join(dir, BASELINE), /"work":\d+/, '"work":1e999');
      replaceIn(join(dir, HISTORY), '"converged"', '"\\ud800"');
      const result = await audit(dir);
      assertFinds(result, FINALIST, /levels deep/);
      for (const file of [BASELINE, HISTORY]) assertFinds(result, file, /not JSON/);
    });

    await step("a repeated key cannot show a reader one value and the pipeline another", async () => {
      replaceIn(join(dir, "manifest.json"), '"title":', '"title": "Another",\n "title":');
      rechain(dir);
      assertFinds(await audit(dir), "manifest.json", /"title" is repeated/);
    });

    await step("a consistent invention passes the logic, but not --expect or a replay", async () => {
      editRecord(dir, LOSER, (record) => record.result.maxResidual /= 2);
      rechain(dir);
      const forged = await writeReport(dir);
      assert.notEqual(forged.digest, digest);
      const result = await audit(dir, { expect: digest, replay: replayOf("all") });
      assert.deepEqual(result.findings.map(({ file }) => file), [LOSER, "stages/6-report.json"]);
      assert.equal(result.replay.comparison, "bit-for-bit");
    });

    await step("an older report is checked by its values, and the audit says what it left out", async () => {
      const later = alteredProject(join(root, "later"), "reports/mod.ts", "REPORT_VERSION = ", "REPORT_VERSION = 1 + ");
      writeFileSync(join(dir, "report/index.html"), "<p>An older design</p>");
      rechain(dir);
      const { result } = await later("audit", dir);
      assert.equal(result.status, "passed");
      assert.match(
        describeAudit(result),
        /^The campaign passes the audit, but its page and verdicts could NOT be compared/,
      );
      replaceIn(join(dir, TABLE), /\d\.\d/, "99$&");
      rechain(dir);
      assertFinds((await later("audit", dir)).result, TABLE, /and the query gives/);
    });

    await step("an edited page cannot hide behind a version that was never made", async () => {
      writeFileSync(join(dir, "report/index.html"), "<p>All is reproduced</p>");
      for (const version of [0, 1, 1000, undefined]) {
        editStored(dir, "stages/6-report.json", (link) => link.version = version);
        rechain(dir);
        assertFinds(await audit(dir), "stages/6-report.json", /no release/);
      }
    });

    await step("nor can a campaign pass as a run, which is only rehashed", async () => {
      for (const file of ["campaign.json", "SHA256SUMS"]) rmSync(join(dir, file));
      sealFolder(dir, "run", {}, listInside(dir).files);
      assertFinds(await audit(dir), "campaign.json", /missing/);
    });

    await step("a long recorded time or work does not keep a job out of the replay's sample", () => {
      editRecord(dir, MEASURED, (record) => {
        record.measured.elapsedSeconds = 1000;
        record.result.work = 1e9;
      });
      const pair = recordedJobs(openCampaign(dir)).filter(({ job }) => [MEASURED, LOSER].includes(job.path));
      assert.equal(pair.length, 2);
      assert.equal(new Set(Array.from({ length: 64 }, () => sample(pair, 1)[0])).size, 2);
    });

    await step("its report is not written over another campaign's", async () => {
      await assert.rejects(writeReport(original, join(dir, "report")), /holds other results/);
      await assert.rejects(writeReport(dir, join(dir, "..report")), /lies in the campaign/);
    });

    await step("a changed time reaches the tables, and `compare` calls it a timing difference", async () => {
      editRecord(dir, TIMED, (record) => record.measured.seconds = 1e-6);
      assert.ok(flatten(openCampaign(dir)).timings.some(({ seconds }) => seconds === 1e-6));
      const { numerical, timings } = compare(original, dir), row = timings.find(({ scheme }) => scheme === "macro");
      assert.equal(numerical, "identical");
      assert.ok(row.seconds[1] === 1e-6 && row.ratios[1] > 10 * row.ratios[0]);
      assert.equal((await writeReport(dir)).digest, null, "a report must not seal records that the chain lacks");
    });

    await step("`compare` tells rounding from a numerical difference", async () => {
      editRecord(dir, HISTORY, (record) => record.result.velocityRms *= 1 + 1e-12);
      assert.equal(compare(original, dir).numerical, "close");
      editRecord(dir, HISTORY, (record) => record.result.velocityRms *= 1.01);
      const { code, stdout } = await cli(["compare", original, dir, "--json"]);
      assert.equal(code, 1);
      assert.deepEqual(JSON.parse(stdout).differences.map(({ record }) => record), [HISTORY]);
    });

    await step("`compare` does not pass campaigns that share no job", async () => {
      rmSync(join(dir, "records"), { recursive: true });
      const { code, stdout } = await cli(["compare", original, dir]);
      assert.deepEqual([code, /share no job/.test(stdout)], [1, true]);
    });

    await step("one by other code passes, replays within a tolerance, and is kept when the code moves on", async () => {
      rmSync(dir, { recursive: true });
      const older = alteredProject(
        join(root, "older"),
        "solver/benchmark/solve.ts",
        "import",
        "// An older release.\nimport",
      );
      await older("reproduce", "--manifest", writeManifest(root, everyKind()), "--out", dir, "--until", "experiments");
      const written = await writeReport(dir), result = await audit(dir, { replay: replayOf(3) });
      assert.deepEqual([result.status, result.replay.jobs, result.replay.comparison], ["passed", 3, "tolerance"]);
      assert.deepEqual([compare(original, dir).numerical, compare(original, dir).sameCode], ["identical", false]);

      const dry = await cli(["reproduce", "--manifest", join(root, "tiny.json"), "--out", dir, "--dry-run"]);
      assert.match(dry.stdout, /the sources of the solver changed/);
      await runCampaign(dir, { manifest: everyKind(), until: "order" });
      const [{ name }] = Deno.readDirSync(join(dir, "scratch/superseded"));
      assert.equal((await audit(join(dir, "scratch/superseded", name), { expect: written.digest })).status, "passed");
      assert.equal((await audit(dir)).status, "unfinished");
      assert.ok(listInside(dir).files.every((path) => !path.startsWith("records/search")));
    });
  }));
