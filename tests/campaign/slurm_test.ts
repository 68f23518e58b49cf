import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { batchScript, logPath, newArray } from "../../pipeline/slurm/arrays.ts";
import { SlurmExecutor } from "../../pipeline/slurm/executor.ts";
import { cli, inTempDir, ROOT } from "../helpers.ts";
import { writeFlows } from "../mpi/flows.ts";
import { launch, rankLauncher } from "../mpi/launch.ts";
import { denoCommand, resultsOf, runCampaign, tiny, writeManifest } from "./tiny.ts";

// These tests submit and cancel jobs, so they use only the private cluster of .ci/with-slurm.
const hasCluster = Deno.env.has("MSC_LBM_TEST_SLURM");
const AWKWARD = `it's 100%a "$(touch x)" \`y\``;

const squeue = (format, ...options) =>
  execFileSync("squeue", ["-h", "-r", "-o", format, ...options], { encoding: "utf8" }).split("\n").filter(Boolean);

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1200, `${condition} did not come true`);
    await sleep(100);
  }
}

/** A job may stay in the queue after its command has returned, where a later check would take it for its own. */
const emptyQueue = () => until(() => squeue("%i").length === 0);

Deno.test("a batch script keeps paths and task names as text", () =>
  inTempDir((root) => {
    const dir = join(root, AWKWARD), array = newArray(dir, ["first", `${AWKWARD}\n*`]);
    const input = batchScript(dir, ["printf", "%s|", AWKWARD], array);
    assert.equal(spawnSync("sh", [], { input, cwd: root, env: { SLURM_ARRAY_TASK_ID: "1" } }).status, 0);
    assert.equal(readFileSync(join(dir, logPath(array, 1)), "utf8"), `${AWKWARD}|${AWKWARD}\n*|`);
  }));

Deno.test("Slurm's flags are checked before anything is submitted", () =>
  inTempDir(async (root) => {
    const base = ["reproduce", "--manifest", writeManifest(root), "--out", join(root, "out")];
    const badTime = await cli([...base, "--executor", "slurm", "--time-limit", "2h"]);
    assert.deepEqual([badTime.code, /"2h".*1:30:00/.test(badTime.stderr)], [2, true]);
    const local = await cli([...base, "--partition", "long"]);
    assert.deepEqual([local.code, /--partition.*--executor slurm/.test(local.stderr)], [2, true]);
  }));

async function equalsLocal(root) {
  const local = join(root, "local"), dir = join(root, AWKWARD);
  await runCampaign(local, { until: "experiments" });
  const args = ["reproduce", "--manifest", writeManifest(root, tiny()), "--out", dir, "--executor", "slurm"];
  args.push("--partition", "other", "--account", "lab", "--time-limit", "9");

  // A job that holds the node keeps the first tasks pending while their driver is killed.
  const blocker = execFileSync("sbatch", ["--parsable", "--exclusive", "-o", "/dev/null", "--wrap", "sleep 600"]);
  await until(() => squeue("%T").join() === "RUNNING");
  const [program, ...rest] = denoCommand(args), driver = spawn(program, rest, { stdio: "ignore" });
  await until(() => squeue("%i", "-p", "other").length === 2);
  driver.kill("SIGKILL");
  await once(driver, "close");

  const second = spawn(program, rest, { stdio: ["ignore", "ignore", "pipe"] }), closed = once(second, "close");
  let stderr = "";
  second.stderr.on("data", (text) => stderr += text);
  await until(() => stderr.includes("reattached to 2 tasks"));
  assert.equal(squeue("%i", "-p", "other").length, 2);
  execFileSync("scancel", [String(blocker).trim()]);
  assert.equal((await closed)[0], 0, stderr);

  assert.deepEqual(resultsOf(dir), resultsOf(local));
  assert.equal((await cli(["audit", dir])).code, 0);
  assert.ok(!existsSync(join(dir, "scratch/slurm")));
  const tasks = squeue("%a %l %T %h", "-t", "all", "-p", "other").map((line) => line.split(" "));
  assert.deepEqual(new Set(tasks.map((task) => task.slice(0, 3).join())), new Set(["lab,9:00,COMPLETED"]));
  assert.equal(
    tasks.filter((task) => task[3] === "NO").length,
    3,
    "two timing tasks and a timed baseline are exclusive",
  );
}

