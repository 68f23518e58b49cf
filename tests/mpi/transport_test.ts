import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { inTempDir } from "../helpers.ts";
import { launch, MPIS, rankLauncher } from "./launch.ts";

const NODE = ["node"], DENO = [Deno.execPath(), "run", "-A", "--no-config"];

for (const { name, mpiexec, foreignLibrary, ignore } of MPIS) {
  const play = (scene, count, { env = {}, runtime = NODE, flags = ["--mpi"] } = {}) =>
    inTempDir((dir) => launch(mpiexec, count, [...runtime, rankLauncher(dir), scene, ...flags], env));
  const test = (title, body) => Deno.test(`${name}: ${title}`, { ignore }, body);

  test("1, 2 and 3 ranks exchange and gather, share the node, and print once", async () => {
    for (const count of [1, 2, 3]) {
      const options = { env: { MSC_LBM_MEMORY: "6GB" }, runtime: count === 2 ? DENO : NODE };
      const { code, stdout, stderr } = await play("transport", count, options);
      assert.deepEqual([code, stderr], [0, "a note\n"]);
      const threads = Array(count).fill(Math.min(64, Math.max(1, Math.floor(availableParallelism() / count))));
      assert.deepEqual(JSON.parse(stdout), { count, threads, bytes: 6e9, nodes: 1 });
    }
  });

  // The pieces are cut alike for both, and the receiver's 2 GiB take some seconds.
  if (name === "MPICH") {
    test("a message may pass 2 GiB", async () => {
      const { code, stderr } = await play("longMessage", 2);
      assert.equal(code, 0, stderr);
    });
  }

  test("a rank that waits leaves its core to others", async () => {
    const { stdout, stderr } = await play("idle", 2);
    assert.ok(JSON.parse(stdout)[1] >= 100, stdout + stderr);
  });

  test("an error on all ranks is printed once, and one on a single rank ends the job", async () => {
    const all = await play("allRefuse", 2);
    assert.deepEqual([all.code, all.stderr.match(/^error.*/gm)], [2, ["error: The file is no good."]]);
    const one = await play("oneRefuses", 2);
    assert.deepEqual([one.code, one.stderr.match(/^error.*/gm)], [2, ["error on rank 1: The file is no good."]]);
    assert.doesNotMatch(one.stdout, /went on/);
    const short = await play("shortMessage", 2);
    assert.equal(short.code, 1);
    assert.match(short.stderr, /Rank 1 expected 4 bytes from rank 0, and got 3/);
  });

  test("a rank that leaves early or is killed ends the job", async () => {
    const scenes = { oneLeaves: /rank 1: It left before/, oneIsKilled: /Rank 1 was ended by SIGKILL/ };
    for (const [scene, message] of Object.entries(scenes)) {
      const { code, stdout, stderr } = await play(scene, 2);
      assert.notEqual(code, 0);
      assert.match(stderr, message);
      assert.doesNotMatch(stdout, /went on/);
    }
  });

  test("a library that is missing, or is the other MPI's, is refused", async () => {
    const libraries = {
      [foreignLibrary]: /which does not work under .* mpiexec/,
      "libnone.so": /Cannot load.*libnone/,
    };
    for (const [library, message] of Object.entries(libraries)) {
      const { code, stdout, stderr } = await play("transport", 2, { env: { MSC_LBM_MPI_LIBRARY: library } });
      assert.deepEqual([code, stdout], [2, ""]);
      assert.match(stderr, message);
    }
  });

  test("without --mpi there is no FFI permission, and a warning", async () => {
    const { stdout, stderr } = await play("permission", 2, { flags: [] });
    assert.match(stdout, /^((prompt|denied)\n){2}$/);
    assert.match(stderr, /started 2 processes. Without --mpi each works on its own/);
  });
}
