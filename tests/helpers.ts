import assert from "node:assert/strict";
import { delimiter, join } from "node:path";

export const ROOT = join(import.meta.dirname, "..");

/** A seeded generator of numbers in [-1, 1). */
export function seeded(seed) {
  let state = (Math.imul(seed, 2654435761) ^ 0x9e3779b9) >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 31 - 1;
  };
}

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

export function assertClose(actual, expected, tolerance, what = "value") {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not within ${tolerance} of ${expected}`);
}

/** The largest entrywise distance between two arrays; NaN if either holds one. */
export function maxDifference(a, b) {
  assert.equal(a.length, b.length);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** Runs the real command line, as a user would. */
export async function cli(args, options = {}) {
  const command = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-config", join(ROOT, "bin/msc-lbm.mjs"), ...args.map(String)],
    ...options,
  });
  const { code, stdout, stderr } = await command.output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Writes an `msc-lbm` into `dir`, and gives the environment in which a shell or a script finds it. */
export function commandOnPath(dir) {
  const script = `#!/bin/sh\nexec "$DENO" run -A --no-config "$LAUNCHER" "$@"\n`;
  Deno.writeTextFileSync(join(dir, "msc-lbm"), script, { mode: 0o755 });
  const PATH = dir + delimiter + Deno.env.get("PATH");
  return { PATH, DENO: Deno.execPath(), LAUNCHER: join(ROOT, "bin/msc-lbm.mjs") };
}

export async function inTempDir(work) {
  const dir = Deno.makeTempDirSync({ prefix: "msc-lbm-" });
  try {
    return await work(dir);
  } finally {
    Deno.removeSync(dir, { recursive: true });
  }
}
