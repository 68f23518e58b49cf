/** Compiles assembly/ into build/kernels.ts: the Wasm bytes, and the type of their exports. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { CODELETS } from "./codelets/mod.ts";
import { WideTransform } from "./widen.ts";

const ROOT = join(import.meta.dirname!, "..");
const ASC_OPTIONS = [
  "assembly/index.ts -O3 --noAssert --runtime stub --use abort= --enable simd,threads",
  "--importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536",
  "--bindings raw --outFile kernels.wasm",
].join(" ").split(" ");

async function compile(): Promise<Map<string, string | Uint8Array>> {
  const files = new Map<string, string | Uint8Array>();
  const { error, stderr } = await asc.main([...ASC_OPTIONS, "--baseDir", ROOT], {
    transforms: [WideTransform as never],
    writeFile: (name: string, contents: string | Uint8Array): void => void files.set(name, contents),
  });
  if (error) {
    console.error(`${stderr}\nCannot compile the kernels: ${error.message}`);
    Deno.exit(1);
  }
  return files;
}

Deno.mkdirSync(join(ROOT, "build"), { recursive: true });
Deno.writeTextFileSync(join(ROOT, "build", "codelets.ts"), CODELETS);
const files = await compile();
const signatures = [...String(files.get("kernels.d.ts")).matchAll(/export function (.*;)/g)].map((match) => match[1]);
const module = `// Generated from assembly/ by scripts/build.ts.
export interface Kernels {
  ${signatures.join("\n  ")}
}

export const KERNELS_BASE64: string = "${Buffer.from(files.get("kernels.wasm")!).toString("base64")}";
`;
Deno.writeTextFileSync(join(ROOT, "build", "kernels.ts"), module);
