/**
 * The SQL tables that a campaign's records flatten into. Names and meanings are a contract with every query.
 * A `record` column is the path, inside the campaign's folder, of the record that the row comes from.
 */
import type { Column } from "../../support/table.ts";

type ColumnSchema = readonly [type: Column["type"], meaning: string];

const text = (meaning: string): ColumnSchema => ["VARCHAR", meaning];
const real = (meaning: string): ColumnSchema => ["DOUBLE", meaning];
const integer = (meaning: string): ColumnSchema => ["INTEGER", meaning];
const flag = (meaning: string): ColumnSchema => ["BOOLEAN", meaning];

const record = text("The record's path in the campaign folder");
const cell = text("The cell, such as tgv2d-n256-re1");
const scheme = text("The scheme");
const gate = text("The gate's name in the manifest: matched, 1% or 0.1% in the built-in profiles");
const flow = {
  case_name: text("tgv2d, tgv3d or cavity"),
  n: integer("Sites along each axis"),
  re: real("The Reynolds number"),
};

const reading = text("The reading's name in the manifest");

const run = {
  record,
  role: text(
    "baseline (a cell's explicit march), candidate, experiment, or reference (an experiment's explicit march)",
  ),
  experiment: text("The experiment's name; null in the search"),
  cell,
  ...flow,
  scheme,
  ours: flag("The scheme is ours and not the paper's"),
  integrator: text("`fast` with steps: bdf2 or sdirk4"),
  steps: integer("S; null for explicit, and for `fast` with an accuracy"),
  dt: real("horizon / steps"),
  tol: real("ε"),
  accuracy: real("`fast`: the accuracy asked for"),
  horizon: real("The end time"),
  nu: real("The viscosity"),
  magic: real("Λ"),
  mach: real("U / c_s"),
  outcome: text(
    "converged, diverged, iteration-cap, singular, over-budget, cannot-win, cannot-converge or not-needed",
  ),
  reason: text("Why it did not converge, or was not run"),
  started: flag("False if the outcome was known without marching"),
  failed_step: integer("The step at which it stopped, from 1"),
  steps_done: integer("Steps begun, a failed last one included"),
  iterations: integer("Inner iterations in all"),
  max_step_iterations: integer("The most iterations in one step"),
  refreshes: integer("Refactorisations"),
  work: real("The work proxy W, in fine-grid sweeps"),
  max_residual: real("The largest accepted residual"),
  velocity_rms: real("The final velocity's RMS"),
  error_abs: real("The RMS distance from the analytic velocity (tgv3d: from the linear decay)"),
  error_rel: real("The paper's engineering error; for the cavity, E_u"),
  checksum: text("SHA-256 of the final velocity"),
  seconds: real("The time of this one march. It may have shared the machine: ratios use `timings`"),
  host: text("The machine"),
  min_iterations: integer("n_min, where the manifest gives it"),
};

const finalist = {
  cell,
  scheme,
  gate,
  status: text(
    "found; none-passes; out-of-reach (none passed within the work that the published ratio allows); or over-budget " +
      "(none passed, and a plain budget cut some short)",
  ),
  record: text("The finalist's run; null unless found"),
  out_of_reach: real("If out of reach, the published ratio: no candidate that passes has so large an S_work"),
  folder: text("The folder of the search's records"),
};

