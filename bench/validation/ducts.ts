/** Straight ducts and pipes at seeded offsets and angles, against their exact solutions. */
import { type Check, lengths, mostCycles, solveCase, type Solved, warnsOfGrid, WATER, worst } from "./harness.ts";
import { duct, pipe, type Section } from "./sections.ts";
import { circle, rectangle, tubeStl } from "./tubes.ts";

const VOXEL = 1e-5;
/** Pa/m. It keeps the Reynolds number below 1. */
const GRADIENT = 1000;

/** A channel under `GRADIENT`. */
interface Channel {
  toml: string;
  files?: Record<string, string>;
  section: Section;
  /** From the centre of one end to that of the other, in voxels. */
  axis: number[];
}

/** Draws a channel whose narrowest width is `across` voxels. `random` gives numbers from 0 to 1. */
type Family = (across: number, random: () => number) => Channel;

function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = Math.imul(state ^ state >>> 15, 0x2c1b3c6d) + 0x6d2b79f5 | 0;
    return (state >>> 0) / 2 ** 32;
  };
}

function carved(size: number[], shape: string): string {
  return `[geometry]\nvoxel = "${VOXEL} m"\nsize = ${
    lengths(size, VOXEL)
  }\nbackground = "solid"\nshapes = [${shape}]\n`;
}

function ends(from: number[], to: number[]): string {
  return `from = ${lengths(from, VOXEL)}, to = ${lengths(to, VOXEL)}`;
}

function cylinder(from: number[], to: number[], diameter: number): string {
  return `{ type = "cylinder", ${ends(from, to)}, diameter = "${diameter * VOXEL} m" }`;
}

function betweenFaces(length: number): string {
  return `${WATER}faces = { xmin = { pressure = "${GRADIENT * length * VOXEL} Pa" }, xmax = { pressure = 0 } }\n`;
}

/** The channel runs along the box's diagonal, and so joins its own periodic copies. */
function alongDiagonal(axis: number[]): string {
  const faces = ["x", "y", "z"].filter((_, i) => axis[i] > 0).map((name) => `${name} = "periodic"`);
  const force = axis.map((x) => `"${GRADIENT * x / Math.hypot(...axis)} Pa/m"`);
  return `${WATER}faces = { ${faces.join(", ")} }\nbody.force = [${force}]\n`;
}

/** A tube that is turned about the three axes by these shares of a circle, with a port at each flat end. */
function meshed(outline: number[][], section: Section, length: number, turns: number[]): Channel {
  const angles = turns.map((share) => 2 * Math.PI * share);
  const turned = (point: number[]): number[] =>
    angles.reduce(([x, y, z], a) => [y * Math.cos(a) - z * Math.sin(a), y * Math.sin(a) + z * Math.cos(a), x], point);
  const axis = turned([length, 0, 0]);
  return {
    toml: `${WATER}geometry = { file = "tube.stl", unit = "${VOXEL} m", voxel = "${VOXEL} m" }
ports = [
  { name = "in", at = [0, 0, 0], pressure = "${GRADIENT * length * VOXEL} Pa" },
  { name = "out", at = ${lengths(axis, VOXEL)}, pressure = 0 },
]\n`,
    files: { "tube.stl": tubeStl([0, length].map((x) => outline.map((point) => turned([x, ...point])))) },
    section,
    axis,
  };
}

