/** Checks `SolveOptions` and fills in their defaults, before any memory is taken. */
import { InputError } from "../../support/errors.ts";
import { formatBytes } from "../../support/format.ts";
import { BENCHMARKS } from "./cases/mod.ts";
import { OPERATING_MAGIC, OPERATING_NU } from "../lattice.ts";
import { fieldBytes, type Readings, type Settings } from "./problem.ts";
import { MEMORY_LIMIT_BYTES } from "../runtime/engine.ts";
import { SCHEME_TABLE } from "./schemes.ts";
import { ringBytes } from "./sweeps.ts";
import {
  CASES,
  INITIAL_PRESSURES,
  INTEGRATORS,
  MULTIGRID_CONTROLS,
  PRE_SWEEPS,
  SCHEMES,
  type SolveOptions,
} from "./types.ts";

const MIN_SITES = 4;
const MAX_COUNT = 1e9;
const DEFAULT_STEPS = 32;
const DEFAULT_RAW_TOL = 1e-8;
const DEFAULT_RELATIVE_TOL = 1e-6;
const DEFAULT_ACCURACY = 1e-3;

const OPTION_NAMES = [
  ...["case", "n", "re", "scheme", "steps", "tol", "horizon", "nu", "magic", "maxIterations", "minIterations"] as const,
  ...["history", "forcedInterval", "integrator", "accuracy", "maxWork", "probe", "threads", "onProgress"] as const,
  ...["preSweeps", "defectFactor", "initialPressure", "referenceDecay"] as const,
] satisfies (keyof SolveOptions)[];

function shown(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function oneOf<Name extends string>(option: string, value: Name, names: readonly Name[]): Name {
  if (names.includes(value)) return value;
  throw new InputError(`There is no ${option} ${shown(value)}. Choose from: ${names.join(", ")}.`);
}

function positive(option: string, value: number, most = Number.MAX_VALUE): number {
  if (typeof value === "number" && value > 0 && value <= most) return value;
  const range = most === Number.MAX_VALUE ? "above 0" : `above 0 and at most ${most}`;
  throw new InputError(`Cannot use ${shown(value)} for ${option}. Give a number ${range}.`);
}

function whole(option: string, value: number, least: number, most = MAX_COUNT): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`Cannot use ${shown(value)} for ${option}. Give a whole number from ${least} to ${most}.`);
}

function refuse(options: SolveOptions, names: (keyof SolveOptions)[], reason: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new InputError(`Cannot use ${given} ${shown(options[given])} ${reason}. Leave it out.`);
}

/** How the steps are chosen: not at all, by their number, or by `fast` from an accuracy. */
function stepping(options: SolveOptions): Pick<Settings, "steps" | "tol" | "integrator" | "accuracy"> {
  const { scheme } = options, fast = scheme === "fast";
  if (!fast) refuse(options, ["integrator", "accuracy"], `with the scheme ${scheme}: only fast has it`);
  if (scheme !== "adaptive") refuse(options, ["forcedInterval"], `with the scheme ${scheme}: only adaptive has it`);
  if (options.steps !== undefined) refuse(options, ["accuracy"], "with a fixed number of steps");
  else if (fast) refuse(options, ["tol"], "without steps, since the accuracy then sets it");

  const controlled = fast && options.steps === undefined;
  const steps = whole("steps", options.steps ?? DEFAULT_STEPS, 1);
  const integrator = options.integrator ?? (fast && !controlled ? "bdf2" : null);
  return {
    steps: controlled || scheme === "explicit" ? null : steps,
    tol: positive("tol", options.tol ?? (fast ? DEFAULT_RELATIVE_TOL : DEFAULT_RAW_TOL)),
    integrator: integrator && oneOf("integrator", integrator, INTEGRATORS),
    accuracy: controlled ? positive("accuracy", options.accuracy ?? DEFAULT_ACCURACY, 1) : null,
  };
}

