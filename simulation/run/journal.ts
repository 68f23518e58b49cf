/** What a run has produced so far. It is plain JSON, so that a checkpoint can hold it. */
import type { Snapshot } from "../../solver/navier-stokes/snapshot.ts";
import { collectGarbage } from "../../support/garbage.ts";
import { fieldChecksum } from "../output/field.ts";
import { openingsOf } from "../output/openings.ts";
import { MAX_CELLS, type Picture, pictureOf } from "../output/picture.ts";
import type { StoredPicture } from "../output/stored-picture.ts";
import { filesOf, writeField, type WrittenField, type WrittenFile } from "../output/vtk.ts";
import type { Plan } from "./plan.ts";
import { type Readings, readingsOf } from "./readings.ts";

/** The page shows every nth output time. The limit on their number is what its cells allow, held within these bounds. */
const FEWEST_PICTURES = 8;
const MOST_PICTURES = 24;
const CELLS_OF_ALL_PICTURES = 2.5e6;

export interface Journal {
  steps: number;
  iterations: number;
  /** The largest speed so far, in lattice units. */
  peakSpeed: number;
  history: Readings[];
  frames: (WrittenField & { time: number })[];
  /** Only rank 0 has them. */
  pictures: (Picture | StoredPicture)[];
  /** Of the field at the last output time, once that is reached. */
  checksum?: string;
}

export function emptyJournal(): Journal {
  return { steps: 0, iterations: 0, peakSpeed: 0, history: [], frames: [], pictures: [] };
}

/** The cells that the picture of an output may have, or 0 if the page does not show that output. */
function pictureCells(index: number, outputs: number, fluidVoxels: number): number {
  const affordable = Math.floor(CELLS_OF_ALL_PICTURES / fluidVoxels);
  const stride = Math.ceil(outputs / Math.max(FEWEST_PICTURES, Math.min(MOST_PICTURES, affordable)));
  if ((outputs - 1 - index) % stride !== 0) return 0;
  return Math.min(MAX_CELLS, CELLS_OF_ALL_PICTURES / Math.ceil(outputs / stride));
}

/**
 * Collective. Notes the flow at a sample time, or the steady flow. At an output time it also draws the field and writes
 * it into `dir`, if there is one.
 */
export function note(journal: Journal, plan: Plan, dir: string | null, snapshot: Snapshot, time: number | null): void {
  const { flowCase, units, ranks } = plan, { timing, geometry, voxelSize, origin } = flowCase;
  journal.history.push(readingsOf(plan, snapshot, time));
  journal.peakSpeed = Math.max(journal.peakSpeed, snapshot.largestSpeed);

  const outputs: (number | null)[] = timing.kind === "steady" ? [null] : timing.outputTimes;
  const index = outputs.indexOf(time);
  if (index < 0) return;
  const field = snapshot.field(units);
  if (index === outputs.length - 1) journal.checksum = fieldChecksum(field, ranks);
  if (dir === null) return;

  collectGarbage();
  const cells = pictureCells(index, outputs.length, plan.fluidVoxels);
  const picture = cells > 0 && pictureOf(field, { openings: openingsOf(flowCase), time, cells, ranks });
  if (picture) journal.pictures.push(picture);
  if (!flowCase.writeFields) return;
  collectGarbage();
  const stem = time === null ? "flow" : `fields/flow_${String(index + 1).padStart(5, "0")}`;
  const options = { voxelSize, origin, time: time ?? undefined, ranks, pore: geometry.pore };
  journal.frames.push({ time: time ?? 0, ...writeField(dir, stem, field, options) });
}

/** Every file that the journal's run has written so far. */
export function journalFiles({ frames }: Journal): WrittenFile[] {
  return frames.flatMap(filesOf);
}
