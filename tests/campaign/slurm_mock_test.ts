import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inTempDir, ROOT } from "../helpers.ts";

/** Runs a test beside mocks of Slurm's commands. `drive` runs an executor in a process that can find no others. */
function withMock(name, scene, body) {
  Deno.test(name, { ignore: Deno.build.os === "windows" }, () =>
    inTempDir((dir) => {
      const statePath = join(dir, "state.json"), mock = join(ROOT, "tests/campaign/slurm_mock.ts");
      const state = { calls: {}, tasks: [], timeOuts: {}, maxSubmit: 1000, busyCalls: 0, ...scene };
      writeFileSync(statePath, JSON.stringify(state));
      for (const program of ["sbatch", "squeue", "scontrol"]) {
        const script = `#!/bin/sh\nexec "${Deno.execPath()}" run -A --no-config "${mock}" "${dir}" ${program} "$@"`;
        writeFileSync(join(dir, program), script, { mode: 0o755 });
      }
      function drive(count, { env = {}, settings = {}, onProgress = "() => {}" } = {}) {
        const script = `import { SlurmExecutor } from "${pathToFileURL(join(ROOT, "pipeline/slurm/executor.ts"))}";
          const tasks = Array.from({ length: ${count} }, (_, i) => ({ name: "t" + i, exclusive: i === 0, memoryBytes: 1 }));
          console.log(JSON.stringify(await new SlurmExecutor(${JSON.stringify(dir)}, ["true"], ${
          JSON.stringify(settings)
        }).run(tasks, ${onProgress})));`;
        const options = { cwd: ROOT, env: { PATH: dir, NO_COLOR: "1", ...env }, encoding: "utf8", timeout: 120_000 };
        return { ...spawnSync(Deno.execPath(), ["eval", script], options), ...JSON.parse(readFileSync(statePath)) };
      }
      body(drive, dir);
    }));
}

withMock(
  "time-outs of every command are sat out, and an array whose reply was lost is not submitted twice",
  { timeOuts: { scontrol: [1], sbatch: [2], squeue: [2, 4] } },
  (drive) => {
    const { stdout, stderr, tasks, calls } = drive(3);
    assert.deepEqual([stdout, tasks.length, calls.sbatch, calls.squeue], ["[]\n", 3, 2, 5], stderr);
  },
);

withMock(
  "a limit on queued jobs is met by submitting in batches",
  { maxSubmit: 3, limitName: "QOSMaxSubmitJobPerUserLimit" },
  (drive, dir) => {
    const { stdout, stderr, tasks } = drive(7);
    assert.deepEqual([stdout, tasks.length], ["[]\n", 7], stderr);
    assert.equal(stderr.match(/limits how many jobs/g).length, 1);
    assert.ok(!existsSync(join(dir, "scratch/slurm")));
  },
);

withMock(
  "a limit that waiting does not mend is reported at once",
  { maxSubmit: 0, limitName: "QOSMaxWallDurationPerJobLimit" },
  (drive) => {
    const { stderr, calls } = drive(4);
    assert.match(stderr, /sbatch refused: .*QOSMaxWallDurationPerJobLimit/);
    assert.equal(calls.sbatch, 1);
  },
);

withMock("tasks sent to another cluster are found there, by a later driver too", { busyCalls: 2 }, (drive) => {
  const first = drive(3, { env: { SBATCH_CLUSTERS: "far" }, onProgress: "(_, done) => Deno.exit(done)" });
  assert.equal(first.status, 0, "the tasks are seen to be waiting");
  assert.match(first.stderr, /scancel -M far 101/);
  const { stdout, stderr, tasks } = drive(3);
  assert.match(stderr, /reattached to 3 tasks/);
  assert.deepEqual([stdout, tasks.map(({ cluster }) => cluster)], ["[]\n", ["far", "far", "far"]]);
});

withMock("a task that shares its node asks for a core for each of its threads", {}, (drive) => {
  const { stdout, stderr, tasks } = drive(3, { settings: { threads: 4 } });
  assert.deepEqual([stdout, tasks.map(({ cpus }) => cpus).sort()], ["[]\n", ["4", "4", undefined]], stderr);
});
