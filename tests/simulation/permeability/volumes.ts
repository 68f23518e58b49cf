import { join } from "node:path";
import { makeRock } from "../../../bench/validation/rocks.ts";
import { maskOf } from "../../domain/shapes.ts";

/** Values in memory, as `permeability` takes them. */
export const volume = (shape, valueAt) => ({ shape, values: maskOf(shape, valueAt) });

/** 0 is pore. */
export const pores = (shape, isPore) => volume(shape, (x, y, z) => isPore(x, y, z) ? 0 : 1);

/** k on the voxels of a slit that fills its box. */
export const slit = (width) => (width * width + 1) / 12;

/** Whether a voxel of a small periodic rock, 24 voxels a side, is pore. */
export function smallRock() {
  const mask = makeRock({ family: "cemented pack", seed: 1, dimension: 3, porosity: 0.4, across: 3 })(24);
  return (x, y, z) => mask.isFluid(x % 24, y % 24, z % 24);
}

/** Saves bytes as NumPy does, and returns the path. */
export function saveNpy(dir, name, { shape, values }) {
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape.toReversed()}), }`.padEnd(117) + "\n";
  const start = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0, header.length, 0];
  Deno.writeFileSync(join(dir, name), Uint8Array.from([...start, ...new TextEncoder().encode(header), ...values]));
  return join(dir, name);
}
