/** Reads a case file. Everything that it names is read and checked here, before any solver starts. */
import { basename, dirname, extname } from "node:path";
import { parse, TomlError } from "smol-toml";
import { at, atAsync, InputError } from "../../support/errors.ts";
import { parseWithSchema } from "../../support/schema.ts";
import { readUserText } from "../../support/text.ts";
import { AXES } from "../geometry/types.ts";
import { formatQuantity, tidy } from "../units.ts";
import { displayUnitsOf } from "./display.ts";
import { type Domain, readDomain } from "./domain.ts";
import { drivesOf, readBodyForce, readCondition, readFaces } from "./drives.ts";
import { CaseFiles } from "./files.ts";
import { describeBox, inVoxels } from "./grid.ts";
import { checkEntries } from "./keys.ts";
import { withOverrides } from "./overrides.ts";
import { CASE_FORMAT, caseSchema, type CaseSpec } from "./schema.ts";
import type { Reading } from "./source.ts";
import { readTiming } from "./timing.ts";
import type { FlowCase, Probe } from "./types.ts";

const MAX_CASE_BYTES = 4e6;

/** Likely causes of a syntax error, from the line that holds it. */
const SYNTAX_HINTS: readonly (readonly [RegExp, string])[] = [
  [/[“”„‘’]/, 'Use straight quotes ("), not curly ones.'],
  [/"[^"]*\\/, "Write paths with forward slashes."],
  [/[=[]\s*[+-]?[\d.,]+\s*[a-df-zµμ]/i, 'Put a quantity in quotes: "2 um".'],
  [/=\s*[+-]?\d+,\d/, "Outside quotes, write numbers with a decimal point."],
  [/=\s*(True|False|TRUE|FALSE)/, "Write true and false in lower case."],
  [/=\s*(?!true|false)[a-z]/i, "Put text in quotes."],
];

function parseToml(text: string): Record<string, unknown> {
  try {
    return parse(text.replace(/[\u00a0\u202f]/g, " "));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = text.split("\n")[error.line - 1] ?? "";
    const problem = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
    const hint = SYNTAX_HINTS.find(([pattern]) => pattern.test(line))?.[1] ?? "";
    throw new InputError(`line ${error.line} is not TOML: ${problem}. ${hint}\n  ${line.trim().slice(0, 200)}`);
  }
}

function checkProbe(position: readonly number[], { grid, geometry: { shape, pore }, yDown }: Domain): void {
  checkEntries(position, shape.length);
  const [x, y, z = 0] = inVoxels(grid, position).map((voxels, a) => {
    const end = Math.max(shape[a], grid.extent[a]);
    if (voxels >= 0 && voxels <= end) return Math.min(shape[a] - 1, Math.floor(voxels));
    const [given, from, to] = [position[a], grid.origin[a], grid.origin[a] + end * grid.voxelSize]
      .map((length) => length === 0 ? "0" : formatQuantity(length, "length"));
    throw new InputError(`${AXES[a]} = ${given} is outside the box. Give ${AXES[a]} from ${from} to ${to}.`);
  });
  if (!pore.isFluid(x, y, z)) {
    const place = `the box is ${describeBox(grid)}, and y points ${yDown ? "down" : "up"}`;
    throw new InputError(`the point is in a solid. Move it into the fluid: ${place}.`);
  }
}

function readProbes({ probes }: CaseSpec, domain: Domain): Probe[] {
  const names = probes.map(({ name }, i) => name?.trim() || `probe ${i + 1}`);
  return probes.map(({ at: position }, i) =>
    at(`probe "${names[i]}"`, () => {
      if (names.indexOf(names[i]) < i) throw new InputError("the name is used twice. Rename one of them.");
      checkProbe(position, domain);
      return { name: names[i], position };
    })
  );
}

async function buildCase(spec: CaseSpec, title: string, files: CaseFiles): Promise<Omit<FlowCase, "displayUnits">> {
  const reading: Reading = { spec, files, notes: [], warnings: [] }, domain = await readDomain(reading);
  const { grid, ports: placed, ...drawn } = domain, { density, viscosity } = spec.fluid;
  const context = { ...reading, dimension: grid.shape.length };
  const faces = readFaces(context), bodyForce = readBodyForce(context);
  const ports = placed.map((port, i) => (
    { ...port, condition: at(`port "${port.name}"`, () => readCondition(spec.ports[i], context)) }
  ));
  return {
    title: spec.title ?? title,
    ...drawn,
    origin: [...grid.origin],
    voxelSize: grid.voxelSize,
    depth: spec.geometry.depth ?? null,
    shallow: spec.geometry.shallow,
    density,
    viscosity: viscosity.kinematic ? tidy(viscosity.value * density) : viscosity.value,
    compressible: spec.run.compressible,
    inertia: spec.run.inertia,
    faces,
    ports,
    bodyForce,
    timing: readTiming(spec, drivesOf({ faces, ports, bodyForce })),
    probes: readProbes(spec, domain),
    writeFields: spec.output.fields,
    inputs: files.inputs,
    notes: reading.notes,
    warnings: [...new Set(reading.warnings)],
  };
}

export interface CaseOptions {
  /** Values that replace the case's own, by dotted keys such as `ports.inlet.flow_rate`. */
  overrides?: Record<string, unknown>;
  /** Makes the staircase the default, for a folder that was begun with it. */
  walls?: "voxels";
}

/** `name` starts every error. */
async function caseOf(
  document: unknown,
  name: string,
  files: CaseFiles,
  { overrides = {}, walls }: CaseOptions,
): Promise<FlowCase> {
  const { format } = Object(document);
  if (typeof format === "number" && format > CASE_FORMAT) {
    throw new InputError(`${name} has format ${format}, and this version reads ${CASE_FORMAT}. Update msc-lbm.`);
  }
  const edited = withOverrides(document, overrides), spec = parseWithSchema(caseSchema, edited, name);
  spec.geometry.walls ??= walls;
  const flowCase = await atAsync(name, () => buildCase(spec, basename(name, extname(name)), files));
  return { ...flowCase, displayUnits: displayUnitsOf(edited) };
}

/** The case that `document` describes with the keys of a case file. Its paths are relative to `folder`. */
export function parseCase(document: unknown, options: CaseOptions & { folder?: string } = {}): Promise<FlowCase> {
  return caseOf(document, "case", new CaseFiles(options.folder ?? "."), options);
}

/** The case in the TOML file at `path`, in SI units. */
export async function readCase(path: string, options: CaseOptions = {}): Promise<FlowCase> {
  const text = readUserText(path, "the case", MAX_CASE_BYTES), files = new CaseFiles(dirname(path));
  files.record(path);
  return await caseOf(at(path, () => parseToml(text)), path, files, options);
}
