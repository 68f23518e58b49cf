/** A flow through time: controlled SDIRK4 steps that land on the breaks of its drives, and are sampled in between. */
import type { Handle } from "../runtime/workspace.ts";
import type { Tolerance } from "../stepping/anderson.ts";
import { AccuracyControl, type ControlState } from "../stepping/control.ts";
import type { Term } from "../stepping/pass.ts";
import { Sdirk4 } from "../stepping/sdirk4.ts";
import type { SolveFailure, Stage } from "../stepping/stage.ts";
import type { StoredVector } from "./checkpoints.ts";
import { NOISE } from "./equation.ts";
import type { ProjectionState, StageSolver } from "./projection.ts";

/**
 * Past a = 2 the half-source outweighs the velocity, and an incompressible solve takes iterations in proportion to a.
 * These lengths keep a near 2. In so short a time, viscosity does not reach across one voxel.
 */
export const SHORTEST_EULER_STEP = 0.5;
const SHORTEST_STEP = 3;

/** A closing step's share of the step before it: this times the accuracy, up to the largest. */
const CLOSING_SHARE = 5;
const LARGEST_CLOSING_SHARE = 0.01;
/** An error in the velocity, over a closing step's length, is an error in the pressure gradient. */
const CLOSING_TOLERANCE = 0.03;
const LEAST_TOLERANCE = 1e-11;
const MAX_ITERATIONS = 100;
/** A closing step is solved relative to the flow of the moment, down to this share of the usual floor. */
const CLOSING_FLOOR_SHARE = 0.003;
/** Below this share of the expected RMS speed, errors are no longer measured against the flow of the moment. */
const FLOOR_SHARE = 0.25;

/** A sample within a step is solved to this share of the accuracy. */
const SAMPLE_TOLERANCE = 0.02;

/** A time that matters to a march. */
export interface Stop {
  time: number;
  /** A drive has a kink or a jump there. */
  isBreak: boolean;
  /** A drive jumps just after it. */
  jump: boolean;
  /** The flow is read there. */
  output: boolean;
}

export interface MarchOptions {
  /** The RMS velocity error wanted, relative to the flow's speed. */
  accuracy: number;
  /** No step is longer, so that none steps over an oscillation. */
  longestStep: number;
  /** An RMS velocity that the unknowns will reach. */
  expectedSpeed: number;
  /**
   * Where a flow rate is prescribed: the time in which viscosity evens out the flow. In a step that is not very much
   * longer, the acceleration is a part of the pressure that counts. Otherwise 0.
   */
  viscousTime: number;
}

/** All that a march carries from one step to the next, beside its vectors. */
export interface MarchState extends ControlState {
  projection: ProjectionState;
  /** The time of the start, or of the last break. */
  smoothSince: number;
}

/** Takes the flow at an output, and the stage that it solves. Both hold only during the call. */
export type OnOutput<S extends Stop> = (stop: S, m: Handle, stage: Stage) => void;

export class March {
  readonly #solver: StageSolver;
  readonly #stepper: Sdirk4;
  readonly #control: AccuracyControl;
  readonly #options: MarchOptions;
  readonly #speedFloor: number;
  readonly #closingShare: number;
  readonly #h: Handle;
  readonly #next: Handle;
  #smoothSince = 0;
  #periodAgo?: Handle;

