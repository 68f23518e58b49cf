/** The manifest: the data that says what a campaign runs. manifests/schema.json is generated from this. */
import { z } from "zod";
import { CASES, INITIAL_PRESSURES, INTEGRATORS, PRE_SWEEPS, SCHEMES } from "../solver/benchmark/types.ts";

const MAX_LIST = 64;

const list = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).max(MAX_LIST);

/** One value or several, read as a list. */
function oneOrMore<Value>(item: z.ZodType<Value, Value>): z.ZodType<Value[], Value | Value[]> {
  return z.union([item, list(item).min(1)]).transform((value) => Array.isArray(value) ? value : [value]);
}

const name = z.string().regex(/^[a-z0-9][a-z0-9-]{0,39}$/, "Give up to 40 lower-case letters, digits and hyphens");
const text = z.string().max(2000).refine((value) => value.isWellFormed(), "It holds half of a character");
const positive = z.number().positive();
const count = z.int().min(1).max(2 ** 24);
const caseName = z.enum(CASES);
const scheme = z.enum(SCHEMES);
const implicitScheme = scheme.exclude(["explicit"]);
const integrator = z.enum(INTEGRATORS);
const n = count.describe("Sites along each axis");
const re = positive.describe("The Reynolds number");
const dt = positive.describe("The physical step, in lattice steps");
const tol = positive.describe("The inner tolerance ε");
const maxIterations = count.optional().describe("K_max. Default: the paper's for the case");

const orderCheck = z.strictObject({
  case: caseName,
  n,
  re,
  scheme: implicitScheme,
  integrator: integrator.optional(),
  horizon: positive,
  steps: count.describe("S of the coarsest march. Each further level doubles it"),
  levels: z.int().min(3).max(8).default(4),
  tol,
  maxIterations,
  lower: z.number().default(1.8).describe("The least observed order that passes"),
  upper: z.number().default(2.4).describe("The largest"),
});

const fixedPointCheck = z.strictObject({
  case: caseName,
  n,
  re,
  schemes: oneOrMore(implicitScheme.exclude(["picard"])),
  dt,
  steps: count,
  tol,
  maxIterations,
  upper: positive.default(1e-7).describe("The largest distance from Picard's velocity, relative to its RMS"),
});

const jacobianCheck = z.strictObject({
  n: oneOrMore(n),
  re: oneOrMore(re),
  dt: oneOrMore(dt),
  state: oneOrMore(z.enum(["rest", "moving"])),
  perturbation: oneOrMore(z.number().min(1e-14).max(0.1)),
});

const gate = z.strictObject({
  name: text.min(1),
  kind: z.enum(["matched", "relative"]).describe(
    "matched: the analytic error is at most `bound` times the explicit one. relative: the error is below `bound`",
  ),
  bound: positive,
});

const budget = z.strictObject({
  schemes: oneOrMore(implicitScheme),
  n: oneOrMore(n).optional().describe("Default: every size"),
  work: positive.describe("The most work, in fine-grid sweeps, for one candidate"),
  searchWork: positive.optional().describe("No candidate starts once a scheme's search on a cell has spent this"),
});

const publishedRatios = z.strictObject({
  n,
  re: oneOrMore(re),
  gate: text.min(1),
  ratios: z.partialRecord(implicitScheme, z.union([positive, z.literal("none passes")])).describe(
    "By scheme. A candidate stops at the work that rules its ratio out; where none passes, it runs to the end",
  ),
});

const fastMatrix = z.strictObject({
  matrices: list(z.strictObject({ integrator, steps: oneOrMore(count), tolerances: oneOrMore(tol) })).default([]),
  accuracies: list(positive).default([]),
});

const search = z.strictObject({
  case: caseName,
  cells: list(z.strictObject({ series: name.optional(), n: oneOrMore(n), re: oneOrMore(re) })).min(1),
  horizonFactor: positive.optional().describe("The end time is nint(this × n²). Default: the paper's for the case"),
  schemes: oneOrMore(implicitScheme),
  gates: oneOrMore(text).describe("Names from the manifest's `gates`"),
  steps: list(count).default([]).describe("The values of S for the paper's schemes"),
  brackets: list(count).default([]).describe("Further S, tried only when the search reaches the matrix's edge"),
  tolerances: list(tol).default([]),
  maxIterations,
  minIterations: count.optional().describe("The fewest iterations a step. Default: the paper's for the case"),
  fast: fastMatrix.optional().describe("The candidates of the `fast` scheme"),
  budgets: list(budget).default([]).describe("The first that matches a scheme and size holds"),
  publishedRatios: list(publishedRatios).optional().describe("Under these gates, they take the place of `budgets`"),
  picture: z.strictObject({ n, re }).optional().describe("The cell whose explicit endpoint the report draws"),
});

const marchGrid = z.strictObject({
  case: caseName,
  n: oneOrMore(n),
  re: oneOrMore(re),
  scheme: oneOrMore(implicitScheme),
  integrator: oneOrMore(integrator).optional(),
  steps: oneOrMore(count).optional(),
  dt: oneOrMore(dt).optional().describe("The march ends at steps × dt. Default: at the paper's horizon"),
  tol: oneOrMore(tol).optional(),
  accuracy: oneOrMore(positive).optional(),
  nu: oneOrMore(positive).optional(),
  magic: oneOrMore(positive).optional(),
  maxIterations,
  minIterations: oneOrMore(count).optional(),
  maxWork: positive.optional(),
});

