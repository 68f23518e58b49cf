/** Where the links of the lattice leave a scene's fluid. */
import { boxOf } from "../../solver/domain/geometry.ts";
import type { Walls } from "../../solver/domain/walls.ts";
import { type Dimension, latticeOf } from "../../solver/lattice.ts";
import type { Crossing, Vector } from "./body.ts";
import { BoxTree } from "./box-tree.ts";
import { backgroundAt, type Layer, type Scene } from "./scene.ts";

/** A link that is in solid for less than this fraction of its length only grazes a corner, or passes a seam. */
const GRAZE = 1e-3;
/** How far a link is followed, in voxels along each axis. */
const REACH = 1 + 2 * GRAZE;
/** The voxels of a cube of 2^CELL_BITS a side share one search for the boundaries near them. */
const CELL_BITS = 2, CELL = 1 << CELL_BITS;

/** The box round a scene. */
export interface Enclosure {
  /** Its true size in voxels, which need not be whole. */
  extent: readonly number[];
  periodic: readonly boolean[];
  /** Whether a face is a wall at rest beside this voxel. Past any other face, the geometry goes straight on. */
  isWall(face: number, x: number, y: number, z: number): boolean;
}

/** A layer with the pieces of its boundary that are near some place. It has none if it covers that place whole. */
interface Nearby {
  layer: Layer;
  pieces: readonly number[];
}

/** A crossing of the layer at this index of the nearby ones, or of the background if it is their count. */
type LayerCrossing = Crossing & { level: number };

/** Whether no boundary shows near the place. */
function isClear(nearby: readonly Nearby[]): boolean {
  return nearby.length === 0 || nearby[0].pieces.length === 0;
}

/** Of `candidates`, the layers that matter within `reach` of a point in a voxel, from the top down. */
function nearbyLayers(candidates: readonly Partial<Nearby>[], point: Vector, reach: number): Nearby[] {
  const found: Nearby[] = [];
  for (const { layer, pieces: among } of candidates) {
    const { body } = layer!, pieces = among?.length === 0 ? among : body.piecesNear(point, reach, among);
    const covers = pieces.length === 0 &&
      (among?.length === 0 || body.winding(Math.floor(point[0]), Math.floor(point[1]), Math.floor(point[2])) > 0);
    if (covers || pieces.length > 0) found.push({ layer: layer!, pieces });
    if (covers) break;
  }
  return found;
}

export class SceneWalls implements Walls {
  readonly omitsStrips: boolean;
  readonly #scene: Scene;
  readonly #enclosure: Enclosure;
  readonly #size: readonly number[];
  readonly #velocities: readonly Vector[];
  readonly #tree: BoxTree;
  readonly #cells = new Map<number, Nearby[]>();
  /** Whether the true end of each axis is not at the end of its last voxel. */
  readonly #uneven: readonly boolean[];

  constructor(scene: Scene, enclosure: Enclosure, omitsStrips: boolean) {
    this.omitsStrips = omitsStrips;
    this.#scene = scene;
    this.#enclosure = enclosure;
    this.#size = boxOf(scene.shape);
    this.#velocities = latticeOf(scene.shape.length as Dimension).velocities;
    this.#tree = BoxTree.of(scene.layers.map(({ body }) => body));
    this.#uneven = this.#size.map((n, a) => (enclosure.extent[a] ?? n) !== n);
  }