const FAMILIES = {
  "ducts along x": (depth, random) => {
    const width = depth * (1 + random()), [y, z] = [1 + random(), 1 + random()], length = 8;
    const box = `{ type = "box", ${ends([-1, y, z], [length + 1, y + width, z + depth])} }`;
    return {
      toml: betweenFaces(length) + carved([length, Math.ceil(width) + 3, Math.ceil(depth) + 3], box),
      section: duct(width * VOXEL, depth * VOXEL),
      axis: [length, 0, 0],
    };
  },
  "pipes along x": (diameter, random) => {
    const centre = [random(), random()].map((offset) => 1 + offset + diameter / 2), length = 8;
    const side = Math.ceil(diameter) + 3;
    return {
      toml: betweenFaces(length) +
        carved([length, side, side], cylinder([-1, ...centre], [length + 1, ...centre], diameter)),
      section: pipe(diameter * VOXEL),
      axis: [length, 0, 0],
    };
  },
  "oblique periodic ducts": (width, random) => {
    const depth = width * (1 + random() / 2), offset = random();
    const [x, y] = [random(), random()].map((share) => Math.ceil((width + 2) * (1.5 + 2 * share * share)));
    const channel = `{ type = "channel", ${ends([offset - x / 8, -y / 8], [offset + x, y])}, width = "${
      width * VOXEL
    } m" }`;
    return {
      toml: `${alongDiagonal([x, y, 0])}${carved([x, y], channel)}extrude = "${depth * VOXEL} m"\n`,
      section: duct(width * VOXEL, depth * VOXEL),
      axis: [x, y, 0],
    };
  },
  "oblique periodic pipes": (diameter, random) => {
    const axis = [random(), random(), random()].map((share) => Math.ceil((diameter + 2) * (1.5 + share)));
    const offset = [random(), random(), random()];
    const at = (share: number): number[] => axis.map((x, i) => offset[i] + share * x);
    return {
      toml: alongDiagonal(axis) + carved(axis, cylinder(at(-0.125), at(1), diameter)),
      section: pipe(diameter * VOXEL),
      axis,
    };
  },
  "meshed ducts at any angle": (depth, random) => {
    const width = depth * (1 + random() / 2);
    return meshed(rectangle(width, depth), duct(width * VOXEL, depth * VOXEL), 5 * depth, [
      random(),
      random(),
      random(),
    ]);
  },
  "meshed pipes at any angle": (diameter, random) =>
    meshed(circle(diameter), pipe(diameter * VOXEL), 5 * diameter, [random(), random(), random()]),
  "short meshed pipes along x": (diameter, random) =>
    meshed(circle(diameter), pipe(diameter * VOXEL), 2 * diameter + random(), [0, 0, 0]),
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

interface Measured extends Solved {
  /** Of the resistance. */
  error: number;
  channel: Channel;
}

/** Channels from `least` to `most` voxels across, the first of which is the narrowest. */
async function measure(name: FamilyName, least: number, most: number, count: number): Promise<Measured[]> {
  const runs: Measured[] = [];
  for (let i = 0; i < count; i++) {
    const channel: Channel = FAMILIES[name](
      least + (most - least) * i / count,
      seeded(100 * FAMILY_NAMES.indexOf(name) + i + 1),
    );
    const solved = await solveCase(channel.toml, channel.files);
    const flowRate = solved.final!.flowRates.xmin ?? solved.final!.ports[0].flowRate;
    runs.push({ ...solved, channel, error: GRADIENT / flowRate / channel.section.resistance - 1 });
  }
  return runs;
}

function lengthOf({ axis }: Channel): number {
  return Math.hypot(...axis) * VOXEL;
}

function shearError({ final, channel: { section } }: Measured): number {
  return final!.wallShear!.mean / (GRADIENT * section.area / section.perimeter) - 1;
}

/** The walls bear the whole drive. */
function forceError({ final, channel }: Measured): number {
  const along = final!.wallForce!.reduce((sum, f, i) => sum + f * channel.axis[i], 0) / Math.hypot(...channel.axis);
  return along / (GRADIENT * channel.section.area * lengthOf(channel)) - 1;
}

export async function resolved(name: FamilyName, count: number): Promise<Check[]> {
  const runs = await measure(name, 10, 12, count);
  const shared = { flow: `${count} ${name}, 10 to 12 across`, bound: 0.03, cycles: mostCycles(runs) };
  const peaks = runs.map(({ final, channel }) => final!.wallShear!.peak / (GRADIENT * channel.section.peakShear) - 1);
  return [
    { ...shared, quantity: "resistance", error: worst(runs.map(({ error }) => error)) },
    {
      ...shared,
      quantity: "the same, over the stated grid error",
      error: worst(runs.map(({ error, gridError }) => error / gridError!)),
      bound: 1,
    },
    { ...shared, quantity: "mean wall shear", error: worst(runs.map(shearError)) },
    { ...shared, quantity: "peak wall shear", error: worst(peaks), bound: undefined },
    { ...shared, quantity: "force on all walls", error: worst(runs.map(forceError)) },
  ];
}

/** At second order, half the voxel leaves a quarter of the error. The bound is that of order 1.6. */
export async function convergence(name: FamilyName, count: number): Promise<Check[]> {
  const coarse = await measure(name, 10, 12, count), fine = await measure(name, 20, 24, count);
  const shared = { flow: `${count} ${name}, 20 to 24 across`, cycles: mostCycles(fine) };
  const norm = (runs: Measured[]): number => Math.hypot(...runs.map(({ error }) => error));
  return [
    { ...shared, quantity: "resistance", error: worst(fine.map(({ error }) => error)), bound: 0.03 },
    {
      ...shared,
      quantity: "RMS error, over that at half the size",
      error: norm(fine) / norm(coarse),
      bound: 0.33,
    },
  ];
}

/** Walls that all lie on the faces of voxels keep the paper's bounce-back. A square is their worst duct. */
export async function onGrid(): Promise<Check[]> {
  const solved = await solveCase(
    `${betweenFaces(8)}geometry = { size = ${lengths([8, 10, 10], VOXEL)}, voxel = "${VOXEL} m" }\n`,
  );
  const error = GRADIENT / solved.final!.flowRates.xmin / duct(10 * VOXEL, 10 * VOXEL).resistance - 1;
  return [{
    flow: "duct on the grid, 10 × 10 across",
    quantity: "resistance",
    error,
    bound: 0.03,
    cycles: solved.iterations,
  }];
}

export async function coarse(count: number): Promise<Check[]> {
  const runs: Measured[] = [];
  for (const name of FAMILY_NAMES) runs.push(...await measure(name, 2, 8, count));
  const silent = runs.filter((run) => !warnsOfGrid(run));
  return [{
    flow: `${runs.length} ducts and pipes of all these kinds, 2 to 8 across`,
    quantity: `resistance, among the ${silent.length} with no warning of the grid`,
    error: worst([0, ...silent.map(({ error }) => error)]),
    bound: 0.1,
    cycles: mostCycles(runs),
  }];
}
