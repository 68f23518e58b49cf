import { Buffer } from "node:buffer";
import { type Kernels, KERNELS_BASE64 } from "../../build/kernels.ts";

export type { Kernels };

export const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;

/** The compiled kernels, shared by every engine and thread. */
export const kernelModule: WebAssembly.Module = new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));

/** A fresh memory that can grow to Wasm's 4 GiB, with the kernels bound to it. */
export function instantiate(): { memory: WebAssembly.Memory; kernels: Kernels } {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const { exports } = new WebAssembly.Instance(kernelModule, { env: { memory } });
  return { memory, kernels: exports as unknown as Kernels };
}
