import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import type { Command } from "commander";
import { errorCode, InputError, messageOf } from "../support/errors.ts";
import { finish } from "./output.ts";

interface Flags {
  out?: string;
  unit?: string;
  layers?: string;
  cell?: string;
  depth?: string;
  json?: boolean;
}

function writeNew(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    const exists = errorCode(error) === "EEXIST";
    throw new InputError(
      exists
        ? `${path} exists already. Remove it, or give another file with --out.`
        : `Cannot write ${path}: ${messageOf(error)}`,
    );
  }
}

async function init(drawing: string, { out, unit, layers, cell, depth, json }: Flags): Promise<void> {
  const { firstCase } = await import("../simulation/case/init.ts"),
    { readCase } = await import("../simulation/case/read.ts");
  const path = out ?? `${basename(drawing, extname(drawing))}.toml`;
  const { text, ports, warnings } = await firstCase(drawing, path, { unit, depth, cell, layers: layers?.split(",") });
  writeNew(path, text);
  try {
    warnings.push(...(await readCase(path)).warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`The case does not run as it stands. ${error.message}`);
  }
  finish(true, json, { case: path, ports, warnings }, () =>
    [
      `Wrote ${path}, with ${ports.length} ports.`,
      ...warnings.map((warning) => `warning: ${warning}`),
      `Edit it, and see how it is understood with: msc-lbm run ${
        /^[\w./-]+$/.test(path) ? path : `"${path}"`
      } --dry-run`,
    ].join("\n"));
}

export function addInit(program: Command): void {
  program.command("init")
    .description("write a case to start from for a drawing or a mesh, with the ports that can be found in it")
    .argument("<drawing>", "a .dxf, .svg, .gds or .stl file")
    .option("--out <case.toml>", "the case to write (default: the drawing's name, here); it is never overwritten")
    .option("--depth <length>", "the depth of a drawing's channels, such as 50um")
    .option("--unit <unit>", "the file's unit, such as mm, where it states none")
    .option("--layers <names>", "the layers that hold the channels, with commas between them")
    .option("--cell <name>", "the cell of a GDSII file (default: its top cell)")
    .option("--json", "print one JSON object")
    .action(init);
}
