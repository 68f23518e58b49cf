/** What we ask of Slurm's commands. Options and states are those of sbatch(1), squeue(1) and slurm.conf(5), 22.05. */
import { spawnSync } from "node:child_process";
import { InputError } from "../../support/errors.ts";

/** A task in one of these states will not run again by itself. */
const ENDED_STATES: Record<string, string> = {
  COMPLETED: "it completed",
  FAILED: "it failed",
  CANCELLED: "it was cancelled",
  TIMEOUT: "it timed out; run the command again to go on, or give a longer --time-limit",
  DEADLINE: "it missed its deadline",
  OUT_OF_MEMORY: "it ran out of memory; set SBATCH_MEM_PER_NODE to ask for more",
  NODE_FAIL: "its node failed",
  BOOT_FAIL: "its node did not start",
  PREEMPTED: "it was preempted",
};

const DEFAULT_MAX_ARRAY_SIZE = 1001;

/** One task of a job array, as squeue shows it. */
export interface QueueEntry {
  state: string;
  /** Why it is in that state. */
  reason: string;
}

/** How a task ended, in words, or undefined while it is pending or running. */
export function endingOf({ state }: QueueEntry): string | undefined {
  return Object.hasOwn(ENDED_STATES, state) ? ENDED_STATES[state] : undefined;
}

/** SQUEUE_ variables are left out: they would hide our tasks or change the format. */
function call(program: string, args: readonly string[], input?: string): string {
  const env = Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => !name.startsWith("SQUEUE_")));
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    env,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error) throw new InputError(`Cannot run ${program}. Use a login node of the cluster, or --executor local.`);
  if (status !== 0) throw new InputError(`${program} refused: ${stderr.trim()}`);
  return stdout;
}

/** The most tasks that this cluster takes in one array. */
export function arrayLimit(): number {
  const config = call("scontrol", ["show", "config"]);
  const size = Number(config.match(/^MaxArraySize\s*=\s*(\d+)/m)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
  if (size === 0) throw new InputError("This cluster has job arrays switched off. Use --executor local inside a job.");
  return Math.min(size, Number(config.match(/\bmax_array_tasks=(\d+)/)?.[1] ?? size));
}

/** Submits a batch script, and returns its job id. */
export function submit(script: string, options: readonly string[]): string {
  return call("sbatch", ["--parsable", ...options], script).trim().split(";")[0];
}

/** The tasks of the arrays with these job names, under "name/index". Slurm forgets one some minutes after its end. */
export function queue(names: readonly string[]): Map<string, QueueEntry> {
  if (names.length === 0) return new Map();
  const options = ["--noheader", "--me", "--all", "--array", "--states=all", "--format=%j/%K|%T|%r"];
  const lines = call("squeue", [...options, `--name=${names.join(",")}`]).split("\n").filter(Boolean);
  return new Map(lines.map((line) => line.split("|")).map(([task, state, reason]) => [task, { state, reason }]));
}
