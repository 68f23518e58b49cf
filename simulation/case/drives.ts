/** What drives a case: its faces and its body force. */
import { at, InputError } from "../../support/errors.ts";
import { readUserText } from "../../support/text.ts";
import { AXES } from "../geometry/types.ts";
import { type Dimension, formatQuantity, tidy } from "../units.ts";
import { constantDrive, type Drive, drivePeak } from "./drive.ts";
import type { CaseFiles } from "./files.ts";
import { checkEntries, oneOf, refuseKeys } from "./keys.ts";
import type { CaseSpec, DriveSpec, FaceSpec, PortSpec } from "./schema.ts";
import { parseTable } from "./table.ts";
import { type Face, FACE_NAMES, type FlowCase, type OpenCondition } from "./types.ts";

const MAX_TABLE_BYTES = 8e6;

/** What reading a drive needs to know of the rest of the case. */
export interface DriveContext {
  spec: CaseSpec;
  dimension: number;
  files: CaseFiles;
  notes: string[];
}

function readDrive(drive: DriveSpec, dimension: Dimension, { spec, files, notes }: DriveContext): Drive {
  if (typeof drive === "number") return constantDrive(drive);
  const { end = Infinity, periodic } = spec.run;
  if (periodic && drive.type !== "sine") {
    throw new InputError(`a ${drive.type} does not repeat. Give a sine or a constant, or remove run.periodic.`);
  }
  if (end === Infinity && !periodic) {
    throw new InputError(
      `a ${drive.type} changes in time, but the run is steady. Give an end time: [run] end = "1 s".`,
    );
  }
  switch (drive.type) {
    case "ramp":
      return {
        kind: "table",
        times: [drive.start, tidy(drive.start + drive.duration)],
        values: [drive.from, drive.to],
      };
    case "step":
      return { kind: "table", times: [drive.at, drive.at], values: [drive.from, drive.to] };
    case "sine": {
      const period = oneOf(drive, ["period", "frequency"]) === "period" ? drive.period! : tidy(1 / drive.frequency!);
      return { kind: "sine", mean: drive.mean, amplitude: drive.amplitude, period, phase: drive.phase };
    }
    case "table": {
      const path = files.locate(drive.file), text = readUserText(path, "the table", MAX_TABLE_BYTES);
      const table = at(drive.file, () => parseTable(text, dimension, drive));
      const [first, last] = [table.times[0], table.times[table.times.length - 1]];
      if (first > 0) {
        notes.push(`${drive.file} starts at ${formatQuantity(first, "time")}: its first value holds until then.`);
      }
      if (last < end) {
        notes.push(`${drive.file} ends at ${formatQuantity(last, "time")}: its last value holds from then on.`);
      }
      files.record(path);
      return table;
    }
  }
}

function readVector(drives: readonly DriveSpec[], dimension: Dimension, context: DriveContext): Drive[] {
  checkEntries(drives, context.dimension);
  return drives.map((drive) => readDrive(drive, dimension, context));
}

const OPEN_KEYS = ["pressure", "velocity", "flow_rate"] as const;

/** The drive of an open face or a port. */
export function readCondition(opening: Omit<PortSpec, "at">, context: DriveContext): OpenCondition {
  const key = oneOf(opening, OPEN_KEYS), { profile = "parabolic", resistance } = opening;
  const needDepth = (what: string): void => {
    if (context.dimension === 3 || context.spec.geometry.depth !== undefined) return;
    throw new InputError(`${what} in 2D needs the depth of the channel. Add depth = "50 um" to [geometry].`);
  };
  if (key === "pressure") {
    refuseKeys(opening, ["profile"], "belongs to a velocity or a flow_rate. Remove it.");
    const pressure = readDrive(opening.pressure!, "pressure", context);
    if (resistance === undefined) return { kind: "pressure", pressure };
    needDepth("a resistance");
    return { kind: "pressure", pressure, resistance };
  }
  refuseKeys(opening, ["resistance"], "belongs to a pressure, and would not change this flow. Remove it.");
  if (key === "velocity") {
    return { kind: "velocity", velocity: readDrive(opening.velocity!, "velocity", context), profile };
  }
  needDepth("a flow rate");
  return { kind: "flow-rate", flowRate: readDrive(opening.flow_rate!, "flow rate", context), profile };
}

