// How Deno is found and started. Plain JavaScript, since Node 20 runs it as well as Deno.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";

/**
 * V8 flags for a process that runs kernels: optimise at the first call, drop bounds checks, widen to AVX2.
 * They would make DuckDB take half a minute to start, so the two never share a process.
 * @param {boolean} checked Keep the bounds checks.
 * @returns {string}
 */
export function kernelFlags(checked) {
  return `--v8-flags=--no-liftoff,--experimental-wasm-revectorize${checked ? "" : ",--no-wasm-bounds-checks"}`;
}

/** @returns {string} */
function denoPath() {
  if (process.versions.deno) return process.execPath;
  return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
}

/**
 * Runs Deno in this process's place: signals are passed on, and its end is ours.
 * @param {string[]} args
 * @returns {void}
 */
export function runDeno(args) {
  const child = spawn(denoPath(), args, { stdio: "inherit", env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" } });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("exit", (code, signal) => process.exit(code ?? (signal === "SIGINT" ? 130 : 1)));
}
