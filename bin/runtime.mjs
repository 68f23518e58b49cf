// How Deno is found and started. Plain JavaScript, since Node 20 runs it as well as Deno.
import { spawn, spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";

/** @type {NodeJS.Signals[]} The requests to stop. */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
/** @type {NodeJS.Signals[]} */
const WINDOWS_SIGNALS = ["SIGINT", "SIGBREAK"];

/** Every command may use files and start processes. None may use the network. */
const PERMISSIONS = ["--allow-read", "--allow-write", "--allow-env", "--allow-run", "--allow-sys", "--no-prompt"];

/**
 * Deno's arguments for any of our commands, before the V8 flags and the entry file. No user's deno.json counts.
 * Native code may be called only for MPI, or if the user has asked for huge pages.
 * @param {boolean} mpi
 * @returns {string[]}
 */
export function runArguments(mpi = false) {
  const ffi = mpi || process.env.MSC_LBM_HUGE_PAGES === "1" ? ["--allow-ffi"] : [];
  return ["run", "--no-config", "--no-lock", "--node-modules-dir=manual", ...PERMISSIONS, ...ffi];
}

/** Without the second, Deno reads every module that any command may import, before it runs the first. */
const DENO_VARIABLES = { DENO_NO_UPDATE_CHECK: "1", DENO_UNSTABLE_LAZY_DYNAMIC_IMPORTS: "1" };

const WIDEN = "--experimental-wasm-revectorize";

/** @type {string | undefined} */
let v8Help;

/**
 * Whether this Deno's V8 has a flag. It exits on one that it lacks, and on ARM it lacks the one that widens to AVX2.
 * The Deno that npm installs has a pinned version. Any other is asked, which takes a process.
 * @param {string} flag
 * @returns {boolean}
 */
function v8Accepts(flag) {
  if (!process.env.MSC_LBM_DENO && !process.versions.deno) return flag !== WIDEN || process.arch === "x64";
  v8Help ??= spawnSync(denoPath(), ["run", "--v8-flags=--help"], { encoding: "utf8" }).stdout ?? "";
  return v8Help.includes(` ${flag.replace(/^--no-/, "--")} (`);
}

/**
 * V8 flags for a process that runs kernels: optimise at the first call, drop bounds checks, widen to AVX2.
 * They would make DuckDB take half a minute to start, so the two never share a process.
 * They also expose the garbage collector, so that a solve can free the memories of the one before it.
 * @param {boolean} checked Keep the bounds checks.
 * @param {string[]} more Further flags, which are left out if this V8 lacks them.
 * @returns {string} One argument of Deno's.
 */
export function kernelFlags(checked, more = []) {
  const optional = [WIDEN, ...checked ? [] : ["--no-wasm-bounds-checks"], ...more];
  return `--v8-flags=${["--no-liftoff", "--expose-gc", ...optional.filter(v8Accepts)].join(",")}`;
}

/**
 * The Deno that MSC_LBM_DENO names, or else the one that runs this, or else the one that npm installed.
 * @returns {string}
 */
export function denoPath() {
  if (process.env.MSC_LBM_DENO) return process.env.MSC_LBM_DENO;
  if (process.versions.deno) return process.execPath;
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    const [reason] = /** @type {Error} */ (error).message.split("\n");
    const fix = process.env.npm_config_global
      ? 'npm cannot build from git under --global: run "npm pack" on the URL, and install that tarball.'
      : 'Run "npm install", with optional dependencies.';
    console.error(`error: Cannot find Deno (${reason}). ${fix}`);
    return process.exit(1);
  }
}

/**
 * Has a shell kill the process `pid` if this one dies first, even by SIGKILL: our death closes the shell's input.
 * Windows needs none, since Node ends its children there.
 * @param {number} pid
 * @returns {() => Promise<void>} Dismisses the shell.
 */
function killWithUs(pid) {
  if (process.platform === "win32") return () => Promise.resolve();
  const script = `trap '' INT TERM HUP; read -r _ || kill -9 ${pid}`;
  const shell = spawn("/bin/sh", ["-c", script], { stdio: ["pipe", "ignore", "ignore"] });
  const ended = new Promise((resolve) => shell.on("exit", resolve).on("error", resolve));
  shell.stdin?.on("error", () => {});
  return async () => {
    shell.stdin?.end("\n");
    await ended;
  };
}

/**
 * Runs Deno in this process's place: signals are passed on, and it does not outlive us.
 * @param {string[]} args
 * @param {{ env?: Record<string, string>, stdio?: import("node:child_process").StdioOptions }} options
 * @returns {Promise<{ code: number, fatalSignal: string | null }>} The code is Deno's, or 128 + the signal that ended
 *   it. That signal is named unless it was a request to stop.
 */
export async function runDeno(args, { env, stdio = "inherit" } = {}) {
  const child = spawn(denoPath(), args, { stdio, env: { ...process.env, ...env, ...DENO_VARIABLES } });
  const dismiss = child.pid === undefined ? undefined : killWithUs(child.pid);
  // Windows sends Ctrl-C to the child too, and can only pass a signal on as an outright kill.
  const windows = process.platform === "win32";
  for (const signal of windows ? WINDOWS_SIGNALS : SIGNALS) process.on(signal, () => windows || child.kill(signal));
  /** @type {[number, NodeJS.Signals | null]} */
  const [code, signal] = await new Promise((resolve) => {
    child.on("error", (error) => {
      console.error(`error: Cannot start ${denoPath()}: ${error.message}.`);
      resolve([1, null]);
    });
    child.on("exit", (code, signal) => resolve([code ?? 1, signal]));
  });
  await dismiss?.();
  if (!signal) return { code, fatalSignal: null };
  return { code: 128 + constants.signals[signal], fatalSignal: SIGNALS.includes(signal) ? null : signal };
}
