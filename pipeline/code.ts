/** Which code computed a result. */
import { join } from "node:path";
import { z } from "zod";
import { decodeText } from "../support/text.ts";
import { listInside } from "./files.ts";
import { hashJson, sha256 } from "./hash.ts";
import { hashSchema } from "./sums.ts";

/** The checkout or the installed package. */
export const PACKAGE_ROOT: string = join(import.meta.dirname!, "..");

export const codeSchema = z.strictObject({ kernels: hashSchema, solver: hashSchema });
export type Code = z.infer<typeof codeSchema>;

/** One hash for the TypeScript under a folder, the same whichever line ends a checkout has. */
function hashSources(folder: string): string {
  const root = join(PACKAGE_ROOT, folder);
  const paths = listInside(root).files.filter((path) => path.endsWith(".ts"));
  return hashJson(paths.map((path) => [path, sha256(decodeText(Deno.readFileSync(join(root, path))))]));
}

export function currentCode(): Code {
  return { kernels: hashSources("assembly"), solver: hashSources("solver") };
}

export function currentRelease(): string {
  return JSON.parse(Deno.readTextFileSync(join(PACKAGE_ROOT, "package.json"))).version;
}
