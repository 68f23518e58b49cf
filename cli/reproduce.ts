import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import type { Executor } from "../pipeline/executor.ts";
import { InputError } from "../support/errors.ts";
import { jobCommand } from "./job.ts";
import { finish } from "./output.ts";
import { parseCount, parseFolder } from "./values.ts";

const EXIT_INTERRUPTED = 130;

interface Flags {
  profile: string;
  manifest?: string;
  out?: string;
  only?: string;
  until?: string;
  dryRun?: boolean;
  jobs?: number;
  threads?: number;
  executor: string;
  partition?: string;
  account?: string;
  timeLimit?: string;
  checked?: boolean;
  json?: boolean;
}

async function executorFor(
  dir: string,
  { executor, jobs, threads = 1, checked, partition, account, timeLimit }: Flags,
): Promise<Executor> {
  const command = await jobCommand([resolve(dir), "--threads", `${threads}`], checked);
  if (executor === "slurm") {
    const { SlurmExecutor } = await import("../pipeline/slurm/executor.ts");
    return new SlurmExecutor(dir, command, { partition, account, timeLimit, jobs, threads });
  }
  if ((partition ?? account ?? timeLimit) !== undefined) {
    throw new InputError(
      "--partition, --account and --time-limit are Slurm's. Add --executor slurm, or leave them out.",
    );
  }
  const cores = availableParallelism();
  if (threads > cores) {
    throw new InputError(`Cannot use --threads ${threads} on ${cores} cores. Give ${cores} or fewer.`);
  }
  const { defaultSlots, LocalExecutor } = await import("../pipeline/local.ts");
  return new LocalExecutor(command, jobs ?? defaultSlots(threads));
}

function interrupt(): never {
  console.error("\nInterrupted. Finished jobs are kept: run the same command to go on.");
  Deno.exit(EXIT_INTERRUPTED);
}

async function run(flags: Flags): Promise<void> {
  const { profilePath, readManifest } = await import("../stages/plan.ts");
  const manifest = readManifest(flags.manifest ?? profilePath(flags.profile));
  const request = { manifest, dir: flags.out ?? join("out", manifest.name), only: flags.only, until: flags.until };
  if (flags.dryRun) {
    const { describeDryRun, dryRun } = await import("../stages/dry-run.ts");
    const result = dryRun(request);
    return finish(true, flags.json, result, () => describeDryRun(result));
  }
  const { describeReproduction, reproduce } = await import("../stages/reproduce.ts");
  Deno.addSignalListener("SIGINT", interrupt);
  await using executor = await executorFor(request.dir, flags);
  const result = await reproduce(request, executor);
  finish(result.errors.length === 0, flags.json, result, () => describeReproduction(result));
}

export function addReproduce(program: Command): void {
  program.command("reproduce")
    .description("run or resume a campaign: checks, searches, timings, experiments and the report")
    .addOption(new Option("--profile <name>", "a built-in manifest").choices(["quick", "paper"]).default("quick"))
    .addOption(new Option("--manifest <file>", "your own manifest").conflicts("profile"))
    .option("--out <dir>", "the campaign's folder (default: out/ and the manifest's name)", parseFolder)
    .option(
      "--only <filter>",
      "run a part, such as case=cavity,n<=64; the keys are stage, case, n, re, cell, scheme, series, experiment and reading",
    )
    .option("--until <stage>", "stop after order, jacobian, search, timing, experiments or report")
    .option("--dry-run", "list what would run, why, and its time and memory")
    .option("--jobs <count>", "untimed tasks side by side (default: the cores over the threads, up to 4)", parseCount)
    .option("--threads <count>", "threads for each large untimed march (default: 1); results are the same", parseCount)
    .addOption(new Option("--executor <name>", "where tasks run").choices(["local", "slurm"]).default("local"))
    .option("--partition <name>", "Slurm: the partition")
    .option("--account <name>", "Slurm: the account to charge")
    .option("--time-limit <time>", "Slurm: the limit of each task, as minutes or [days-]hours:minutes:seconds")
    .option("--checked", "keep WebAssembly's bounds checks on, which is slower")
    .option("--json", "print one JSON object")
    .action(run);
}