function readFace(face: FaceSpec, axis: number, context: DriveContext): Face {
  if (typeof face === "string") return { kind: face };
  if (oneOf(face, [...OPEN_KEYS, "wall_velocity"]) !== "wall_velocity") return readCondition(face, context);
  refuseKeys(face, ["profile"], "belongs to a velocity or a flow_rate. Remove it.");
  refuseKeys(face, ["resistance"], "belongs to a pressure. Remove it.");
  const velocity = readVector(face.wall_velocity!, "velocity", context);
  if (drivePeak(velocity[axis], context.spec.run.end ?? 0) !== 0) {
    throw new InputError(`a wall moves along itself. Make the ${AXES[axis]} entry 0, or use velocity for an inflow.`);
  }
  return { kind: "moving-wall", velocity };
}

/** The drives of a face, or of a port's condition. */
export function drivesOfFace(face: Face): Drive[] {
  if (face.kind === "moving-wall") return face.velocity;
  if (face.kind === "pressure") return [face.pressure];
  if (face.kind === "velocity") return [face.velocity];
  return face.kind === "flow-rate" ? [face.flowRate] : [];
}

/** The faces and the ports' conditions. */
export function conditionsOf({ faces, ports }: Pick<FlowCase, "faces" | "ports">): Face[] {
  return [...faces, ...ports.map(({ condition }) => condition)];
}

export function drivesOf(flowCase: Pick<FlowCase, "faces" | "ports" | "bodyForce">): Drive[] {
  return [...conditionsOf(flowCase).flatMap(drivesOfFace), ...flowCase.bodyForce];
}

/** What the case says of each of the six faces. */
export function faceSpecs({ faces }: CaseSpec): FaceSpec[] {
  return FACE_NAMES.map((name, index) => faces[name] ?? faces[AXES[index >> 1]] ?? "wall");
}

/** Every face. One that the case leaves out is a wall. */
export function readFaces(context: DriveContext): Face[] {
  const { faces } = context.spec;
  if (context.dimension === 2) {
    at(
      "faces",
      () => refuseKeys(faces, ["z", "zmin", "zmax"], "does not exist in 2D. Remove it, or set geometry.extrude."),
    );
  }
  const read = FACE_NAMES.slice(0, 2 * context.dimension).map((name, index) => {
    const axis = index >> 1, both = AXES[axis], key = faces[both] === undefined ? name : both;
    if (key === both) at("faces", () => refuseKeys(faces, [name], `is already set by ${both}. Remove one of them.`));
    return at(`faces.${key}`, () => readFace(faces[key] ?? "wall", axis, context));
  });
  const alone = read.findIndex(({ kind }, index) => kind === "periodic" && read[index ^ 1].kind !== "periodic");
  if (alone >= 0) {
    throw new InputError(
      `faces: ${FACE_NAMES[alone]} is periodic and ${FACE_NAMES[alone ^ 1]} is not. ` +
        `Write ${AXES[alone >> 1]} = "periodic" for both.`,
    );
  }
  return read;
}

function scaled(drive: Drive, factor: number): Drive {
  if (drive.kind === "constant") return constantDrive(factor * drive.value);
  if (drive.kind === "sine") return { ...drive, mean: factor * drive.mean, amplitude: factor * drive.amplitude };
  return { ...drive, values: drive.values.map((value) => factor * value) };
}

/** The force on each cubic metre of fluid, along each axis. */
export function readBodyForce(context: DriveContext): Drive[] {
  const { body, fluid } = context.spec;
  if (!body.force && !body.acceleration) return Array.from({ length: context.dimension }, () => constantDrive(0));
  const key = at("body", () => oneOf(body, ["force", "acceleration"]));
  return at(
    `body.${key}`,
    () =>
      key === "force"
        ? readVector(body.force!, "force density", context)
        : readVector(body.acceleration!, "acceleration", context).map((drive) => scaled(drive, fluid.density)),
  );
}
