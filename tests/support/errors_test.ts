import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cli, inTempDir, ROOT } from "../helpers.ts";

Deno.test("a path that the system refuses, or an empty --out, gets one line and exit code 2", () =>
  inTempDir(async (cwd) => {
    const refusals = [
      [["reproduce", "--manifest", "x".repeat(300)], /x{300}/],
      [["report", cwd, "--out", ""], /Give the path of a folder/],
    ];
    for (const [args, message] of refusals) {
      const { code, stderr } = await cli(args, { cwd });
      assert.equal(code, 2, stderr);
      assert.match(stderr, /^error: .*\n$/);
      assert.match(stderr, message);
    }
  }));

Deno.test("work goes on when nobody reads its progress", async () => {
  const script = `import { Progress } from "${pathToFileURL(join(ROOT, "support/progress.ts"))}";
    const progress = new Progress("work");
    await new Response(Deno.stdin.readable).text();
    performance.now = () => 1e9;
    progress.update(0.5);`;
  const options = { args: ["eval", "--no-config", script], stdin: "piped", stderr: "piped" };
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  await child.stderr.cancel();
  await child.stdin.close();
  assert.equal((await child.status).code, 0);
});
