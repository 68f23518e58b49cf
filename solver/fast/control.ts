import { pow } from "../runtime/math.ts";
import { speedFloorOf } from "./speed.ts";
import type { Attempt, Stepper } from "./stepper.ts";

/** The inner tolerance, as a share of the error that a step may make. */
const INNER_SHARE = 0.03;
const SAFETY = 0.85;
const LEAST_SHRINK = 0.1;
const SHRINK_AFTER_FAILURE = 0.25;
/** The first step after a start or a jump, as a share of the time to be covered. */
const FIRST_SHARE = 0.25;

export interface ControlOptions {
  /** The RMS velocity error wanted, relative to the flow's speed. */
  accuracy: number;
  /** A stage that needs more is tried again with a shorter step. Default: 40. */
  maxIterations?: number;
  /** An RMS velocity below which the flow's speed is never taken to be, for flows that start from rest. Default: 0. */
  speedFloor?: number;
  /** A step this short is accepted whatever its estimate, and is not tried again. Default: 1/4 of a lattice step. */
  shortestStep?: number;
}

/** One accepted or finally failed step. Its corrections include those of the attempts that were thrown away. */
export interface ControlledStep extends Attempt {
  rejected: number;
}

/** All that a march carries from one step to the next. */
export interface ControlState {
  /** The length proposed for the next step; 0 after a start or a jump. */
  proposal: number;
  peakSpeed: number;
  levels: { time: number; values: Float64Array }[];
}

/** Chooses the steps and the inner tolerance of a stepper from its error estimates. */
export class AccuracyControl {
  readonly stepper: Stepper;
  readonly #options: Required<ControlOptions>;
  #proposal = 0;
  #peakSpeed: number;

  constructor(stepper: Stepper, { accuracy, maxIterations = 40, speedFloor = 0, shortestStep = 0.25 }: ControlOptions) {
    const { pass } = stepper.anderson;
    this.stepper = stepper;
    this.#options = { accuracy, maxIterations, speedFloor, shortestStep };
    this.#peakSpeed = pass.rms(pass.velocitySquares(stepper.present.m).run()[0]);
  }

  /** Takes one step towards `target`, and not past it. The last of them lands on `target` exactly. */
  step(target: number): ControlledStep {
    const { stepper } = this, { accuracy, maxIterations, shortestStep } = this.#options;
    const start = stepper.present.time, span = target - start, local = stepper.localTolerance(accuracy);
    if (!(span > 0)) throw new RangeError(`Cannot step from time ${start} to ${target}.`);
    const speedFloor = Math.max(this.#options.speedFloor, speedFloorOf(this.#peakSpeed));
    const corrections: number[] = [];
    let wanted = this.#proposal || FIRST_SHARE * span;
    for (let rejected = 0;; rejected++) {
      const count = Math.ceil(span / Math.max(wanted, shortestStep)), length = span / count;
      const end = count === 1 ? target : start + length, shortest = Math.min(wanted, length) <= shortestStep;
      const attempt = stepper.attempt(end, { tol: INNER_SHARE * local, speedFloor, maxIterations });
      const allowed = local * Math.max(attempt.speed, speedFloor);
      const error = attempt.failure ? Infinity : stepper.error(allowed, attempt);
      corrections.push(...attempt.corrections);
      if (attempt.failure) {
        if (shortest || attempt.failure === "work-budget") return { ...attempt, corrections, rejected };
        wanted = SHRINK_AFTER_FAILURE * length;
        continue;
      }
      const factor = error === 0 ? Infinity : SAFETY * pow(allowed / error, 1 / stepper.estimateOrder);
      if (error <= allowed || shortest) {
        stepper.accept();
        this.#peakSpeed = Math.max(this.#peakSpeed, attempt.speed);
        this.#proposal = length * Math.min(factor, rejected > 0 ? 1 : stepper.maxGrowth);
        return { ...attempt, corrections, rejected };
      }
      // A second miss shows that the error does not fall at the method's order, as after a jump.
      wanted = length * (rejected > 0 ? LEAST_SHRINK : Math.max(factor, LEAST_SHRINK));
    }
  }

  /** Call this when a drive jumps at the present time. */
  restart(): void {
    this.stepper.restart();
    this.#proposal = 0;
  }

  /** The state between two steps. Its arrays are views of the engine's memory, good until the next step. */
  save(): ControlState {
    const { vectors } = this.stepper.anderson.problem;
    const levels = this.stepper.levels.map(({ time, m }) => ({ time, values: vectors.view(m) }));
    return { proposal: this.#proposal, peakSpeed: this.#peakSpeed, levels };
  }

  /** Goes on from a saved state, to the same bits as the march that saved it. */
  restore({ proposal, peakSpeed, levels }: ControlState): void {
    this.stepper.restore(levels);
    this.#proposal = proposal;
    this.#peakSpeed = peakSpeed;
  }
}
