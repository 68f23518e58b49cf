import { leastSquares } from "./least-squares.ts";
import type { Vector } from "./space.ts";
import { Pass, type Term } from "./pass.ts";
import type { SolveFailure, Stage, StageProblem } from "./stage.ts";

/** The most differences kept. Each takes two vectors, allocated when first needed. */
export const DEPTH = 8;

/** A correction this many times the smallest before it, or a speed above this, means that the iteration has run away. */
const RUNAWAY_GROWTH = 1e4;

export interface Tolerance {
  /** The solve ends with a correction whose RMS velocity is at most this share of the speed. */
  tol: number;
  /** The speed is the iterate's RMS velocity, or this if it is larger. */
  speedFloor: number;
  maxIterations: number;
  /** Default: 1. */
  minIterations?: number;
}

export interface Solve {
  /** Null if the solve converged. */
  failure: SolveFailure | null;
  /** Each iteration's RMS velocity correction over the speed. All are finite. */
  corrections: number[];
  /** The RMS velocity of the solution. */
  speed: number;
}

export interface AndersonOptions {
  /** A solve keeps one difference at most until it has taken this many iterations. Default: 0. */
  shallowIterations?: number;
  /** Asked before each iteration. If it says yes, the solve fails with "work-budget". */
  overBudget?: () => boolean;
  /** Whether every solve comes with a `BorrowedVector`, so that no vector is set aside. Default: false. */
  borrows?: boolean;
}

/** A vector in use that may take a solve's first correction. A march of one iteration a step then needs no other. */
export interface BorrowedVector {
  /** The stage's h or the iterate m. The problem must be able to write its correction over either. */
  vector: Vector;
  /** A vector that still holds the guess after that. */
  guess: Vector;
  /** If the solve goes on: puts the first correction in `f`, and mends the stage. */
  giveBack(f: Vector): void;
}

/** The change from one iteration to the next in the correction f and in the image g = m + f. */
interface Difference {
  df: Vector;
  dg: Vector;
  /** The products of `df` with that of each newer difference, newest first, and last with itself. */
  products: number[];
}

/** Anderson acceleration of m ← m + f(m), where f is a problem's correction. */
export class Anderson {
  readonly problem: StageProblem;
  readonly pass: Pass;
  readonly #shallowIterations: number;
  readonly #overBudget: () => boolean;
  readonly #spare: Vector[];
  /** Newest first. */
  #history: Difference[] = [];

  constructor(problem: StageProblem, options: AndersonOptions = {}) {
    const { shallowIterations = 0, overBudget = (): boolean => false, borrows } = options;
    this.problem = problem;
    this.pass = new Pass(problem.space);
    this.#shallowIterations = shallowIterations;
    this.#overBudget = overBudget;
    this.#spare = borrows ? [] : [problem.space.create()];
  }

  /** Improves the guess `m` in place until it solves the stage. The offered vector is borrowed only if no vector is spare. */
  solve(m: Vector, stage: Stage, tolerance: Tolerance, offer?: BorrowedVector): Solve {
    const { tol, speedFloor, maxIterations, minIterations = 1 } = tolerance;
    let borrowed = this.#spare.length === 0 ? offer : undefined;
    const { pass } = this, corrections: number[] = [];
    let previous: Vector | undefined, mixing: Vector | undefined;
    let failure: SolveFailure | null = null, speed = 0, smallest = Infinity;
    for (;;) {
      if (this.#overBudget()) failure = "work-budget";
      else if (corrections.length >= maxIterations) failure = "iteration-cap";
      if (failure) break;
      if (borrowed && corrections.length > 0) {
        borrowed.giveBack(previous = this.#take());
        borrowed = undefined;
      }

      const f = borrowed?.vector ?? this.#take(), from = borrowed?.guess ?? m;
      this.problem.correction(f, m, stage, tol * speedFloor);
      if (previous !== undefined) this.#record(f, previous, mixing);
      mixing = this.#mix(f, corrections.length + 1 < this.#shallowIterations ? 1 : DEPTH);
      if (!borrowed) previous = f;
      const update: Term[] = mixing === undefined ? [[1, from], [1, f]] : [[1, m], [1, f], [1, mixing]];
      // Combining first is faster, as it fetches its vectors side by side.
      if (f === m) pass.velocitySquares(f).combine(m, update);
      else pass.combine(m, update).velocitySquares(f);
      const [change, squares] = pass.velocitySquares(m).run();

      const size = pass.rms(change);
      speed = pass.rms(squares);
      if (!(size <= RUNAWAY_GROWTH * Math.max(smallest, tol * speed) && speed < RUNAWAY_GROWTH)) {
        failure = "diverged";
        break;
      }
      smallest = Math.min(smallest, size);
      corrections.push(size === 0 ? 0 : size / Math.max(speed, speedFloor, Number.EPSILON * size));
      if (corrections.at(-1)! <= tol && corrections.length >= minIterations) break;
    }
    for (const vector of [previous, mixing]) if (vector !== undefined) this.#spare.push(vector);
    this.#keep(0);
    return { failure, corrections, speed };
  }

  #take(): Vector {
    return this.#spare.pop() ?? this.problem.space.create();
  }

  /** Frees all but the newest differences. The next vector taken is then a `df`, which no mixing term reads. */
  #keep(count: number): void {
    for (const { df, dg } of this.#history.splice(count)) this.#spare.push(dg, df);
  }

  /** Queues the newest difference, over the previous correction and the previous mixing term. */
  #record(f: Vector, previous: Vector, mixing: Vector | undefined): void {
    const df = previous, dg = mixing ?? this.#take();
    this.pass.combine(df, [[1, f], [-1, previous]]);
    this.pass.combine(dg, mixing === undefined ? [[1, f]] : [[1, f], [1, mixing]]);
    this.#history.unshift({ df, dg, products: [] });
  }

  /**
   * Queues the mixing term −ΔG c, where c minimises |f − ΔF c|, and returns where it will be. It leaves room for the next
   * difference in a history of `depth`, so that the term can take the place of the oldest.
   */
  #mix(f: Vector, depth: number): Vector | undefined {
    const { pass } = this, history = [...this.#history];
    if (history.length === 0) return undefined;
    for (const { df } of history) pass.dot(df, f).dot(df, history[0].df);
    const sums = pass.run();
    history.forEach(({ products }, i) => products.unshift(sums[2 * i + 1]));
    const coefficients = leastSquares(history.map(({ products }) => products), history.map((_, i) => sums[2 * i]));
    this.#keep(depth - 1);
    if (coefficients.every((c) => c === 0)) return undefined;
    const mixing = this.#take();
    pass.combine(mixing, history.map(({ dg }, i): Term => [-coefficients[i], dg]));
    return mixing;
  }
}
