/** A box of voxels. Voxel (x, y, z) is entry `(z ny + y) nx + x`, and y points up. */
export interface Geometry {
  /** [nx, ny] or [nx, ny, nz]. */
  shape: readonly number[];
  /** 1 for fluid, 0 for solid. */
  pore: Uint8Array;
}
