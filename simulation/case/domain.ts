/** A case's voxels, walls and openings: its source, extruded, drawn on and pierced by its ports. */
import type { Mask } from "../../solver/domain/mask.ts";
import { at, atAsync, InputError } from "../../support/errors.ts";
import { AXES } from "../geometry/types.ts";
import { backgroundMask, type Layer, paint, withImages } from "../scene/scene.ts";
import { openingsOnly, SceneWalls } from "../scene/walls.ts";
import { displayUnit, formatQuantity, tidy } from "../units.ts";
import { faceSpecs } from "./drives.ts";
import { outlineFormat, readOutlineFile } from "./formats.ts";
import { checkGridSize, describeBox, type Grid, voxelsAlong } from "./grid.ts";
import { oneOf, refuseKeys } from "./keys.ts";
import { checkReached, lidHoles, type PlacedPort, placePorts } from "./ports.ts";
import { type Shape, shapeOf } from "./shapes.ts";
import { boxSource, IMAGE_KEYS, imageSource, type Reading, type Source } from "./source.ts";
import type { FlowCase, Json } from "./types.ts";

const SNAPPED =
  'With walls = "voxels", each wall moves by up to half a voxel. That can change the resistance of a channel ' +
  '10 voxels wide by a third, which the grid error leaves out. For true walls, give walls = "exact".';

export interface Domain
  extends Pick<FlowCase, "geometry" | "walls" | "description" | "hasStrips" | "lengthUnit" | "yDown"> {
  grid: Grid;
  ports: PlacedPort[];
}

async function readSource(reading: Reading): Promise<Source> {
  const spec = reading.spec.geometry;
  if (oneOf(spec, ["file", "size"]) === "size") return boxSource(spec);
  refuseKeys(spec, ["background"], "belongs to a box that is given by its size. Remove it.");
  const path = reading.files.locate(spec.file!), format = outlineFormat(path);
  if (!format) return await imageSource(reading);
  refuseKeys(spec, [...IMAGE_KEYS], "belongs to an image or a scan. Remove it.");
  const bytes = readOutlineFile(path);
  reading.files.record(path);
  return await atAsync(
    spec.file!,
    async () =>
      format === "stl"
        ? (await import("../mesh/source.ts")).meshSource(bytes, reading)
        : (await import("../drawing/source.ts")).drawingSource(bytes, format, reading),
  );
}

/**
 * The box has the whole number of voxels nearest to each length. A true wall stands at the length itself. Any other
 * face stands at the end of the last voxel, and a note says so when that changes the length.
 */
function gridOf(source: Source, { spec, notes }: Reading): Grid {
  const { geometry } = spec, { voxelSize } = source, exact = geometry.walls !== "voxels", faces = faceSpecs(spec);
  if (source.size.length === 3) {
    refuseKeys(geometry, ["depth", "extrude"], "belongs to a 2D geometry, and this one is 3D. Remove it.");
  }
  if (geometry.extrude !== undefined) {
    refuseKeys(geometry, ["depth"], "keeps the case 2D, while extrude makes it 3D. Remove one of them.");
  }
  if (geometry.shallow && geometry.depth === undefined) {
    throw new InputError('shallow needs a 2D geometry and the depth of its channels, such as depth = "50 um".');
  }
  const lengths = geometry.extrude === undefined ? source.size : [...source.size, geometry.extrude];
  const sides = lengths.map((length, a) => {
    const key = a >= source.size.length ? "extrude" : geometry.size ? "size" : `file (along ${AXES[a]})`;
    const [given, voxel] = [length, voxelSize].map((l) => formatQuantity(l, "length"));
    // A centre that lies on a true wall is left out, since a drawing need not reach it.
    const wall = exact && faces[2 * a + 1] === "wall", voxels = length / voxelSize;
    const count = voxelsAlong(length, voxelSize, wall || source.layer !== undefined);
    if (count < 1) throw new InputError(`${key}: ${given} is less than a voxel of ${voxel}. Use a smaller voxel.`);
    if (Math.abs(count * voxelSize - length) <= 1e-6 * length) return { count, extent: count };
    if (wall) return { count, extent: tidy(voxels) };
    notes.push(
      `geometry.${key}: ${given} is rounded to ${count} voxels, ${formatQuantity(count * voxelSize, "length")}.`,
    );
    return { count, extent: count };
  });
  const shape = sides.map(({ count }) => count), origin = shape.map((_, a) => source.origin[a] ?? 0);
  checkGridSize(shape);
  const periods = lengths.map((length, a) => exact && faces[2 * a] === "periodic" ? tidy(length / voxelSize) : null);
  return { shape, extent: sides.map(({ extent }) => extent), periods, origin, voxelSize };
}

