#!/usr/bin/env node
// The launcher: starts cli/main.ts under Deno, with no network permission and the V8 flags that the command needs.
import process from "node:process";
import { fileURLToPath } from "node:url";
import { kernelFlags, runDeno } from "./runtime.mjs";

const KERNEL_COMMANDS = ["solve", "run", "permeability", "job"];
const PERMISSIONS = ["--allow-read", "--allow-write", "--allow-env", "--allow-run", "--allow-sys", "--no-prompt"];

const args = process.argv.slice(2);
runDeno([
  "run",
  "--no-config",
  "--no-lock",
  "--node-modules-dir=manual",
  ...PERMISSIONS,
  ...(KERNEL_COMMANDS.includes(args[0]) ? [kernelFlags(args.includes("--checked"))] : []),
  fileURLToPath(new URL("../cli/main.ts", import.meta.url)),
  ...args,
]);
