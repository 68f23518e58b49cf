/** A flow through time: controlled SDIRK4 steps that land on given stops. */
import type { Anderson } from "../fast/anderson.ts";
import { AccuracyControl, type ControlState } from "../fast/control.ts";
import type { Stage } from "../fast/problem.ts";
import { Sdirk4 } from "../fast/sdirk4.ts";
import type { Pointer } from "../runtime/engine.ts";
import type { FailureCause } from "../types.ts";
import { NOISE } from "./equation.ts";

/** A closing step's share of the step before it: this times the accuracy, up to the largest. */
const CLOSING_SHARE = 5;
const LARGEST_CLOSING_SHARE = 0.01;
const LEAST_TOLERANCE = 1e-11;
const MAX_CLOSING_ITERATIONS = 100;
/** A closing step is solved relative to the flow of the moment, down to this share of the usual floor. */
const CLOSING_FLOOR_SHARE = 0.01;
/** Below this share of the expected RMS speed, errors are no longer measured against the flow of the moment. */
const FLOOR_SHARE = 0.05;

/** A time that steps land on. */
export interface Stop {
  time: number;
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
}

export interface Advance {
  failure: FailureCause | null;
  /** On arrival at an output, the stage that the present flow solves. */
  stage?: Stage;
}

export class March {
  readonly #stepper: Sdirk4;
  readonly #h: Pointer;
  readonly #change: Pointer;
  #control!: AccuracyControl;
  #options!: MarchOptions;
  #speedFloor = 0;

  /** Takes `m` over. `h` is a vector to work in. */
  constructor(anderson: Anderson, m: Pointer, h: Pointer) {
    this.#stepper = new Sdirk4(anderson, m, 0);
    this.#h = h;
    this.#change = anderson.problem.vectors.create();
  }

  get time(): number {
    return this.#stepper.present.time;
  }

  get m(): Pointer {
    return this.#stepper.present.m;
  }

  /** Puts the fluid at rest at time 0. `expectedSpeed` is the RMS of the unknowns' velocity at its greatest. */
  start(options: MarchOptions, expectedSpeed: number): void {
    const stepper = this.#stepper, { accuracy } = options;
    stepper.restart();
    stepper.present.time = 0;
    stepper.anderson.problem.vectors.clear(this.m);
    this.#options = options;
    this.#speedFloor = Math.max(FLOOR_SHARE * expectedSpeed, 100 * NOISE / accuracy);
    this.#control = new AccuracyControl(stepper, { accuracy, speedFloor: this.#speedFloor });
  }

  /** Takes one step towards `stop`. */
  advance(stop: Stop): Advance {
    const { accuracy, longestStep } = this.#options, span = stop.time - this.time;
    const share = stop.output ? Math.min(CLOSING_SHARE * accuracy, LARGEST_CLOSING_SHARE) : 0;
    const near = span <= longestStep, closing = share * span;
    const target = near ? stop.time - 2 * closing : this.time + span / Math.ceil(span / longestStep);
    const { failure } = target > this.time ? this.#control.step(target) : { failure: null };
    if (failure || !near || this.time < target) return { failure };
    const advance = stop.output ? this.#close(stop.time, closing, accuracy * share) : { failure };
    if (stop.jump) this.#control.restart();
    return advance;
  }

  save(): ControlState {
    return this.#control.save();
  }

  restore(state: ControlState): void {
    this.#control.restore(state);
  }

  /**
   * Covers the last of the way to an output in two short backward Euler steps of the given length.
   *
   * Where a flow rate is prescribed, the pressure follows its time derivative. SDIRK4 has that to first order only,
   * and just after a jump it still holds part of the impulse. Here the first step removes what divergence the
   * velocity has left, so that the second sees the true acceleration, and so the true pressure and forces.
   */
  #close(end: number, length: number, wanted: number): Advance {
    const { anderson, levels: [present, past] } = this.#stepper, { m } = present;
    const tol = Math.max(wanted, LEAST_TOLERANCE),
      speedFloor = Math.max(CLOSING_FLOOR_SHARE * this.#speedFloor, NOISE / tol);
    const stage = { a: 1 / length, h: this.#h, time: end }, reach = past ? length / (present.time - past.time) : 0;
    anderson.problem.vectors.combine(this.#change, reach, m, -reach, (past ?? present).m);
    for (const time of [end - length, end]) {
      anderson.pass.combine(this.#h, [[stage.a, m]]).combine(m, [[1, m], [1, this.#change]]).run();
      const { failure } = anderson.solve(m, { ...stage, time }, {
        tol,
        speedFloor,
        maxIterations: MAX_CLOSING_ITERATIONS,
      });
      if (failure) return { failure };
      present.time = time;
    }
    return { failure: null, stage };
  }
}
