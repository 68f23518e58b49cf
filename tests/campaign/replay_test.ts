import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { listOf } from "../../scripts/releases.ts";
import { auditListedResults } from "../../stages/audit/bounds.ts";
import { auditConclusions } from "../../stages/audit/conclusions.ts";
import { audit, describeAudit } from "../../stages/audit/mod.ts";
import { judge } from "../../stages/audit/replay.ts";
import { openCampaign, recordedJobs } from "../../stages/campaign.ts";
import { compare } from "../../stages/compare.ts";
import { listPath, RELEASES } from "../../stages/releases.ts";
import { writeReport } from "../../stages/report.ts";
import { cli, inTempDir, ROOT } from "../helpers.ts";
import { assertFinds, editRecord, OTHER_CODE, rechain, relabel, replayOf } from "./forge.ts";
import { denoCommand, everyKind, readJson, runCampaign } from "./tiny.ts";

const QUICK = join(ROOT, "manifests/frozen/quick");
const FAST = "records/experiments/methods/cavity-n8-re1/fast/steps2-tol0.001.json";
const HISTORY = "records/experiments/picard-tail/tgv2d-n16-re1/picard/horizon8-steps2-tol1e-10.json";
const RESIDUE = "records/experiments/collision-equivalence/tgv2d-n8-re1/dt8-steps1.json";

function experiments() {
  const kept = everyKind().experiments.filter(({ name }) => ["picard-tail", "collision-equivalence"].includes(name));
  const runs = [{ case: "cavity", n: 8, re: 1, scheme: "fast", steps: 2, tol: 1e-3 }];
  return { format: 1, name: "few", experiments: [...kept, { name: "methods", kind: "marches", runs }] };
}

Deno.test("naming other code excuses no forgery", (t) =>
  inTempDir(async (root) => {
    const original = join(root, "original"), dir = join(root, "copy");
    assert.deepEqual((await runCampaign(original, { manifest: experiments() })).errors, []);
    const forged = async (code, edits) => {
      rmSync(dir, { recursive: true, force: true });
      cpSync(original, dir, { recursive: true });
      relabel(dir, code);
      for (const [file, edit] of Object.entries(edits)) editRecord(dir, file, edit);
      rechain(dir);
      await writeReport(dir);
      return await audit(dir, { replay: replayOf("all") });
    };
    const moreWork = (record) => record.result.work *= 1.01;
    const otherHistory = (record) => record.result.residuals[1][1] *= 1.01;

    await t.step("code that this release does not know is allowed rounding alone", async () => {
      const result = await forged(OTHER_CODE, { [FAST]: moreWork, [HISTORY]: otherHistory });
      assertFinds(result, FAST, /another result \(work/);
      assertFinds(result, HISTORY, /another result \(residuals\.1\.1/);
      assert.equal(compare(original, dir).numerical, "different");
    });

    await t.step("a revised method and rounding pass, and the audit says what it did not confirm", async () => {
      const rounded = (record) => record.result.residuals[1][1] *= 1 + 1e-12;
      const result = await forged(RELEASES[0].code, { [FAST]: moreWork, [HISTORY]: rounded });
      assert.deepEqual([result.status, result.replay.uncompared, result.replay.close], ["passed", [FAST], [HISTORY]]);
      assert.match(describeAudit(result), /^The campaign passes the audit, but 1 of its results could NOT be compared/);
      const { numerical, revised } = compare(original, dir);
      assert.deepEqual([numerical, revised], ["close", [FAST]]);
    });

    await t.step("a comparison fails on a record that it cannot read, and names it", async () => {
      const damaged = join(root, "damaged");
      cpSync(original, damaged, { recursive: true });
      const text = Deno.readTextFileSync(join(damaged, FAST));
      Deno.writeTextFileSync(join(damaged, FAST), text.replace('"work":', '"work":1'));
      assert.deepEqual(compare(original, damaged).corrupt, [[], [FAST]]);
      const { code, stdout } = await cli(["compare", original, damaged]);
      assert.deepEqual([code, /of the second are CORRUPT/.test(stdout)], [1, true], stdout);
    });

    await t.step("a revision covers no other scheme", () => {
      editRecord(dir, HISTORY, otherHistory);
      assert.equal(judge(readJson(dir, HISTORY), readJson(original, HISTORY), false), "different");
    });

    await t.step("a change within the tolerance cannot flip a verdict", async () => {
      const record = readJson(original, RESIDUE), larger = structuredClone(record);
      larger.result.values[0].value = 1e-14;
      assert.equal(judge(larger, record, false), "close");
      const [finding] = await auditConclusions(openCampaign(original), new Map([[RESIDUE, larger.result]]));
      assert.match(finding.reason, /the verdict on trt-bgk-1 is "reproduced" by the records/);
    });
  }));

Deno.test("each release's list holds the results of its frozen campaigns", () => {
  for (const release of RELEASES) {
    assert.deepEqual(JSON.parse(readFileSync(listPath(release), "utf8")), listOf(release));
    for (const name of Object.keys(release.frozen)) {
      assert.deepEqual(readJson(ROOT, `manifests/frozen/${name}/campaign.json`).code, release.code);
    }
  }
});

Deno.test("a frozen result of a revised method is held to the list, whatever its replay gives", () =>
  inTempDir((dir) => {
    cpSync(QUICK, dir, { recursive: true, filter: (source) => !source.endsWith("report") });
    const { job, record } = recordedJobs(openCampaign(dir)).find(({ job: { params: { options } }, record }) =>
      options?.scheme === "fast" && options.case === "cavity" && record.result.outcome === "converged"
    );
    const other = { ...record, result: { ...record.result, maxResidual: record.result.maxResidual / 2 } };
    assert.deepEqual([judge(record, other, false), judge(other, record, false)], ["listed", "different"]);
    editRecord(dir, job.path, (stored) => stored.result = other.result);
    assert.deepEqual(auditListedResults(openCampaign(dir)).map(({ file }) => file), [job.path]);
  }));

Deno.test(
  "an interrupted replay leaves no files behind",
  { ignore: Deno.build.os === "windows" },
  (t) =>
    inTempDir(async (root) => {
      // Without SHA256SUMS the report is not made again, so the replay starts at once.
      const dir = join(root, "campaign"), temporary = join(root, "tmp");
      cpSync(QUICK, dir, { recursive: true, filter: (source) => !/(report|SHA256SUMS)$/.test(source) });
      mkdirSync(temporary);
      const left = () => readdirSync(temporary).filter((name) => name.startsWith("msc-lbm"));

      for (const signal of ["SIGTERM", "SIGKILL"]) {
        await t.step(signal, async () => {
          const [program, ...args] = denoCommand(["audit", dir, "--replay", "all"]);
          const options = { args, env: { TMPDIR: temporary }, stdout: "null", stderr: "piped" };
          const child = new Deno.Command(program, options).spawn(), ended = child.output();
          let running = true;
          child.status.then(() => running = false);
          while (running && !left().some((name) => existsSync(join(temporary, name, "records")))) await setTimeout(20);
          child.kill(signal);
          // The jobs share its standard error, so this waits for them too.
          assert.equal((await ended).success, false);
          assert.deepEqual(left(), []);
        });
      }
    }),
);
