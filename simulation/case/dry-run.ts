/** `run --dry-run`: the case as it was understood, in words and in a picture, without solving it. */
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite, writeWhole } from "../../pipeline/files.ts";
import { InputError } from "../../support/errors.ts";
import { formatBytes, formatColumns } from "../../support/format.ts";
import type { Ranks } from "../../support/ranks.ts";
import { caseFacts } from "../run/facts.ts";
import { onFirstRank } from "../run/folder.ts";
import { type Plan, planRun } from "../run/plan.ts";
import { formatPoint, formatQuantity, tidy } from "../units.ts";
import { drivesOfFace } from "./drives.ts";
import { describeBox } from "./grid.ts";
import { previewSvg } from "./preview.ts";
import { FACE_NAMES, type FlowCase, type OpenCondition, type Port } from "./types.ts";

export interface DryRun {
  shape: readonly number[];
  /** In m. */
  voxelSize: number;
  origin: number[];
  size: number[];
  fluidVoxels: number;
  memoryBytes: number;
  ports: { name: string; position: number[] }[];
  notes: string[];
  warnings: string[];
  /** The path of the picture. */
  picture: string;
}

function describeCondition(condition: OpenCondition): string {
  const [drive] = drivesOfFace(condition), quantity = condition.kind === "flow-rate" ? "flow rate" : condition.kind;
  const value = drive.kind === "constant" ? formatQuantity(drive.value, quantity) : "that varies";
  const resistance = condition.kind === "pressure" && condition.resistance;
  return `${quantity} ${value}${resistance ? `, behind ${formatQuantity(resistance, "hydraulic resistance")}` : ""}`;
}

function describePort({ name, position, place, condition }: Port): string[] {
  const kind = "face" in place ? `in ${FACE_NAMES[place.face]}` : place.profile ? "a flat end" : "through the lid";
  return [`port "${name}"`, `${kind} at ${formatPoint(position)}, ${describeCondition(condition)}`];
}

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw cannotWrite(path, error);
  }
  writeWhole(path, text);
}

/** Collective. The picture goes to the path `picture`, even if the case is then refused. */
export function dryRun(flowCase: FlowCase, picture: string, ranks: Ranks): { result: DryRun; text: string } {
  const { geometry: { shape }, voxelSize, origin, ports } = flowCase, size = shape.map((n) => tidy(n * voxelSize));
  const box = describeBox({ extent: shape, origin, voxelSize });
  const draw = (lines: string[]): void =>
    void onFirstRank(ranks, () => (save(picture, previewSvg(flowCase, lines)), null));
  let plan: Plan;
  try {
    plan = planRun(flowCase, ranks);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    draw([`box ${box}`, ...flowCase.notes, ...flowCase.warnings, `error: ${error.message}`]);
    throw new InputError(`${error.message}\nThe geometry is drawn in ${picture}.`);
  }
  const notes = [...new Set(plan.notes)],
    warnings = [...new Set([...flowCase.warnings, ...plan.warnings])];
  const rows = [["box", box], ...caseFacts(plan), ["memory", formatBytes(plan.memoryBytes)]];
  const flagged = warnings.map((warning) => `warning: ${warning}`);
  draw([...rows.map((row) => row.join(": ")), ...notes, ...flagged]);
  const { fluidVoxels, memoryBytes } = plan, placed = ports.map(({ name, position }) => ({ name, position }));
  return {
    result: { shape, voxelSize, origin, size, fluidVoxels, memoryBytes, ports: placed, notes, warnings, picture },
    text: [...notes, formatColumns([...rows, ...ports.map(describePort), ["picture", picture]]), ...flagged].join("\n"),
  };
}
