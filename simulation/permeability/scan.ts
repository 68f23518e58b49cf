/** A user's scan as it was read: its pores, the size of its voxels, and the outline of the sample in it. */
import { boxOf } from "../../solver/domain/geometry.ts";
import type { Mask } from "../../solver/domain/mask.ts";
import { InputError } from "../../support/errors.ts";
import { type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { formatShape } from "../geometry/box.ts";
import { type GeometryOptions, spell } from "../geometry/options.ts";
import { readGeometry } from "../geometry/read.ts";
import { AXES, type GeometryFile } from "../geometry/types.ts";
import { indices, remap } from "./masks.ts";
import { cylinderMask, plugAxis } from "./plug.ts";
import { type Sample, takeSample } from "./sample.ts";
import type { StudyOptions } from "./types.ts";
import { chooseVoxel, cubicGrid, parseVoxel } from "./voxel.ts";

/** A study's options with those of reading its file. */
export type Request = StudyOptions & Omit<GeometryOptions, "onProgress">;

/** Reads the user's file or array. A study may do so again with another choice of pore. */
export type Reader = (options: GeometryOptions) => Promise<GeometryFile>;

export interface Scan {
  file: GeometryFile;
  /** The sides of a voxel in m, if they are known. */
  edges: number[] | null;
  /** The mask file, and what was read from it. */
  outline: { mask: Mask; files: string[] } | null;
  /** The axis of the round plug that the image seems to show. */
  plugAxis: number | undefined;
  notes: string[];
  warnings: string[];
  /** The same scan, with pore being every value up to `threshold`. */
  atThreshold(threshold: number): Promise<Scan>;
}

/** The mask has the size of the scan's file, or that of one slice, and then holds for every slice. */
async function readOutline(path: string, file: GeometryFile, request: Request): Promise<Scan["outline"]> {
  const { crop, ranks = SINGLE_RANK, signal, shape: given } = request, { shape } = file.geometry;
  const options = { pore: "nonzero", ranks, signal, shape: /\.(raw|dat|bin)$/i.test(path) ? given : undefined };
  const corner = await readGeometry(path, { ...options, pore: "..1e300", crop: crop && [[0, 1], [0, 1]] });
  const { fileShape } = corner, sides = boxOf(file.fileShape);
  if (fileShape.some((size, axis) => size !== sides[axis])) {
    throw new InputError(
      `The mask ${path} has ${formatShape(fileShape)} voxels, and the scan has ${formatShape(file.fileShape)}. ` +
        "Give a mask of the scan's size, or of the size of one slice.",
    );
  }
  const { geometry: { pore }, files } = await readGeometry(path, {
    ...options,
    crop: crop?.slice(0, fileShape.length),
  });
  if (pore.shape.length === shape.length) return { mask: pore, files };
  return { mask: remap(pore, [indices(shape[0]), indices(shape[1]), Array(shape[2]).fill(0)], ranks), files };
}

function gridNotes(shape: readonly number[], edges: number[] | null): string[] {
  const { imageVoxel, shape: cubes } = cubicGrid(shape, edges);
  if (imageVoxel.every((side) => side === 1)) return [];
  const how = imageVoxel.every(Number.isInteger) ? "split into" : "resampled to";
  return [
    `The voxels are not cubes, so they are ${how} ${formatShape(cubes)} cubes. A voxel² is that of the shortest side.`,
  ];
}

function plugWarnings(axis: number | undefined, request: Request): string[] {
  if (axis === undefined || request.mask !== undefined || request.outside !== undefined) return [];
  return [
    `The image seems to show a round plug along ${AXES[axis]}, and the corners round it count as sample. ` +
    `For the plug alone, give ${spell(request, "mask", "cylinder")} and ${spell(request, "axis", AXES[axis])}.`,
  ];
}

/** The sample that a mask marks, if it is the same for every axis that is solved. */
function fixedOutline({ file, edges, outline }: Scan, { mask, axis = "x" }: Request): Mask | undefined {
  if (mask !== "cylinder" || axis === "all") return outline?.mask;
  const { shape, pore } = file.geometry;
  return cylinderMask(pore, AXES.indexOf(axis), cubicGrid(shape, edges).imageVoxel);
}

/** Collective. */
export async function openScan(read: Reader, request: Request): Promise<Scan> {
  const { mask, voxel, ranks = SINGLE_RANK } = request, name = request.keysOf === "code" ? "voxel" : "--voxel";
  const given = voxel === undefined ? undefined : parseVoxel(voxel, name);
  const file = await read(request), { shape, pore } = file.geometry;
  const { edges, warnings } = chooseVoxel(given, file.voxelSize, shape.length, name), round = plugAxis(pore, ranks);
  if (mask === "cylinder" && shape.length === 2) {
    throw new InputError("A 2D image holds no cylinder. Give an image of the sample's outline as the mask.");
  }
  const scan: Scan = {
    file,
    edges,
    outline: mask === undefined || mask === "cylinder" ? null : await readOutline(mask, file, request),
    plugAxis: round,
    notes: gridNotes(shape, edges),
    warnings: [...warnings, ...plugWarnings(round, request)],
    atThreshold: async (threshold) => ({
      ...scan,
      file: await read({ ...request, pore: `..${threshold}`, slices: false }),
    }),
  };
  // The air round a plug would pull the threshold, so that is chosen again from the sample alone.
  const inside = file.choice.threshold && fixedOutline(scan, request);
  if (inside) scan.file = await read({ ...request, within: inside });
  return scan;
}

/** Collective. The sample for a flow along `axis`. */
export function sampleAlong(scan: Scan, axis: number, request: Request, ranks: Ranks): Sample {
  const outline = request.mask === "cylinder" ? { cylinderAxis: axis } : scan.outline?.mask ?? null;
  return takeSample(scan.file, outline, scan.edges, ranks);
}
