/**
 * The rock of the suites `rock`, `rock-large`, `messages` and `openfoam`.
 *
 * MSC_LBM_ROCK may name a cubic volume that `permeability` reads, in which a stored 0 is pore. Otherwise the rock is
 * synthetic. The targets are for 400³, and the sizes that are cut or mirrored from it scale with its side.
 */
import { join } from "node:path";
import { readGeometry } from "../simulation/geometry/read.ts";
import type { Measurement } from "../simulation/permeability/types.ts";
import { voxelCount } from "../solver/domain/geometry.ts";
import { Mask } from "../solver/domain/mask.ts";
import { command, type Launch, type Measured } from "./command.ts";

export const TOLERANCE = 1e-3;

const SIDE = 400, POROSITY = 0.2, GRAIN_RADIUS = 9;

export interface Rock {
  name: string;
  pore: Mask;
  /** The user's file, if there is one. */
  path?: string;
}

/** Overlapping spherical grains at seeded places, enough to leave the porosity of Berea sandstone. */
function syntheticRock(): Mask {
  const pore = new Mask([SIDE, SIDE, SIDE]), radius = GRAIN_RADIUS, span = SIDE + 2 * radius;
  const grains = -Math.log(POROSITY) * span ** 3 / (4 / 3 * Math.PI * radius ** 3);
  let seed = 1;
  const place = (): number => (seed = seed * 48271 % 2147483647) % span - radius;
  for (let z = 0; z < SIDE; z++) for (let y = 0; y < SIDE; y++) pore.fillRow(0, SIDE, y, z, true);
  for (let grain = 0; grain < grains; grain++) {
    const [x0, y0, z0] = [place(), place(), place()];
    for (let z = Math.max(0, z0 - radius); z <= Math.min(SIDE - 1, z0 + radius); z++) {
      for (let y = Math.max(0, y0 - radius); y <= Math.min(SIDE - 1, y0 + radius); y++) {
        const half = Math.floor(Math.sqrt(radius ** 2 - (y - y0) ** 2 - (z - z0) ** 2));
        if (half >= 0) pore.fillRow(Math.max(0, x0 - half), Math.min(SIDE, x0 + half + 1), y, z, false);
      }
    }
  }
  return pore;
}

export async function readRock(): Promise<Rock> {
  const path = Deno.env.get("MSC_LBM_ROCK");
  if (!path) return { name: "synthetic rock", pore: syntheticRock() };
  const { shape, pore } = (await readGeometry(path, { pore: "0" })).geometry;
  if (shape.length !== 3 || shape.some((size) => size !== shape[0])) {
    throw new Error(`MSC_LBM_ROCK must name a cube, and ${path} is ${shape.join(" × ")}.`);
  }
  return { name: "rock", pore, path };
}

/** The side that stands to the rock's as `side` does to 400. */
export function scaledSide({ pore }: Rock, side: number): number {
  return Math.round(side * pore.shape[0] / SIDE);
}

/** Writes the rock's corner, or the rock and its mirror images, as a .npy file in `folder`. Returns its path. */
export function writeCube({ pore }: Rock, side: number, folder: string): string {
  const n = pore.shape[0], path = join(folder, `rock-${side}.npy`), plane = new Uint8Array(side * side);
  const folded = Int32Array.from({ length: side }, (_, i) => Math.min(i, 2 * n - 1 - i));
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${side}, ${side}, ${side}), }`.padEnd(117);
  Deno.writeFileSync(path, Uint8Array.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, (c) => c.charCodeAt(0)));
  for (const z of folded) {
    const source = pore.plane(z);
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) plane[y * side + x] = 1 - source[folded[y] * n + folded[x]];
    }
    Deno.writeFileSync(path, plane, { append: true });
  }
  return path;
}

export function measureRock(
  path: string,
  { threads = 1, tolerance = TOLERANCE, ...launch }: Launch & { threads?: number; tolerance?: number } = {},
): Measured<Measurement> {
  return command(["permeability", path, "--pore", 0, "--tol", tolerance, "--threads", threads], launch);
}

export function connectedVoxels({ result: { connectedPorosity, shape } }: Measured<Measurement>): number {
  return connectedPorosity * voxelCount(shape);
}