/** Refuses a shape of which the grid would keep nothing, and warns of one of which it may lose a part. */
function checkKept(shape: Shape, fluid: boolean, covers: boolean, name: string, grid: Grid, reading: Reading): void {
  const { body, thickness, length } = shape, exact = reading.spec.geometry.walls !== "voxels";
  const inBox = grid.shape.every((n, a) => body.low[a] < n && body.high[a] > 0);
  const cutsLinks = exact && !fluid && inBox && length >= 2 && thickness > 0.01 && thickness < 2;
  if (!covers && !cutsLinks) {
    throw new InputError(
      `the ${name} covers no voxel's centre. Check that it lies in the box (${describeBox(grid)}), ` +
        "or use a smaller voxel.",
    );
  }
  if (thickness >= 1) return;
  const [width, voxel] = [thickness, 1].map((voxels) => formatQuantity(voxels * grid.voxelSize, "length"));
  const fate = fluid
    ? "The flow through it may be lost"
    : cutsLinks
    ? "It cuts the links that cross it"
    : "It may leak";
  reading.warnings.push(`A ${name} is ${width} thick, less than a voxel of ${voxel}. ${fate}. Use a smaller voxel.`);
}

/** Paints the case's shapes in order. It gives their layers, and whether all lie along the faces of voxels. */
function drawShapes(
  pore: Mask,
  grid: Grid,
  periodic: boolean[],
  reading: Reading,
): { layers: Layer[]; onGrid: boolean } {
  const { shapes, background } = reading.spec.geometry;
  const drawn = shapes.map((spec, i) =>
    at(`geometry.shapes[${i}]`, () => {
      const shape = shapeOf(spec, grid), fluid = (spec.material ?? (background === "solid" ? "fluid" : "")) === "fluid";
      const layers = withImages(shape.body, grid.shape, periodic).map((body) => ({ body, fluid }));
      checkKept(shape, fluid, layers.map((layer) => paint(pore, layer)).includes(true), spec.type, grid, reading);
      return { layers, onGrid: shape.onGrid };
    })
  );
  return { layers: drawn.flatMap(({ layers }) => layers), onGrid: drawn.every(({ onGrid }) => onGrid) };
}

export async function readDomain(reading: Reading): Promise<Domain> {
  const { spec } = reading, source = await atAsync("geometry", () => readSource(reading));
  const grid = at("geometry", () => gridOf(source, reading)), { shape, extent } = grid;
  const faces = faceSpecs(spec), periodic = AXES.map((_, a) => faces[2 * a] === "periodic");
  const { background, layer } = source, pore = backgroundMask({ shape, background, layers: [] });
  const base = layer ? withImages(layer.body, shape, periodic).map((body) => ({ ...layer, body })) : [];
  for (const image of base) paint(pore, image);
  const shapes = drawShapes(pore, grid, periodic, reading), holes = lidHoles(spec, grid);
  for (const hole of holes) paint(pore, hole);
  if (pore.fluidCount() === 0) {
    const advice = layer ? "Use a smaller voxel." : 'Check pore, or add a shape with material = "fluid".';
    throw new InputError(`geometry: every voxel is solid. ${advice}`);
  }

  const ports = placePorts(reading, grid, pore, source.ends);
  const inFace = faces.map((_, face) =>
    ports.flatMap(({ place }) => "face" in place && place.face === face ? [place] : [])
  );
  const isWall = (face: number, x: number, y: number, z: number): boolean =>
    faces[face] === "wall" && !inFace[face].some(({ covers }) => covers!([x + 0.5, y + 0.5, z + 0.5]));
  const scene = { shape, background, layers: [...base, ...shapes.layers, ...holes] };
  const offGrid = base.length + holes.length > 0 || !shapes.onGrid || extent.some((n, a) => n !== shape[a]);
  const exact = offGrid && spec.geometry.walls !== "voxels", hasRims = ports.some(({ place }) => "normal" in place);
  if (!exact && (layer || !shapes.onGrid)) reading.warnings.push(SNAPPED);
  // The thin layer along a shallow chip's side walls needs their strips, even where they lie on the grid.
  const isStaircase = spec.geometry.walls === "voxels" || !offGrid && !spec.geometry.shallow;
  // A shape or a port on an image does not change how the rest of it is solved.
  const omitsStrips = typeof background !== "boolean" && !spec.geometry.shallow;
  const trueWalls = !isStaircase || hasRims ? new SceneWalls(scene, { extent, periodic, isWall }, omitsStrips) : null;
  if (trueWalls) checkReached(ports, pore, trueWalls);
  const description: Json = exact || ports.length > 0
    ? {
      walls: exact ? "exact" : "voxels",
      extent,
      source: source.description ?? null,
      background: typeof background === "boolean" ? background : null,
      shapes: spec.geometry.shapes,
      ports: spec.ports.map(({ at, face, diameter }) => ({ at, face, diameter })),
    }
    : null;
  return {
    geometry: { shape, pore },
    walls: trueWalls && isStaircase ? openingsOnly(trueWalls) : trueWalls,
    description,
    ...spec.geometry.shallow && !offGrid ? { hasStrips: !isStaircase } : {},
    lengthUnit: source.lengthUnit ?? displayUnit("length", Math.max(...extent) * grid.voxelSize).symbol,
    ...source.yDown ? { yDown: true } : {},
    grid,
    ports,
  };
}
