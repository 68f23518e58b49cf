import assert from "node:assert/strict";
import { join } from "node:path";
import { audit } from "../../../stages/audit/mod.ts";
import { cli, inTempDir, ROOT } from "../../helpers.ts";
import { launch, MPIS } from "../../mpi/launch.ts";
import { saveNpy, smallRock, volume } from "./volumes.ts";

const [{ mpiexec, ignore }] = MPIS, ROCK = smallRock();

const withoutTimes = (text) => JSON.parse(text, (key, value) => key === "seconds" ? undefined : value);

Deno.test({
  name: "a whole study has the same bits on three ranks, and its folder passes the audit",
  ignore,
  fn: () =>
    inTempDir(async (dir) => {
      const grey = volume([20, 20, 7], (x, y, z) => (ROCK(x, y, 2 * z) ? 60 : 120) + (x * 7 + y * 13 + z * 29) % 60);
      const outline = saveNpy(dir, "outline.npy", volume([20, 20], (x, y) => x + y > 4));
      const args = ["permeability", saveNpy(dir, "grey.npy", grey), "--mask", outline];
      args.push(..."--pore auto --voxel 1um,1um,2um --axis z --mirror --rev --threads 1 --json".split(" "));
      const alone = await cli(args), out = join(dir, "out");
      const command = ["node", join(ROOT, "bin/msc-lbm.mjs"), ...args, "--mpi", "--out", out];
      const together = await launch(mpiexec, 3, command);
      assert.equal(together.code, 0, together.stderr);
      assert.ok(withoutTimes(alone.stdout).permeabilityVoxel2 > 0);
      assert.deepEqual(withoutTimes(together.stdout), withoutTimes(alone.stdout));
      assert.deepEqual((await audit(out)).findings, []);
    }),
});
