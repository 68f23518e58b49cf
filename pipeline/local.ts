/** Runs tasks in child processes on this machine. A child takes one task after another, which saves starting it. */
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { nodeMemory } from "../support/memory.ts";
import type { Assignment, Executor, ProgressListener, TaskFailure } from "./executor.ts";
import type { WorkerMessage } from "./worker.ts";

const MOST_DEFAULT_SLOTS = 4;

/** How many tasks of `threads` threads each run side by side, unless the user says. */
export function defaultSlots(threads: number): number {
  return Math.max(1, Math.min(Math.floor(availableParallelism() / threads), MOST_DEFAULT_SLOTS));
}

class Child {
  readonly #process: ChildProcessByStdio<Writable, Readable, null>;
  readonly #lines: AsyncIterator<string>;
  readonly #ended: Promise<string>;

  constructor([program, ...args]: readonly string[]) {
    this.#process = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
    this.#lines = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
    this.#ended = new Promise((resolve) => {
      this.#process.on("error", (error) => resolve(`its process could not start: ${error.message}`));
      this.#process.on("exit", (code, signal) => resolve(`its process ended with ${signal ?? `exit code ${code}`}`));
    });
    // A child that has died is reported by its exit, not by the pipe.
    this.#process.stdin.on("error", () => {});
  }

  /** Runs a task, and returns what went wrong, if anything. */
  async perform(name: string, onProgress: ProgressListener): Promise<string | undefined> {
    this.#process.stdin.write(`${name}\n`);
    for (let line = await this.#lines.next(); !line.done; line = await this.#lines.next()) {
      const { fraction, ended, error }: WorkerMessage = JSON.parse(line.value);
      onProgress(name, fraction);
      if (ended) return error;
    }
    return await this.#ended;
  }

  async stop(): Promise<void> {
    this.#process.stdin.end();
    await this.#ended;
  }
}

export class LocalExecutor implements Executor {
  readonly memoryBytes: number;
  readonly #command: readonly string[];
  readonly #slots: number;
  readonly #idle: Child[] = [];

  /** `command` starts `msc-lbm job DIR`. At most `slots` tasks run at once, within `memoryBytes` together. */
  constructor(
    command: readonly string[],
    slots: number = defaultSlots(1),
    memoryBytes: number = nodeMemory(0).bytes,
  ) {
    this.#command = command;
    this.#slots = slots;
    this.memoryBytes = memoryBytes;
  }

  /** The longest tasks start first, and exclusive ones last. After a failure nothing more is started. */
  async run(assignments: readonly Assignment[], onProgress: ProgressListener): Promise<TaskFailure[]> {
    const shared = assignments.filter(({ exclusive }) => !exclusive).sort((a, b) => b.seconds - a.seconds);
    const queue = [...shared, ...assignments.filter(({ exclusive }) => exclusive)];
    const running = new Map<Assignment, Promise<void>>();
    const failures: TaskFailure[] = [];
    const start = async (assignment: Assignment): Promise<void> => {
      const child = this.#idle.pop() ?? new Child(this.#command);
      const message = await child.perform(assignment.name, onProgress);
      if (message === undefined) this.#idle.push(child);
      else {
        failures.push({ name: assignment.name, message });
        await child.stop();
      }
      running.delete(assignment);
    };
    while (running.size > 0 || (queue.length > 0 && failures.length === 0)) {
      const next = failures.length > 0 ? -1 : queue.findIndex((waiting) => this.#fits(waiting, [...running.keys()]));
      if (next < 0) await Promise.race(running.values());
      else {
        const [assignment] = queue.splice(next, 1);
        running.set(assignment, start(assignment));
      }
    }
    return failures;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#idle.splice(0).map((child) => child.stop()));
  }

  #fits(assignment: Assignment, running: readonly Assignment[]): boolean {
    if (running.length === 0) return true;
    const together = [assignment, ...running];
    return together.length <= this.#slots && !together.some(({ exclusive }) => exclusive) &&
      together.reduce((sum, { memoryBytes }) => sum + memoryBytes, 0) <= this.memoryBytes;
  }
}
