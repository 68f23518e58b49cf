import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { audit } from "../../stages/audit/mod.ts";
import { cli, inTempDir, ROOT } from "../helpers.ts";
import { writeFlows } from "./flows.ts";
import { launch, MPIS } from "./launch.ts";

const LAUNCHER = ["node", join(ROOT, "bin/msc-lbm.mjs")];

function resultOf({ code, stdout, stderr }) {
  assert.equal(code, 0, stderr);
  const result = JSON.parse(stdout);
  assert.match(result.checksum, /^[0-9a-f]{16,}$/);
  return result;
}

/** What must not depend on the ranks, of either command's result. */
const essentials = ({ checksum, iterations, permeabilityVoxel2, rangeVoxel2, steps, final }) => (
  { checksum, iterations, permeabilityVoxel2, rangeVoxel2, steps, final }
);

/** Kills the Deno of rank 1 once there is a checkpoint. */
async function killRank(mpiexec, dir, command, out) {
  const deno = join(dir, "deno"), rank = "${OMPI_COMM_WORLD_RANK-$PMI_RANK}";
  writeFileSync(deno, `#!/bin/sh\necho $$ >"${dir}/pid${rank}"\nexec "${Deno.execPath()}" "$@"`, { mode: 0o755 });
  const outcome = launch(mpiexec, 2, command, { MSC_LBM_DENO: deno });
  let ended = false;
  outcome.then(() => ended = true);
  while (!ended && !existsSync(join(out, "scratch/checkpoint"))) await sleep(2);
  if (!ended) Deno.kill(Number(readFileSync(join(dir, "pid1"), "utf8")), "SIGKILL");
  return await outcome;
}

/** Each flow's result without MPI. */
const alone = {};

for (const { name, mpiexec, ignore } of MPIS) {
  Deno.test(`${name}: a dry run plans the memory of the run on its ranks`, { ignore }, () =>
    inTempDir(async (dir) => {
      const command = [...LAUNCHER, ...writeFlows(dir).channel, "--out", join(dir, "out"), "--mpi"];
      const planned = JSON.parse((await launch(mpiexec, 2, [...command, "--dry-run"])).stdout);
      assert.equal(planned.memoryBytes, resultOf(await launch(mpiexec, 2, command)).memoryBytes);
    }));

  for (const [flow, field] of [["rock", "flow-z"], ["channel", "fields/flow_00002"]]) {
    Deno.test(`${name}: the ${flow} has the same bits on 1, 2 and 3 ranks`, { ignore }, () =>
      inTempDir(async (dir) => {
        const args = writeFlows(dir)[flow];
        alone[flow] ??= resultOf(await cli([...args, "--out", join(dir, "alone")]));
        for (const count of [1, 2, 3]) {
          const out = join(dir, `${count} ranks`), command = [...LAUNCHER, ...args, "--out", out, "--mpi"];
          // The march on 3 ranks goes on from one on 2, of which a rank was killed.
          const isResumed = flow === "channel" && count === 3;
          if (isResumed) {
            const { code, stdout, stderr } = await killRank(mpiexec, dir, command, out);
            assert.notEqual(code, 0);
            assert.match(stderr, /Rank 1 was ended by SIGKILL/);
            assert.doesNotMatch(stdout, /checksum/);
          }
          const result = resultOf(await launch(mpiexec, count, command));
          assert.deepEqual(essentials(result), essentials(alone[flow]));
          if (isResumed) assert.ok(result.resumedFrom > 0);
          if (count === 3) assert.equal(readdirSync(join(out, field)).length, 3, "each rank has a part");
          assert.equal((await audit(out)).status, "passed");
        }
      }));
  }
}
