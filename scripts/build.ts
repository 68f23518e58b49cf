/** Brings build/kernels.ts up to date with assembly/. */
import { join } from "node:path";
import { KERNELS_FILE, kernelsAreFresh, kernelStamp, ROOT } from "./stamp.mjs";

/** Several commands may find the kernels stale at once, so none may see half a file. */
function writeAtomically(path: string, text: string): void {
  Deno.writeTextFileSync(`${path}.${Deno.pid}`, text);
  Deno.renameSync(`${path}.${Deno.pid}`, path);
}

if (!kernelsAreFresh()) {
  console.error("Building the kernels.");
  const stamp = kernelStamp();
  const [{ CODELETS }, { compileKernels }] = await Promise.all([import("./codelets/mod.ts"), import("./compile.ts")]);
  Deno.mkdirSync(join(ROOT, "build"), { recursive: true });
  writeAtomically(join(ROOT, "build", "codelets.ts"), CODELETS);
  writeAtomically(KERNELS_FILE, stamp + await compileKernels());
}