async function reportsEndings(root) {
  await emptyQueue();
  const dir = join(root, "endings"), script = join(root, "task.sh");
  mkdirSync(dir);
  writeFileSync(script, 'case $1 in fine) ;; broken) echo "no luck" >&2; exit 3 ;; *) exec sleep 600 ;; esac');
  const names = ["fine", "broken", "slow", "cancelled", "withdrawn"];
  const assignments = names.map((name) => ({ name, exclusive: false, seconds: 1, memoryBytes: 1e7 }));
  const running = new SlurmExecutor(dir, ["sh", script], { timeLimit: "1" }).run(assignments, () => {});
  await until(() => squeue("%K %T").sort().join() === "0 RUNNING,1 PENDING,2 RUNNING");
  const ids = Object.fromEntries(squeue("%K %i").map((line) => line.split(" ")));
  for (const index of [1, 0]) execFileSync("scancel", [ids[index]]);
  const failures = Object.fromEntries((await running).map(({ name, message }) => [name, message]));
  assert.deepEqual(Object.keys(failures).sort(), names.slice(1).sort());
  assert.match(failures.broken, /failed: no luck.*1\.log/);
  assert.match(failures.slow, /timed out.*--time-limit/);
  assert.match(failures.cancelled, /was cancelled/);
  assert.match(failures.withdrawn, /cancelled/);
}

async function explainsHolds(root) {
  await emptyQueue();
  const dir = join(root, "holds"), said = [], { error } = console;
  mkdirSync(dir);
  console.error = (...parts) => said.push(parts.at(-1));
  try {
    const command = ["sh", "-c", "exec sleep 600"];
    const running = new SlurmExecutor(dir, command).run(
      [{ name: "job", exclusive: false, memoryBytes: 1e7 }],
      () => {},
    );
    await until(() => squeue("%T").join() === "RUNNING");
    const [id] = squeue("%F");
    execFileSync("scontrol", ["requeuehold", `${id}_0`]);
    await until(() => said.some((line) => /job is held \(.+\)/.test(line) && line.endsWith(`scontrol release ${id}`)));
    execFileSync("scancel", [id]);
    assert.match((await running)[0].message, /cancelled/);
  } finally {
    console.error = error;
  }
}

async function runsRanks(root) {
  const launcher = rankLauncher(join(root, "ranks"));
  const play = async (plugin, scene) => {
    await emptyQueue();
    const allocation = ["salloc", "-Q", "-n2", "--mem=900M", "srun", `--mpi=${plugin}`];
    return launch(allocation, 2, ["node", launcher, scene, "--mpi"]);
  };
  const { code, stdout, stderr } = await play("pmi2", "transport");
  assert.equal(code, 0, stderr);
  assert.deepEqual(JSON.parse(stdout), { count: 2, threads: [1, 1], bytes: 900 * 2 ** 20, nodes: 1 });

  const { rock } = writeFlows(root), flow = ["node", join(ROOT, "bin/msc-lbm.mjs"), ...rock, "--mpi"];
  const solved = await launch(["srun", "--mpi=pmix", "--kill-on-bad-exit"], 2, flow);
  assert.equal(solved.code, 0, solved.stderr);
  assert.ok(JSON.parse(solved.stdout).checksum);
  assert.equal(JSON.parse(solved.stdout).checksum, JSON.parse((await cli(rock)).stdout).checksum);

  const alone = await play("none", "transport");
  assert.deepEqual([alone.code, alone.stdout], [2, ""]);
  assert.match(alone.stderr, /srun started 2 processes, but .* made a job of 1. Give srun --mpi=pmix/);
  const killed = await play("pmi2", "oneIsKilled");
  assert.equal(killed.code, 137, killed.stderr);
  assert.match(killed.stderr, /Rank 1 was ended by SIGKILL/);
}

Deno.test("on a real Slurm", { ignore: !hasCluster && !Deno.env.has("CI") }, (t) =>
  inTempDir(async (root) => {
    assert.ok(hasCluster, "CI must run the tests under .ci/with-slurm");
    await t.step("a campaign whose driver is killed reattaches, and equals the local one", () => equalsLocal(root));
    await t.step("srun starts ranks of either MPI, and a mismatch or a death ends them", () => runsRanks(root));
    await t.step("a held task is reported, with the way to release it", () => explainsHolds(root));
    await t.step("failed, cancelled and timed-out tasks are told apart", () => reportsEndings(root));
  }));