function readings(options: SolveOptions): Readings {
  const { scheme, case: name } = options, { dimension, analytic } = BENCHMARKS[name];
  if (!MULTIGRID_CONTROLS.includes(scheme)) {
    refuse(options, ["preSweeps", "defectFactor"], `with the scheme ${scheme}: only the multigrid controls have it`);
  }
  if (name !== "tgv2d") refuse(options, ["initialPressure"], `on ${name}, whose pressure always starts at zero`);
  if (!analytic) refuse(options, ["referenceDecay"], `on ${name}, which has no analytic velocity`);
  return {
    preSweeps: oneOf("preSweeps", options.preSweeps ?? "with-test", PRE_SWEEPS),
    defectFactor: positive("defectFactor", options.defectFactor ?? 1),
    initialPressure: oneOf("initialPressure", options.initialPressure ?? "analytic", INITIAL_PRESSURES),
    referenceDecay: positive("referenceDecay", options.referenceDecay ?? dimension),
  };
}

function checkProbe({ probe, n, case: name }: SolveOptions): void {
  if (probe === undefined) return;
  const { dimension } = BENCHMARKS[name];
  // A third index is allowed in 2D, so that one probe serves every case.
  if (!Array.isArray(probe) || probe.length < dimension || probe.length > 3) {
    throw new InputError(`Cannot probe at ${probe}. Give ${dimension === 2 ? "X,Y" : "X,Y,Z"} for ${name}.`);
  }
  for (const index of probe.slice(0, dimension)) whole("a probe's site", index, 0, n - 1);
}

function bytesOf(settings: Settings, { threads = 1 }: SolveOptions): number {
  const rings = whole("threads", threads, 1) * ringBytes(BENCHMARKS[settings.case].dimension, settings.n);
  return rings + fieldBytes(settings).moments + SCHEME_TABLE[settings.scheme].memoryBytes(settings);
}

/** The settings that `solve` would run with. Throws an `InputError` if it would refuse the options. */
export function resolveOptions(options: SolveOptions): Settings {
  for (const name of Object.keys(options)) oneOf<string>("option", name, OPTION_NAMES);
  const benchmark = BENCHMARKS[oneOf("case", options.case, CASES)];
  const scheme = SCHEME_TABLE[oneOf("scheme", options.scheme, SCHEMES)];
  if (!scheme.cases.includes(options.case)) {
    const able = SCHEMES.filter((name) => SCHEME_TABLE[name].cases.includes(options.case));
    throw new InputError(`The scheme ${options.scheme} cannot run ${options.case}. Choose from: ${able.join(", ")}.`);
  }
  const n = whole("n", options.n, MIN_SITES), re = positive("re", options.re);
  const nu = positive("nu", options.nu ?? OPERATING_NU);
  const maxIterations = whole("maxIterations", options.maxIterations ?? benchmark.maxIterations, 1);
  const minIterations = options.minIterations ??
    (options.scheme === "fast" ? 1 : Math.min(benchmark.minIterations, maxIterations));
  const settings: Settings = {
    case: options.case,
    n,
    re,
    scheme: options.scheme,
    nu,
    magic: positive("magic", options.magic ?? OPERATING_MAGIC),
    speed: re * nu / n,
    horizon: positive("horizon", options.horizon ?? Math.floor((benchmark.horizonPerMille * n * n + 500) / 1000)),
    ...stepping(options),
    ...readings(options),
    maxIterations,
    minIterations: whole("minIterations", minIterations, 1, maxIterations),
    firstResidual: options.history ? 1 : minIterations,
    forcedInterval: whole("forcedInterval", options.forcedInterval ?? 0, 0),
    maxWork: options.maxWork === undefined || options.maxWork === Infinity
      ? Infinity
      : positive("maxWork", options.maxWork),
  };
  checkProbe(options);
  // The problem's own fields come first: a scheme's check or estimate may take long for an absurd n.
  const tooLarge = (bytes: number): void => {
    if (bytes <= MEMORY_LIMIT_BYTES) return;
    throw new InputError(
      `${options.scheme} on ${options.case} with n = ${n} needs at least ${formatBytes(bytes)}, ` +
        "and Wasm's limit is 4 GiB. Use a smaller n.",
    );
  };
  tooLarge(fieldBytes(settings).moments);
  scheme.check?.(settings);
  tooLarge(bytesOf(settings, options));
  return settings;
}

/** About how much memory `solve` takes for these options, the velocity that it returns included. */
export function memoryBytes(options: SolveOptions): number {
  const settings = resolveOptions(options);
  return bytesOf(settings, options) + fieldBytes(settings).moments;
}
