import { extname } from "node:path";
import {
  ARGUMENT_COUNT,
  awaitChange,
  CALL,
  createMailbox,
  FAILED,
  FINISHED,
  KERNEL,
  type Mailbox,
  PAGES,
  STOP,
} from "./mailbox.ts";
import { kernelModule, type Kernels } from "./module.ts";
import type { WorkerSetup } from "./worker.ts";

/** worker.ts in a checkout, worker.js in the package. */
const WORKER_URL = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);

function startWorker(setup: WorkerSetup): Promise<void> {
  const worker = new Worker(WORKER_URL, { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = (): void => resolve();
    worker.onerror = (event: ErrorEvent): void => reject(new Error(`Cannot start a worker thread: ${event.message}`));
    worker.postMessage(setup);
  });
}

/** The workers that share one memory with the calling thread, which is itself part 0 of every call. */
export class Team {
  readonly #mailbox: Mailbox = createMailbox();
  readonly #indices: Map<string, number>;
  readonly #workers: number;

  private constructor(kernels: Kernels, workers: number) {
    this.#indices = new Map(Object.keys(kernels).map((name, index) => [name, index]));
    this.#workers = workers;
  }

  static async start(memory: WebAssembly.Memory, kernels: Kernels, parts: number): Promise<Team> {
    const team = new Team(kernels, parts - 1);
    const shared = { module: kernelModule, memory, mailbox: team.#mailbox, parts };
    await Promise.all(Array.from({ length: parts - 1 }, (_, i) => startWorker({ ...shared, part: i + 1 })));
    return team;
  }

  /** Sets every worker going on kernel `name`, over a memory of `pages` pages. */
  begin(name: string, values: readonly number[], pages: number): void {
    const { words } = this.#mailbox;
    this.#mailbox.arguments.set(values);
    words[ARGUMENT_COUNT] = values.length;
    words[PAGES] = pages;
    this.#post(this.#indices.get(name)!);
  }

  /** Waits for every worker to finish the call. */
  join(): void {
    const { words } = this.#mailbox;
    for (let done; (done = Atomics.load(words, FINISHED)) < this.#workers;) awaitChange(words, FINISHED, done);
    if (words[FAILED]) throw new Error("A kernel failed on a worker thread.");
  }

  stop(): void {
    this.#post(STOP);
  }

  #post(kernel: number): void {
    const { words } = this.#mailbox;
    words[KERNEL] = kernel;
    words[FINISHED] = 0;
    Atomics.add(words, CALL, 1);
    Atomics.notify(words, CALL);
  }
}