export const TABLE_SCHEMAS = {
  campaign: {
    meaning: "One row: what was run, and by which code",
    columns: {
      name: text("The manifest's name: quick, paper or a user's"),
      title: text("The manifest's title"),
      release: text("The version of msc-lbm that began the campaign"),
      manifest_hash: text("SHA-256 of the canonical manifest"),
      kernel_hash: text("SHA-256 of the kernel sources"),
      solver_hash: text("SHA-256 of the solver sources"),
      complete: flag("Every job has its record"),
      explicit_repetitions: integer("Timed marches of a baseline"),
      scheme_repetitions: integer("Timed marches of a finalist"),
    },
  },
  choices: {
    meaning: "What the paper leaves open, and what the manifest chose",
    columns: { topic: text("The open point"), choice: text("The choice") },
  },
  stages: {
    meaning: "The chain of stage manifests, up to the report's",
    columns: {
      position: integer("From 1"),
      stage: text("order, jacobian, search, timing or experiments"),
      file: text("The stage manifest's path"),
      hash: text("Its SHA-256"),
      records: integer("The number of its records"),
    },
  },
  hosts: {
    meaning: "The machines that ran jobs",
    columns: {
      host: text("A hash that tells machines apart"),
      cpu: text("The processor's model"),
      cores: integer("Logical cores"),
      memory_bytes: real("Installed memory"),
      system: text("Operating system and architecture"),
      runtime: text("Deno and V8 versions"),
    },
  },
  cells: {
    meaning: "The cells of the search, each with its protocol",
    columns: {
      cell,
      ...flow,
      horizon: real("The end time, which is also the number of explicit steps"),
      mach: real("U / c_s"),
      step_counts: text("The matrix's values of S, as a list"),
      brackets: text("The values of S tried when the matrix's edge is reached"),
      tolerances: text("The matrix's values of ε"),
      max_iterations: integer("K_max"),
      explicit_error: real("The explicit march's distance from the analytic velocity, where there is one"),
      record: text("The explicit march's record; null until it has run"),
    },
  },
  series: {
    meaning: "The named series that cells belong to",
    columns: { series: text("refinement, reynolds-sweep or mechanism in the built-in profiles"), cell },
  },
  gates: {
    meaning: "Each cell's accuracy gates",
    columns: {
      cell,
      gate,
      measure: text("The column of `runs` that is tested: error_abs (at most the bound) or error_rel (below it)"),
      bound: real("The bound"),
    },
  },
  runs: {
    meaning:
      "Every march of the search and the experiments under the literal reading, with those that were abandoned or never started",
    columns: run,
  },
  steps: {
    meaning: "Each physical step of the experiments that keep residual histories",
    columns: {
      record,
      step: integer("From 1"),
      iterations: integer("Its inner iterations"),
      last_residual: real("Its last residual"),
      contraction: real("ρ_obs, the tail geometric mean of residual ratios; null with fewer than three residuals"),
    },
  },
  residuals: {
    meaning: "The residual histories that experiments keep",
    columns: {
      record,
      step: integer("From 1"),
      iteration: integer("From 1"),
      residual: real("The raw residual's RMS"),
    },
  },
  finalists: {
    meaning: "For each cell, scheme and gate, the passing candidate of least work",
    columns: finalist,
  },
  readings: {
    meaning: "The other readings of the paper that were run beside the literal one",
    columns: {
      reading,
      position: integer("Its place in the manifest, from 1"),
      topic: text("The open point that it reads"),
      title: text("It, in a few words"),
      description: text("What the paper says, and how this reads it"),
      basis: text(
        "text (the paper's words allow it), derived (its method suggests it), " +
          "inferred (from published values) or ours (it varies `fast`)",
      ),
      flags: text("The flags of `solve` that select it"),
      same_problem: flag("It keeps the flow and the gates, so its finalists compete with the literal ones"),
    },
  },
  reading_runs: { meaning: "As `runs`, under the other readings", columns: { reading, ...run } },
  reading_finalists: { meaning: "As `finalists`, under the other readings", columns: { reading, ...finalist } },
  timings: {
    meaning: "Every timed repetition. All those of one cell are from one machine",
    columns: {
      record,
      cell,
      scheme,
      run: text("The row in `runs` or `reading_runs` that was repeated: a finalist or the baseline"),
      repetition: integer("From 1"),
      position: integer("Its place in the cell's balanced order, from 1"),
      seconds: real("The march, within the paper's timing boundaries"),
      setup_seconds: real("Allocation, the initial state, plans and the first factorisation"),
      cpu_share: real("Processor time over elapsed time; below 1 when the march had to wait"),
      load: real("The machine's one-minute load average after it"),
      pinned: flag("It was pinned to one core"),
      from_search: flag("It is the search's own explicit march, which ran under timing conditions"),
      host: text("The machine"),
    },
  },
  warnings: {
    meaning: "Timings whose load or spread makes a ratio doubtful",
    columns: { cell, scheme, run: text("The row in `runs`"), message: text("What is doubtful") },
  },
  checks: {
    meaning: "The tests of the order and Jacobian stages",
    columns: {
      record,
      stage: text("order or jacobian"),
      quantity: text("What was tested"),
      value: real("Its value"),
      lower: real("The least that passes"),
      upper: real("The most that passes"),
      passed: flag("It lies within them"),
    },
  },
  orders: {
    meaning: "Temporal self-convergence, one row a step size",
    columns: {
      record,
      ...flow,
      scheme,
      integrator: text("`fast`: its integrator"),
      horizon: real("The end time"),
      dt: real("The step"),
      difference: real("D_i, the vector RMS of the velocity at dt less that at dt / 2; null for the last"),
      observed_order: real("p_i = log2(D_i / D_i+1); null for the last two"),
      min_residual: real("The least accepted residual of the march at dt"),
      max_residual: real("The largest"),
      final_residual: real("That of its last step"),
    },
  },
  probes: {
    meaning: "Measurements that are not single marches, one row a quantity",
    columns: {
      record,
      experiment: text("The experiment's name; fixed-point or jacobian for the checks"),
      ...flow,
      scheme,
      dt: real("The step"),
      nu: real("The viscosity"),
      magic: real("Λ"),
      variant: text("The state or reference used, where the probe has several"),
      parameter: real("The probe's own variable: a perturbation, a number of steps, or the sweeps of a step"),
      quantity: text("What was measured"),
      value: real("Its value"),
    },
  },
  pictures: {
    meaning: "Final explicit velocities on at most 32 × 32 sites, to four digits (3D: the plane z = 0)",
    columns: {
      record,
      ...flow,
      i: integer("The site's x"),
      j: integer("The site's y"),
      ux: real("The velocity along x"),
      uy: real("The velocity along y"),
    },
  },
} as const;

export type TableName = keyof typeof TABLE_SCHEMAS;

/** A row of a table. A column left out is null. */
export type Row<Name extends TableName> = {
  [Column in keyof typeof TABLE_SCHEMAS[Name]["columns"]]?: string | number | boolean | null;
};
