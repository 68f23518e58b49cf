/** What a user should know before trusting a k. */
import { spell } from "../geometry/options.ts";
import { AXES } from "../geometry/types.ts";
import type { Ranks } from "../../support/ranks.ts";
import { formatNumber } from "../units.ts";
import { hasThinWalls, NARROWEST_JUDGED } from "./estimate.ts";
import { layerCounts } from "./masks.ts";
import type { Plan } from "./plan.ts";
import { brokenSeams, oddRim } from "./plug.ts";
import type { Sample } from "./sample.ts";
import type { Request, Scan } from "./scan.ts";
import type { Solved } from "./solves.ts";
import type { Surface } from "./surface.ts";

/** In voxels. Below this, the range is wider than 15%. */
const NARROW_THROAT = 4;
/** Images of smooth rocks stay below this share down to the narrowest throats that are judged. */
const MANY_EDGE_CONTACTS = 0.2;
/** The least cross-section of a sample that counts as straight, over its greatest. */
const STRAIGHT = 0.9;

/** Collective. Those that hold for every axis. */
export function studyWarnings(scan: Scan, { conditions, tensor }: Plan, request: Request, ranks: Ranks): string[] {
  const warnings = [...scan.file.warnings, ...scan.warnings];
  const seams = conditions === "periodic" ? brokenSeams(scan.file.geometry.pore, ranks) : [];
  if (seams.length > 0) {
    warnings.push(
      `The opposite faces along ${seams.map((axis) => AXES[axis]).join(", ")} do not match, so wrapping them closes ` +
        `pores and lowers k. ${request.keysOf === "code" ? "The option mirror" : "--mirror"} avoids that` +
        `${tensor ? ", but leaves only the diagonal of the tensor" : ""}.`,
    );
  }
  if (tensor && conditions === "mirrored") {
    warnings.push("The tensor of a mirrored sample is diagonal, whatever the sample's own principal directions.");
  }
  return warnings;
}

/** Collective. Darcy's law over a sample takes one cross-section all along the flow. */
export function outlineWarnings({ image: { region } }: Sample, axis: number, ranks: Ranks): string[] {
  if (!region) return [];
  const areas = layerCounts(region, axis, ranks).sort((a, b) => a - b), [least, most] = [areas[0], areas.at(-1)!];
  if (least >= STRAIGHT * most) return [];
  return [
    `The sample's cross-section varies along ${AXES[axis]}, from ${least} to ${most} voxels, so k is that of its ` +
    "shape and not of its material. Solve along the sample, or crop to a straight part.",
  ];
}

/** Collective. A gap between a plug and the cylinder would carry most of the flow, and a sleeve would dilute it. */
export function cylinderWarnings({ image, grid }: Sample, axis: number, ranks: Ranks): string[] {
  const [rim, inner] = oddRim(image.pore, axis, grid.imageVoxel, ranks)?.map((share) => formatNumber(share, 2)) ?? [];
  if (rim === undefined) return [];
  return [
    `The porosity is ${rim} at the rim of the cylinder and ${inner} further in, so the plug may not fill it. ` +
    "Crop until the cylinder lies inside the plug.",
  ];
}

export function convergenceWarnings({ converged, iterations, estimatedError }: Solved): string[] {
  if (converged) return [];
  return [`k did not settle in ${iterations} cycles: its estimated error is ${formatNumber(estimatedError, 2)}.`];
}

/** `solved` is without refinement. */
export function resolutionWarnings(solved: Solved, { grid }: Sample, surface: Surface, request: Request): string[] {
  if (solved.throatWidth === null) return [];
  const warnings: string[] = [], longest = Math.max(...grid.imageVoxel), width = solved.throatWidth / grid.split;
  const throats = `The throats that carry the flow are narrow, about ${formatNumber(width, 2)} voxels wide`;
  if (width < NARROWEST_JUDGED) {
    warnings.push(`${throats}. The image does not resolve them, and k may lie outside its range. Use a finer image.`);
  } else if (longest > solved.throatWidth) {
    warnings.push(
      `The long side of a voxel is more than the throats' width, about ${formatNumber(width, 2)} short sides, so k ` +
        "may lie outside its range unless the walls run along that side. Use closer slices.",
    );
  } else if (width < NARROW_THROAT) {
    warnings.push(`${throats}, so quote k with its range. A finer image narrows that; splitting its voxels does not.`);
  }
  if (hasThinWalls(surface)) {
    warnings.push(
      "The solid thins out below a voxel, as between the bubbles of a foam or a lava, so the image may join pores that " +
        "are apart. The estimate may be several times too high, and even its range may miss. Use a finer image.",
    );
  }
  if (solved.edgeFlowShare > MANY_EDGE_CONTACTS) {
    warnings.push(
      `Contacts between voxels that share only an edge carry ${formatNumber(100 * solved.edgeFlowShare, 2)}% of the ` +
        "flow. If they are thin walls, and not narrow throats, k is far too high. " +
        `${spell(request, "connect", "faces")} closes them.`,
    );
  }
  return warnings;
}

/** Collective. */
export function whyNoFlow(scan: Scan, { image }: Sample, axis: number, plan: Plan, ranks: Ranks): string {
  const name = AXES[axis], check = `Pore was taken to be ${scan.file.choice.pore}.`;
  const pores = layerCounts(image.pore, axis, ranks), layer = pores.indexOf(0);
  if (pores.every((count) => count === 0)) return `There is no path through: no voxel is pore. ${check}`;
  const missing = plan.conditions === "periodic" ? "winds round the periodic box" : "joins the two faces";
  const where = layer < 0 ? "" : `: the layer ${name} = ${layer} is all solid${image.region ? " or outside" : ""}`;
  return `No connected path of pores ${missing} along ${name}${where}. ${check}`;
}