  #cell(x: number, y: number, z: number): Nearby[] {
    const key = (x >> CELL_BITS) + this.#size[0] * ((y >> CELL_BITS) + this.#size[1] * (z >> CELL_BITS));
    let nearby = this.#cells.get(key);
    if (!nearby) {
      const centre = [x, y, z].map((c) => (c & -CELL) + CELL / 2), reach = CELL / 2 - 0.5 + REACH;
      const layers = this.#tree.near(centre, reach).sort((a, b) => b - a).map((i) => ({
        layer: this.#scene.layers[i],
      }));
      nearby = nearbyLayers(layers, centre, reach);
      this.#cells.set(key, nearby);
    }
    return nearby;
  }

  /** Where a line from the centre of a fluid voxel first goes into solid. `windings` are those at the centre. */
  #firstSolid(centre: Vector, direction: Vector, nearby: Nearby[], windings: number[]): Crossing | undefined {
    const crossings: LayerCrossing[] = [], count = nearby.length;
    for (let level = 0; level < count; level++) {
      const { layer, pieces } = nearby[level], first = crossings.length;
      for (const piece of pieces) layer.body.cross(piece, centre, direction, REACH, crossings);
      for (let i = first; i < crossings.length; i++) crossings[i].level = level;
    }
    if (typeof this.#scene.background !== "boolean") {
      const [x, y, z] = this.#size.map((n, a) => (Math.floor(centre[a]) + direction[a] + n) % n);
      const step = Number(backgroundAt(this.#scene, x, y, z)) - windings[count];
      if (step !== 0) crossings.push({ t: 0.5, step, opening: -1, level: count });
    }
    if (crossings.length === 0) return undefined;
    if (crossings.length > 1) crossings.sort((a, b) => a.t - b.t);
    const state = windings.slice();
    let start: Crossing | undefined;
    for (const crossing of crossings) {
      state[crossing.level] += crossing.step;
      let top = 0;
      while (top < count && state[top] <= 0) top++;
      if (top < count ? nearby[top].layer.fluid : state[count] > 0) {
        if (start && start.t <= 1 && (crossing.t - start.t > GRAZE || crossing.t >= 1)) return start;
        start = undefined;
      } else if (!start) {
        start = crossing;
        start.opening = nearby[crossing.level]?.layer.opening ?? crossing.opening;
      }
    }
    return start && start.t <= 1 ? start : undefined;
  }

  cut(x: number, y: number, z: number, fractions: Float64Array, openings: Int32Array): boolean {
    const size = this.#size, uneven = this.#uneven, cell = this.#cell(x, y, z);
    const atUnevenEnd = uneven[0] && x === size[0] - 1 || uneven[1] && y === size[1] - 1 ||
      uneven[2] && z === size[2] - 1;
    if (isClear(cell) && !atUnevenEnd) return false;
    const voxel = [x, y, z], centre = [x + 0.5, y + 0.5, z + 0.5], nearby = nearbyLayers(cell, centre, REACH);
    if (isClear(nearby) && !atUnevenEnd) return false;
    const windings = nearby.map(({ layer, pieces }) => pieces.length === 0 ? 1 : layer.body.winding(x, y, z));
    windings.push(Number(backgroundAt(this.#scene, x, y, z)));
    const { extent, periodic } = this.#enclosure, direction = [0, 0, 0];
    let found = false;
    for (let k = 1; k < this.#velocities.length; k++) {
      let faceAt = Infinity;
      for (let a = 0; a < 3; a++) {
        const c = direction[a] = this.#velocities[k][a], next = voxel[a] + c;
        if (periodic[a] || (next >= 0 && next < size[a])) continue;
        if (!this.#enclosure.isWall(2 * a + Number(c > 0), x, y, z)) direction[a] = 0;
        else faceAt = Math.min(faceAt, c > 0 ? extent[a] - centre[a] : 0.5);
      }
      const moves = direction[0] !== 0 || direction[1] !== 0 || direction[2] !== 0;
      const solid = moves ? this.#firstSolid(centre, direction, nearby, windings) : undefined;
      if (!solid && (faceAt === Infinity || faceAt === 0.5)) continue;
      fractions[k] = Math.max(0, Math.min(solid?.t ?? 1, faceAt));
      if (solid && solid.t <= faceAt + GRAZE) openings[k] = solid.opening;
      found = true;
    }
    return found;
  }
}

/** The openings of `walls` alone, each half-way along its links. Every wall is left to the staircase. */
export function openingsOnly(walls: Walls): Walls {
  return {
    isStaircase: true,
    cut(x: number, y: number, z: number, fractions: Float64Array, openings: Int32Array): boolean {
      if (!walls.cut(x, y, z, fractions, openings)) return false;
      for (let k = 1; k < fractions.length; k++) fractions[k] = openings[k] >= 0 ? 0.5 : Infinity;
      return openings.some((opening) => opening >= 0);
    },
  };
}
