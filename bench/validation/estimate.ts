/**
 * Judges the estimate of k and its range: coarse images of smooth geometries, against fine images of the same.
 * It prints the table in docs/permeability.md, and fails on a miss. With `--calibration` it takes the geometries that the
 * constants in simulation/permeability/estimate.ts were fitted to.
 */
import { type Measurement, permeability } from "../../mod.ts";
import { makeRock, type Recipe, type Rock } from "./rocks.ts";

/** Each family's geometries, as a porosity and the grains across the box. */
type Table = Partial<Record<Recipe["family"], number[][]>>;

function recipes(firstSeed: number, volumes: Table, images: Table): Recipe[] {
  const listed = (table: Table, dimension: 2 | 3): Omit<Recipe, "seed">[] =>
    Object.entries(table).flatMap(([family, rows]) =>
      rows.map(([porosity, across]) => ({ family: family as Recipe["family"], dimension, porosity, across }))
    );
  return [...listed(volumes, 3), ...listed(images, 2)].map((recipe, i) => ({ ...recipe, seed: firstSeed + i }));
}

const CALIBRATION: Recipe[] = recipes(1, {
  "overlapping spheres": [[0.15, 5], [0.2, 6], [0.28, 6], [0.35, 7], [0.22, 5]],
  "cemented pack": [[0.12, 4], [0.18, 5], [0.25, 5], [0.35, 6], [0.21, 4.5]],
  "random field": [[0.2, 5], [0.25, 6], [0.3, 6], [0.4, 7], [0.25, 5]],
}, {
  "overlapping spheres": [[0.55, 10], [0.6, 12], [0.5, 10], [0.7, 12]],
  "cemented pack": [[0.35, 8], [0.4, 10], [0.5, 10], [0.6, 10]],
  "random field": [[0.6, 12], [0.65, 14], [0.7, 14], [0.62, 10]],
});

/** None of these was seen in the fit, nor were the last three families. Only the term for thin walls knows vesicles. */
const JUDGED: Recipe[] = recipes(101, {
  "overlapping spheres": [[0.17, 5], [0.32, 7]],
  "cemented pack": [[0.15, 4], [0.3, 5]],
  "random field": [[0.22, 6], [0.35, 7]],
  "ellipsoidal grains": [[0.16, 4], [0.24, 5], [0.34, 5]],
  "vesicles": [[0.4, 6], [0.5, 7]],
  "curved sheets": [[0.2, 3], [0.3, 4]],
}, {
  "overlapping spheres": [[0.58, 12], [0.65, 12]],
  "cemented pack": [[0.38, 9], [0.55, 10]],
  "random field": [[0.68, 12]],
  "ellipsoidal grains": [[0.45, 9], [0.55, 10]],
});

/** The side of the fine image in 2D and in 3D. */
const RESOLVED_SIDE = { 2: 1024, 3: 224 };
/** The coarse images would have throats of these widths, if a coarse grid did not widen them a little. */
const AIMED_WIDTHS = [1.3, 1.7, 2.2, 2.8, 3.6];
const NARROWEST = 1.5, WIDEST = 4;
const TARGETS = { meanError: 0.06, width: 0.3, held: 0.85 };

/** The estimate misses the targets on these, as the manual says. */
const REPORTED_ONLY = ["vesicles", "2D images"];

/** One coarse image. Its permeabilities are over that of the fine one. */
interface Trial {
  group: string;
  onVoxels: number;
  estimate: number;
  range: number[];
}

/** The axis and the conditions change from seed to seed. */
function solveImage(rock: Rock, { seed, dimension }: Recipe, n: number): Promise<Measurement> {
  const mask = rock(n), axis = (["x", "y", "z"] as const)[seed % dimension];
  return permeability({ shape: mask.shape, values: mask.toBytes() }, {
    ...{ pore: 1, axis, periodic: seed % 2 === 0 },
    ...{ voxel: 1 / n, tol: 1e-3 },
  });
}

async function trialsOf(recipe: Recipe): Promise<Trial[]> {
  const rock = makeRock(recipe), side = RESOLVED_SIDE[recipe.dimension], trials: Trial[] = [];
  const resolved = await solveImage(rock, recipe, side), truth = resolved.permeabilityM2!;
  for (const width of AIMED_WIDTHS) {
    const coarse = await solveImage(rock, recipe, Math.round(side * width / resolved.throatWidth!));
    if (!(coarse.throatWidth! >= NARROWEST && coarse.throatWidth! <= WIDEST)) continue;
    trials.push({
      group: recipe.dimension === 2 ? "2D images" : recipe.family,
      onVoxels: coarse.permeabilityM2! / truth,
      estimate: coarse.estimatedPermeabilityM2! / truth,
      range: coarse.rangeM2!.map((end) => end / truth),
    });
  }
  return trials;
}

function summarise(trials: readonly Trial[]): Record<"voxelError" | "worst" | keyof typeof TARGETS, number> {
  const mean = (value: (trial: Trial) => number): number =>
    trials.reduce((sum, t) => sum + value(t), 0) / trials.length;
  return {
    voxelError: mean(({ onVoxels }) => Math.abs(onVoxels - 1)),
    meanError: mean(({ estimate }) => Math.abs(estimate - 1)),
    worst: Math.max(...trials.map(({ estimate }) => Math.abs(estimate - 1))),
    width: mean(({ range: [low, high] }) => high - low),
    held: mean(({ range: [low, high] }) => Number(low <= 1 && 1 <= high)),
  };
}

/** Prints the table, and returns whether the volumes meet the targets. */
function report(trials: readonly Trial[]): boolean {
  const groups = [...Map.groupBy(trials, ({ group }) => group)];
  const volumes = trials.filter(({ group }) => !REPORTED_ONLY.includes(group));
  const [judged, others] = [false, true].map((only) =>
    groups.filter(([name]) => REPORTED_ONLY.includes(name) === only)
  );
  console.log(
    "| geometry | images | error on the voxels | error of the estimate | its worst | width of the range | held |",
  );
  console.log("|---|---|---|---|---|---|---|");
  for (const [name, group] of [...judged, ["all of these", volumes] as const, ...others]) {
    const cells = Object.values(summarise(group)).map((share) =>
      `${Number((100 * share).toFixed(share < 0.1 ? 1 : 0))}%`
    );
    console.log("%s", `| ${[name, group.length, ...cells].join(" | ")} |`);
  }
  const { meanError, width, held } = summarise(volumes);
  return meanError <= TARGETS.meanError && width <= TARGETS.width && held >= TARGETS.held;
}

const trials: Trial[] = [];
for (const recipe of Deno.args.includes("--calibration") ? CALIBRATION : JUDGED) {
  trials.push(...await trialsOf(recipe));
}
if (!report(trials)) Deno.exitCode = 1;
