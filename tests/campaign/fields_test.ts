// Changes each stored field of each kind of record in turn. No kind or field is named here, so new ones are covered.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { auditRecords } from "../../pipeline/audit.ts";
import { canonical, sameJson } from "../../pipeline/hash.ts";
import { isChecksum } from "../../stages/agreement.ts";
import { audit, auditRelations } from "../../stages/audit/mod.ts";
import { judge } from "../../stages/audit/replay.ts";
import { openCampaign, recordedJobs } from "../../stages/campaign.ts";
import { kindOf, KINDS } from "../../stages/jobs/mod.ts";
import { flatten } from "../../stages/tables/mod.ts";
import { inTempDir } from "../helpers.ts";
import { editRecord, OTHER_CODE, rechain, relabel, replayOf } from "./forge.ts";
import { everyKind, runCampaign } from "./tiny.ts";

/** The changes of one value. Undefined removes it. */
function changesOf(value) {
  if (value === null) return [1];
  if (isChecksum(value)) return ["0".repeat(64)];
  if (Array.isArray(value)) return [value.slice(0, -1), [...value, value.at(-1) ?? 1]];
  if (typeof value === "number") return [Number.isInteger(value) ? value + 1 : 1.001 * value, 0, null];
  return [{ string: `${value}x`, boolean: !value }[typeof value]];
}

/** Each path into a value, with a change there. Of a list of numbers or lists, only the ends are taken. */
function* fieldChanges(value, path) {
  for (const changed of changesOf(value)) if (!sameJson([changed], [value])) yield { path, was: value, changed };
  if (typeof value !== "object" || value === null) return;
  const uniform = Array.isArray(value) && value.every((each) => typeof each === "number" || Array.isArray(each));
  const keys = Object.keys(value);
  for (const key of uniform ? new Set([...keys.slice(0, 1), ...keys.slice(-1)]) : keys) {
    yield* fieldChanges(value[key], [...path, key]);
  }
}

function apply(record, { path, changed }) {
  path.slice(0, -1).reduce((parent, key) => parent[key], record)[path.at(-1)] = changed;
  return record;
}

/** One record for each kind of job, scheme, outcome, and set of parameters and measurements. */
function specimensOf(campaign) {
  const sort = ({ record: { kind, params, result, measured } }) =>
    canonical([kind, result.outcome ? params.options.scheme : "", result.outcome, [params, measured].map(Object.keys)]);
  return [...Map.groupBy(recordedJobs(campaign), sort).values()].map(([first]) => first);
}

/** The tables, without the times and machines that no audit can prove. */
function provableTables(campaign) {
  const { timings: _timings, warnings: _warnings, hosts: _hosts, stages: _stages, runs, ...rest } = flatten(campaign);
  return { ...rest, runs: runs.map((row) => ({ ...row, seconds: null, host: null })) };
}

/** Does `look` at the campaign with one field of one record changed. */
function withChange(dir, file, change, look) {
  const before = readFileSync(join(dir, file));
  editRecord(dir, file, (record) => apply(record, change));
  try {
    return look(openCampaign(dir));
  } finally {
    writeFileSync(join(dir, file), before);
  }
}

function failsLogic(campaign) {
  const { findings } = auditRecords(campaign.stages, campaign.store, { finished: true });
  return findings.length > 0 || auditRelations(campaign).length > 0;
}

/** What `--replay all` and the logic make of a change. The replay gives the genuine record, as the second step shows. */
function fateOf(dir, { job, record }, change, exact, tables) {
  const replayed = change.path[0] === "result" && !kindOf(job).restates && change.path.length > 1;
  const judgement = replayed ? judge(apply(structuredClone(record), change), record, exact) : "identical";
  if (judgement === "different") return "caught";
  return withChange(dir, job.path, change, (campaign) => {
    if (!campaign.store.lookup(job).record || failsLogic(campaign)) return "caught";
    if (judgement !== "identical") return judgement;
    return sameJson(provableTables(campaign), tables) ? "harmless" : "missed";
  });
}

/** Under other code, the audit names these records as not confirmed, and decides the verdicts from their replay. */
function isRounding({ was, changed }) {
  return isChecksum(was) || (typeof changed === "number" && Math.abs(changed - was) < 1e-9 && Math.abs(was) < 1e-6);
}

Deno.test("every change of a stored field that moves a table is caught", (t) =>
  inTempDir(async (root) => {
    const dirs = { "bit-for-bit": join(root, "own"), "tolerance": join(root, "other") };
    assert.deepEqual((await runCampaign(dirs["bit-for-bit"], { manifest: everyKind() })).errors, []);
    cpSync(dirs["bit-for-bit"], dirs.tolerance, { recursive: true });
    relabel(dirs.tolerance, OTHER_CODE);

    for (const [comparison, dir] of Object.entries(dirs)) {
      const campaign = openCampaign(dir), specimens = specimensOf(campaign), exact = comparison === "bit-for-bit";
      const lacking = KINDS.filter(({ name }) => !specimens.some(({ job }) => job.kind === name));
      assert.deepEqual(lacking.map(({ name }) => name), [], "add these kinds of job to everyKind()");

      await t.step(`${comparison}: one field at a time`, () => {
        const tables = provableTables(campaign), missed = [];
        let caught = 0;
        for (const specimen of specimens) {
          // Times and machines are compared alike in both modes, and alike for every march.
          const timed = exact && specimen === specimens.find(({ job }) => job.kind === specimen.job.kind);
          const parts = ["format", "kind", "params", "code", "result", ...timed ? ["measured"] : []];
          for (const change of parts.flatMap((part) => [...fieldChanges(specimen.record[part], [part])])) {
            if (change.path.length === 1 && change.changed === undefined) continue;
            const fate = fateOf(dir, specimen, change, exact, tables);
            if (fate === "caught") caught++;
            else if (fate === "close" ? exact || !isRounding(change) : fate !== "harmless") {
              missed.push(`${specimen.job.path}: ${change.path.join(".")} = ${canonical([change.changed])} (${fate})`);
            }
          }
        }
        assert.deepEqual(missed, []);
        assert.ok(caught > 1000, `only ${caught} changes were tried`);
      });

      await t.step(`${comparison}: a real replay finds the changed records, and no others`, async () => {
        const changed = specimens.filter(({ job }) => !kindOf(job).restates).flatMap((specimen) => {
          const { job, record } = specimen;
          const change = fieldChanges(record.result, ["result"]).find((each) =>
            typeof each.changed === "number" && !isRounding(each) && !withChange(dir, job.path, each, failsLogic)
          );
          if (change) editRecord(dir, job.path, (stored) => apply(stored, change));
          return change ? [job.path] : [];
        });
        assert.ok(changed.length >= KINDS.length);
        rechain(dir);
        const { findings, replay } = await audit(dir, { replay: replayOf("all") });
        const found = findings.filter(({ reason }) => reason.includes("its replay")).map(({ file }) => file);
        assert.deepEqual([replay.comparison, replay.jobs, found.sort()], [comparison, replay.of, changed.sort()]);
      });
    }
  }));