const scope = z.strictObject({
  case: caseName,
  n: oneOrMore(n).optional().describe("Default: every size"),
  re: oneOrMore(re).optional().describe("Default: every Reynolds number"),
  schemes: oneOrMore(implicitScheme),
  gates: oneOrMore(text).optional().describe("The gates to search under. Default: all of the cell's"),
  experiment: name.optional().describe("Repeat this experiment's marches, and not the search"),
});

const reading = z.strictObject({
  name,
  topic: text.min(1).describe("The open point. The report shows the readings of one topic side by side"),
  title: text.min(1).describe("A few words, to follow “reproduced with”"),
  text: text.describe("What the paper says, and how this reads it"),
  basis: z.enum(["text", "derived", "inferred", "ours"]).describe(
    "text: the paper's words allow it. derived: its method suggests it. " +
      "inferred: it was found from published values. ours: it varies `fast`",
  ),
  applies: list(scope).min(1),
  options: z.strictObject({
    preSweeps: z.enum(PRE_SWEEPS).optional(),
    defectFactor: positive.optional(),
    initialPressure: z.enum(INITIAL_PRESSURES).optional(),
    referenceDecay: positive.optional(),
    minIterations: count.optional(),
  }).optional().describe("Options of `solve`"),
  bound: positive.optional().describe("It replaces the bound of the gates that the reading applies to"),
  fast: fastMatrix.optional().describe("It replaces the candidates of `fast`"),
});

/** An experiment whose `runs` are grids: each stands for every combination of its lists. */
function experiment<Kind extends string, Grid extends z.ZodRawShape>(kind: Kind, grid: z.ZodObject<Grid>) {
  return z.strictObject({ name, kind: z.literal(kind), runs: list(grid).min(1) });
}

const flowAndStep = { n: oneOrMore(n), re: oneOrMore(re), dt: oneOrMore(dt) };

const experiments = z.discriminatedUnion("kind", [
  experiment("marches", marchGrid).extend({
    history: z.boolean().default(false).describe("Keep every residual"),
    errors: z.boolean().default(false).describe("Measure the distance from an explicit march"),
  }),
  experiment("collision-equivalence", z.strictObject({ ...flowAndStep, steps: oneOrMore(count) })),
  experiment(
    "stokes-corrector",
    z.strictObject({ ...flowAndStep, wallPressure: oneOrMore(z.enum(["continuity", "neumann"])) }),
  ),
  experiment(
    "reference-contraction",
    z.strictObject({
      ...flowAndStep,
      tol,
      reference: oneOrMore(z.enum(["rest", "settled"])),
      settleSteps: count.optional(),
    }),
  ),
  experiment(
    "warm-start-growth",
    z.strictObject({
      ...flowAndStep,
      n: oneOrMore(z.int().min(8).max(512)),
      sweeps: oneOrMore(z.int().min(2).max(64)).describe("The sweeps of every step"),
      steps: z.int().min(4).max(1000).describe("The length of the march that measures the growth"),
    }),
  ),
  experiment(
    "fourier-threshold",
    z.strictObject({
      ...flowAndStep,
      nu: oneOrMore(positive).optional().describe("Give the spectral radius at these. Default: find where it is 1"),
      magic: oneOrMore(positive).optional(),
    }),
  ),
]);

export const manifestSchema = z.strictObject({
  $schema: text.optional(),
  format: z.literal(1),
  name,
  title: text.default("An MSC-LBM campaign"),
  choices: list(z.strictObject({ topic: text, choice: text })).default([]).describe("What the paper leaves open"),
  checks: z.strictObject({
    order: list(orderCheck).default([]),
    fixedPoint: list(fixedPointCheck).default([]),
    jacobian: list(jacobianCheck).default([]),
  }).prefault({}),
  gates: list(gate).default([
    { name: "matched", kind: "matched", bound: 3 },
    { name: "1%", kind: "relative", bound: 0.01 },
    { name: "0.1%", kind: "relative", bound: 0.001 },
  ]),
  searches: list(search).default([]),
  timing: z.strictObject({
    explicitRepetitions: z.int().min(1).max(32).default(2),
    schemeRepetitions: z.int().min(1).max(32).default(4),
    reuseBaselineFrom: positive.default(2e9).describe(
      "A baseline of this many site updates is marched under timing conditions, and counts as a repetition",
    ),
    untimedFrom: positive.optional().describe(
      "A finalist of this many site updates is not timed if its work alone rules out the published ratio",
    ),
  }).prefault({}),
  experiments: list(experiments).default([]),
  readings: list(reading).optional().describe("Other readings of the paper, each run beside the literal one"),
}).meta({ title: "An msc-lbm campaign manifest" });

export type Manifest = z.output<typeof manifestSchema>;
export type Search = Manifest["searches"][number];
export type Reading = NonNullable<Manifest["readings"]>[number];
export type Gate = Manifest["gates"][number];
export type Experiment = Manifest["experiments"][number];

/** What a manifest may hold, as a JSON Schema for editors. */
export function manifestJsonSchema(): object {
  return z.toJSONSchema(manifestSchema, { io: "input", reused: "ref" });
}