  /** Starts from `m` at time 0, and takes it over. */
  constructor(solver: StageSolver, m: Handle, options: MarchOptions) {
    const { accuracy, expectedSpeed } = options, { space } = solver.problem;
    this.#solver = solver;
    this.#options = options;
    this.#speedFloor = Math.max(FLOOR_SHARE * expectedSpeed, 100 * NOISE / accuracy);
    this.#closingShare = Math.min(CLOSING_SHARE * accuracy, LARGEST_CLOSING_SHARE);
    this.#stepper = new Sdirk4(solver, m, 0, true);
    this.#control = new AccuracyControl(this.#stepper, {
      accuracy,
      speedFloor: this.#speedFloor,
      shortestStep: SHORTEST_STEP,
    });
    this.#h = space.create();
    this.#next = space.create();
  }

  get time(): number {
    return this.#stepper.present.time;
  }

  get m(): Handle {
    return this.#stepper.present.m;
  }

  /** The vectors that go with `save`: the time levels, and then the kept solutions. */
  get stored(): StoredVector[] {
    return [...this.#stepper.levels.map(({ m }) => m), ...this.#solver.solutions].map((vector) => [vector, 32]);
  }

  save(): MarchState {
    return { ...this.#control.save(), projection: this.#solver.save(), smoothSince: this.#smoothSince };
  }

  /** Goes on from a saved state. Once the caller has filled `stored`, the bits are those of the march that saved it. */
  restore(state: MarchState): void {
    this.#control.restore(state);
    this.#solver.restore(state.projection);
    this.#smoothSince = state.smoothSince;
  }

  /** Sets the clock back by one period of the drives. Returns the velocity's relative change since it last did so. */
  rewind(period: number): number {
    const { pass, problem: { space } } = this.#solver, before = this.#periodAgo ??= space.create();
    const change = pass.combine(before, [[-1, before], [1, this.m]]).speedOf(before);
    const speed = pass.combine(before, [[1, this.m]]).speedOf(before);
    for (const level of this.#stepper.levels) level.time -= period;
    this.#smoothSince -= period;
    return change / Math.max(speed, this.#speedFloor);
  }

  /** Takes one step towards the last of `stops`, which are all still ahead, and reports the outputs that it reaches. */
  advance<S extends Stop>(stops: readonly S[], onOutput: OnOutput<S>): SolveFailure | null {
    const { longestStep } = this.#options, start = this.time;
    // What a break sets off dies away unseen in a long step. So one that passes an output is no longer than the time since.
    const reach = Math.max(
      SHORTEST_STEP,
      Math.min(longestStep, Math.max(start - this.#smoothSince, stops[0].time - start)),
    );
    const landing = stops.findIndex((stop, i) =>
      stop.isBreak || i === stops.length - 1 || stops[i + 1].time - stop.time < 2 * SHORTEST_STEP ||
      i === 0 && stop.time - start > start - this.#smoothSince && stop.time - start <= longestStep
    );
    const stop = stops[landing], span = stop.time - start, passed = stops.slice(0, landing);
    let failure: SolveFailure | null = null;
    const sample = (): void => {
      for (const output of passed) {
        if (!failure && output.time <= this.#stepper.solved.end) failure = this.#sample(output, onOutput);
      }
    };
    if (span > Math.max(reach, 2 * SHORTEST_STEP) * (1 + 1e-9)) {
      return this.#control.step(start + span / Math.ceil(span / reach * (1 - 1e-9)), sample).failure ?? failure;
    }

    const gap = stop.time - (passed.at(-1)?.time ?? start);
    const target = stop.time - (stop.output ? 2 * Math.max(this.#closingShare * gap, SHORTEST_EULER_STEP) : 0);
    let eulerSteps = Math.floor(span / SHORTEST_EULER_STEP);
    if (target - start > SHORTEST_STEP / 2) {
      failure = this.#control.step(target, sample).failure ?? failure;
      if (failure || this.time < target) return failure;
      eulerSteps = 2;
    }
    if (this.time < stop.time) failure = this.#close(stop, eulerSteps, onOutput);
    if (stop.isBreak) this.#smoothSince = stop.time;
    if (stop.jump) this.#control.restart();
    return failure;
  }

  #closingTolerance(): Tolerance {
    const tol = Math.max(CLOSING_TOLERANCE * this.#closingShare * this.#options.accuracy, LEAST_TOLERANCE);
    return {
      tol,
      speedFloor: Math.max(CLOSING_FLOOR_SHARE * this.#speedFloor, NOISE / tol),
      maxIterations: MAX_ITERATIONS,
    };
  }

  /**
   * The flow at an output within the step just solved.
   *
   * The step's continuous extension P is poor in the modes that follow the drives at once. One more stage, with the
   * rate of change P′ + a (m − P), sets those right and leaves the slow ones. If the acceleration of a prescribed flow
   * counts, that stage is solved a little earlier, and a short backward Euler step gives the true pressure.
   */
  #sample<S extends Stop>(stop: S, onOutput: OnOutput<S>): SolveFailure | null {
    const solver = this.#solver,
      { pass } = solver,
      { accuracy, viscousTime } = this.#options,
      m = this.#next,
      h = this.#h;
    const { end, a } = this.#stepper.solved, length = end - this.time;
    const lead = viscousTime > accuracy * length ? Math.max(this.#closingShare * length / 2, SHORTEST_EULER_STEP) : 0;
    const tolerance = lead > 0 ? this.#closingTolerance() : {
      tol: Math.max(SAMPLE_TOLERANCE * accuracy, LEAST_TOLERANCE),
      speedFloor: this.#speedFloor,
      maxIterations: MAX_ITERATIONS,
    };
    let stage = { a, h, time: stop.time - lead };
    const { value, rate } = this.#stepper.interpolate(stage.time);
    pass.combine(m, value).combine(h, value.map(([c, vector], i): Term => [a * c - rate[i][0], vector])).run();
    let { failure } = solver.solve(m, stage, tolerance);
    if (!failure && lead > 0) {
      // The stage's own rate of change, a m − h, gives the guess.
      pass.combine(h, [[1 + lead * a, m], [-lead, h]]).combine(m, [[1 / lead, m]]).run();
      stage = { a: 1 / lead, h: m, time: stop.time };
      failure = solver.solve(h, stage, tolerance).failure;
    }
    if (!failure) onOutput(stop, lead > 0 ? h : m, stage);
    return failure;
  }

  /**
   * Covers the last of the way to a stop in `count` backward Euler steps.
   *
   * Where a flow rate is prescribed, the pressure follows its time derivative. SDIRK4 has that to first order only,
   * and just after a jump it still holds part of the impulse. Here the first step removes what divergence the
   * velocity has left, so that the second sees the true acceleration, and so the true pressure and forces.
   *
   * A count of 0 is a span too short for any step. The shortest step then stands for the flow at the stop, and the
   * march takes the span's share of its change.
   */
  #close<S extends Stop>(stop: S, count: number, onOutput: OnOutput<S>): SolveFailure | null {
    const solver = this.#solver,
      { pass } = solver,
      [present, past] = this.#stepper.levels,
      { m } = present,
      next = this.#next;
    const span = stop.time - present.time, length = count > 0 ? span / count : SHORTEST_EULER_STEP;
    const reach = past ? length / (present.time - past.time) : 0, taken = count > 0 ? 1 : span / length;
    pass.combine(next, past ? [[1 + reach, m], [-reach, past.m]] : [[1, m]]);
    for (let left = Math.max(count, 1) - 1;; left--) {
      const stage = { a: 1 / length, h: this.#h, time: stop.time - left * length };
      pass.combine(stage.h, [[stage.a, m]]).run();
      const { failure } = solver.solve(next, stage, this.#closingTolerance());
      if (failure) return failure;
      pass.combine(m, [[1 - taken, m], [taken, next]]).run();
      present.time = stage.time;
      if (left === 0) {
        if (stop.output) onOutput(stop, next, stage);
        return null;
      }
      pass.combine(next, [[2, m], [-length, stage.h]]);
    }
  }
}
