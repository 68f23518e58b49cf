/** Small tools for a `Field`, which holds a flow block by block and only where there is fluid. */
import { createHash } from "node:crypto";
import type { Field, FieldBlock, FieldValues } from "../../solver/navier-stokes/field.ts";
import { gatherJson, type Ranks } from "../../support/ranks.ts";

/** Where a field lies. */
export interface Placement {
  /** m */
  voxelSize: number;
  /** The box's low corner, in m. Default: zero. */
  origin?: readonly number[];
}

/** A box of voxels, with three entries in 2D too. */
export type Extent = Pick<FieldBlock, "origin" | "size">;

/** The same field in other units. */
export function scaledField(field: Field, units: { pressure: number; velocity: number }): Field {
  const scale = ({ pressure, velocity, ...rest }: FieldValues): FieldValues => ({
    ...rest,
    pressure: pressure.map((value) => units.pressure * value),
    velocity: velocity.map((value) => units.velocity * value),
  });
  const blocks = field.blocks.map((block) => {
    const { origin, size, count } = block;
    return { origin, size, count, read: (): FieldValues => scale(block.read()) };
  });
  return { shape: field.shape, blocks };
}

export function fluidCount(blocks: readonly Pick<FieldBlock, "count">[]): number {
  return blocks.reduce((sum, { count }) => sum + count, 0);
}

/** Calls `visit` with the place in the box of each of a block's voxels, and with its index in the block's values. */
export function forEachVoxel(
  { origin, size: [width, height] }: Extent,
  voxels: Uint32Array,
  visit: (x: number, y: number, z: number, index: number) => void,
): void {
  for (let i = 0; i < voxels.length; i++) {
    const row = voxels[i] / width | 0, plane = row / height | 0;
    visit(origin[0] + voxels[i] - row * width, origin[1] + row - plane * height, origin[2] + plane, i);
  }
}

/** Orders blocks by z, then y, then x. */
export function byPlace({ origin: a }: Pick<Extent, "origin">, { origin: b }: Pick<Extent, "origin">): number {
  return a[2] - b[2] || a[1] - b[1] || a[0] - b[0];
}

/** Collective. A value for each block of every rank, in an order that does not depend on the number of ranks. */
export function gatherBlocks<Value>(field: Field, ranks: Ranks, valueOf: (block: FieldBlock) => Value): Value[] {
  const own = field.blocks.map((block) => ({ origin: block.origin, value: valueOf(block) }));
  return gatherJson(ranks, own).flat().sort(byPlace).map(({ value }) => value);
}

/** Collective. The fluid voxels of all ranks. */
export function totalFluid(field: Field, ranks: Ranks): number {
  return fluidCount(gatherBlocks(field, ranks, ({ count }) => ({ count })));
}

/** Collective. Sixteen hex digits of a hash of every voxel's place, pressure and velocity. */
export function fieldChecksum(field: Field, ranks: Ranks): string {
  const hashes = gatherBlocks(field, ranks, (block) => {
    const { voxels, pressure, velocity } = block.read(), hash = createHash("sha256").update(block.origin.join());
    for (const values of [voxels, pressure, velocity]) hash.update(values);
    return hash.digest("hex");
  });
  return createHash("sha256").update(hashes.join()).digest("hex").slice(0, 16);
}
