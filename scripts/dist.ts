/**
 * Writes dist/, the installed form of the package: Deno does not strip types under node_modules.
 * Each module becomes JavaScript in its own place in the tree, so paths relative to a module hold in both forms.
 */
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { codeOf, ENTRIES, PACKED_CODES } from "../pipeline/code.ts";
import { declareTypes } from "./declarations.ts";
import { ROOT } from "./stamp.mjs";

const DIST = join(ROOT, "dist");
const CODE = ["cli", "simulation", "pipeline", "reports", "solver", "stages", "support"];
const LIBRARY = "mod.ts";

const toJavaScript = (path: string): string => path.replace(/\.ts$/, ".js");

function modulesIn(folder: string): string[] {
  const paths = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return paths.filter((path) => path.endsWith(".ts") && !path.endsWith(".d.ts")).map((path) => join(folder, path));
}

/** Leaves imports of code as they are, and lets esbuild inline those of text and JSON. */
const keepModules: esbuild.Plugin = {
  name: "keep-modules",
  setup(build: esbuild.PluginBuild): void {
    build.onResolve({ filter: /./ }, ({ kind, path, with: { type } }) => {
      return kind === "entry-point" || type ? undefined : { path: toJavaScript(path), external: true };
    });
  },
};

async function transpile(): Promise<void> {
  await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: [LIBRARY, ...CODE.flatMap(modulesIn), join("build", "kernels.ts")],
    outbase: ".",
    outdir: DIST,
    bundle: true,
    plugins: [keepModules],
    format: "esm",
    platform: "node",
    target: "node20",
    charset: "utf8",
  });
  await esbuild.stop();
}

function copyData(): void {
  const campaigns = join(ROOT, "manifests", "frozen");
  for (const path of ["manifests", "package.json", join("bin", "runtime.mjs")]) {
    cpSync(join(ROOT, path), join(DIST, path), { recursive: true, filter: (source) => source !== campaigns });
  }
  const codes = Object.values(ENTRIES).map((entry) => [entry, codeOf(entry)]);
  writeFileSync(join(DIST, PACKED_CODES), JSON.stringify(Object.fromEntries(codes)));
}

rmSync(DIST, { recursive: true, force: true });
copyData();
await transpile();
declareTypes(LIBRARY, join(DIST, "types"));
