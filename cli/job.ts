import { createInterface } from "node:readline";
import process from "node:process";
import type { Command } from "commander";
import { EXIT_FAILED } from "./output.ts";
import { parseCount } from "./values.ts";

/** The command line of a process that runs tasks. It keeps this one's permissions, and has the kernels' V8 flags. */
export async function jobCommand(args: readonly string[], checked = false): Promise<string[]> {
  const { denoPath, kernelFlags, runArguments } = await import("../bin/runtime.mjs");
  return [denoPath(), ...runArguments(), kernelFlags(checked), Deno.mainModule, "job", ...args];
}

async function run(
  dir: string,
  tasks: string[],
  { replay, threads }: { replay?: boolean; threads: number },
): Promise<void> {
  const { serveCampaign, serveReplay } = await import("../stages/serve.ts");
  const names = tasks.length > 0 ? tasks : createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  if (!await (replay ? serveReplay(dir, names) : serveCampaign(dir, names, threads))) Deno.exitCode = EXIT_FAILED;
}

export function addJob(program: Command): void {
  program.command("job", { hidden: true })
    .description("run tasks of a campaign, for an executor; prints one line of JSON an event")
    .argument("<dir>", "the campaign's folder")
    .argument("[tasks...]", "their names (default: one a line on standard input)")
    .option("--replay", "the folder is an audit's")
    .option("--threads <count>", "threads for each large untimed march", parseCount, 1)
    .action(run);
}
