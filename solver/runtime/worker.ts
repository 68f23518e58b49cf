/** One worker thread: it runs its share of each kernel call posted to the mailbox. */
import { ARGUMENT_COUNT, awaitChange, CALL, FAILED, FINISHED, KERNEL, type Mailbox, PAGES, STOP } from "./mailbox.ts";

export interface WorkerSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  mailbox: Mailbox;
  part: number;
  parts: number;
}

const scope = self as unknown as Worker;

scope.onmessage = ({ data }: MessageEvent<WorkerSetup>): void => {
  const { module, memory, mailbox, part, parts } = data;
  const { words } = mailbox;
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const kernels = Object.values(exports) as ((...values: number[]) => void)[];
  scope.postMessage("ready");
  let pages = 0;
  for (let call = 0;; call = (call + 1) | 0) {
    awaitChange(words, CALL, call);
    if (words[KERNEL] === STOP) return close();
    try {
      if (words[PAGES] !== pages) pages = memory.grow(0); // This thread now sees memory that the caller has added.
      kernels[words[KERNEL]](part, parts, ...mailbox.arguments.subarray(0, words[ARGUMENT_COUNT]));
    } catch (error) {
      console.error(error);
      Atomics.store(words, FAILED, 1);
    }
    Atomics.add(words, FINISHED, 1);
    Atomics.notify(words, FINISHED);
  }
};
