/**
 * The solver of a march's stages: Anderson acceleration, started from the span of earlier solutions.
 *
 * A slow flow stays close to a few shapes. The combination of the guess and the last solutions that has the least
 * residual is then near the answer, and often so near that no cycle is needed.
 */
import type { Handle } from "../runtime/workspace.ts";
import { Anderson, type Solve, type Tolerance } from "../stepping/anderson.ts";
import { leastSquares } from "../stepping/least-squares.ts";
import type { Term } from "../stepping/pass.ts";
import type { VectorSpace } from "../stepping/space.ts";
import type { Stage } from "../stepping/stage.ts";
import type { FlowEquation, Load } from "./equation.ts";
import type { Inverse, Preconditioner } from "./preconditioner.ts";

export const KEPT_SOLUTIONS = 5;

/** Solutions differ little, so a column counts down to what f64 can tell of its products. */
const INDEPENDENT = 1e-13;
/** The combination replaces the guess only if it cuts the residual to this share. */
const WORTHWHILE = 0.5;
/** A start needs no cycle if the largest correction that its residual could mean is this share of the tolerance. */
const TRUSTED_SHARE = 0.5;

/** What the solver has learnt, beside the kept solutions themselves. */
export interface ProjectionState {
  solutions: number;
  /** The largest RMS velocity of a correction over the norm of its residual, and the least a that it has been seen at. */
  gain: number;
  gainReaction: number;
}

/** What the solve at hand works with. */
interface Task {
  load: Load;
  inverse: Inverse;
  /** The norm of each of its residuals so far. */
  norms: number[];
}

export class StageSolver extends Anderson {
  /** The multigrid cycles so far. */
  cycles = 0;
  /** Newest first. */
  solutions: Handle[] = [];
  readonly #equation: FlowEquation;
  readonly #preconditioner: Preconditioner;
  /** For each kept solution: the linear part of its residual, and the a at which that was taken. */
  readonly #images: Map<Handle, { image: Handle; a: number }> = new Map();
  #task!: Task;
  #work?: Handle[];
  #gain = 0;
  #gainReaction = Number.MAX_VALUE;

  constructor(equation: FlowEquation, preconditioner: Preconditioner, space: VectorSpace) {
    super({ space, incompressible: !equation.problem.compressible, correction: (out, m) => this.#correct(out, m) });
    this.#equation = equation;
    this.#preconditioner = preconditioner;
  }

  save(): ProjectionState {
    return { solutions: this.solutions.length, gain: this.#gain, gainReaction: this.#gainReaction };
  }

  /** Goes on from a saved state. The caller then fills `solutions`. */
  restore({ solutions, gain, gainReaction }: ProjectionState): void {
    while (this.solutions.length < solutions) this.#makeRoom();
    this.#gain = gain;
    this.#gainReaction = gainReaction;
  }

  override solve(m: Handle, stage: Stage, given: Tolerance): Solve {
    const load = this.#equation.loadAt(stage.time, stage.a, stage.h),
      isConvective = this.#preconditioner.isConvective(m, load.inertia);
    // Behind a resistance, an error in an outlet's pressure shows only faintly in a correction.
    const tolerance = load.resistances.some(Boolean) ? { ...given, tol: Math.max(given.tol / 100, 1e-12) } : given;
    if (!isConvective && this.solutions.length > 0) {
      const norm = this.#project(m, stage, load), speed = this.pass.speedOf(m);
      const allowed = TRUSTED_SHARE * tolerance.tol * Math.max(speed, tolerance.speedFloor);
      if (stage.a >= this.#gainReaction / 2 && this.#gain * norm <= allowed) {
        return { failure: null, corrections: [], speed };
      }
    }
    const { norms } = this.#task = {
      load,
      inverse: this.#preconditioner.inverse(load, isConvective ? m : undefined),
      norms: [] as number[],
    };
    const solve = super.solve(m, stage, tolerance);
    this.cycles += norms.length;
    if (solve.failure || isConvective) return solve;

    const scale = Math.max(solve.speed, tolerance.speedFloor);
    this.#gain = Math.max(
      this.#gain,
      ...solve.corrections.map((size, i) => norms[i] > 0 ? size * scale / norms[i] : 0),
    );
    this.#gainReaction = Math.min(this.#gainReaction, stage.a);
    this.pass.combine(this.#makeRoom(), [[1, m]]).run();
    return solve;
  }

  /** Solves a stage without convection, and learns nothing from it. */
  solveStokes(m: Handle, stage: Stage, tolerance: Tolerance): Solve {
    const load = { ...this.#equation.loadAt(stage.time, stage.a, stage.h), inertia: 0 };
    this.#task = { load, inverse: this.#preconditioner.inverse(load), norms: [] };
    return super.solve(m, stage, tolerance);
  }

  #correct(out: Handle, m: Handle): void {
    const { load, inverse, norms } = this.#task, { norm } = this.#equation.residual(out, m, load);
    norms.push(norm);
    inverse(out, out, norm);
  }

  /** The vector of the newest solution, which takes the place of the oldest. */
  #makeRoom(): Handle {
    const { space } = this.problem,
      solution = this.solutions.length < KEPT_SOLUTIONS ? space.create() : this.solutions.pop()!;
    this.solutions.unshift(solution);
    this.#images.set(solution, { image: this.#images.get(solution)?.image ?? space.create(), a: NaN });
    return solution;
  }

  /** Replaces the guess m by the best combination, if that is better, and returns the norm of its residual. */
  #project(m: Handle, stage: Stage, load: Load): number {
    const equation = this.#equation, pass = this.pass, { space } = this.problem;
    const [right, guessImage, trial] = this.#work ??= [space.create(), space.create(), space.create()];
    const undriven: Load = {
      ...load,
      force: [0, 0, 0],
      values: load.values.map(() => 0),
      history: undefined,
      inertia: 0,
    };
    const images = this.solutions.map((solution) => {
      const known = this.#images.get(solution)!;
      if (known.a !== stage.a) equation.residual(known.image, solution, undriven), known.a = stage.a;
      return known.image;
    });
    let { norm } = equation.residual(right, m, load);
    equation.residual(guessImage, m, undriven);
    const columns = [...images, guessImage];
    columns.forEach((column, i) => columns.slice(0, i + 1).forEach((other) => pass.dot(column, other)));
    const products = pass.run(), gram = columns.map((_, i) => products.splice(0, i + 1));
    // The images leave convection out, so a second round takes up what it changed. The guess itself is gone by then.
    for (const vectors of [[...this.solutions, m], this.solutions]) {
      for (const column of columns.slice(0, vectors.length)) pass.dot(column, right);
      const coefficients = leastSquares(gram, pass.run(), INDEPENDENT);
      pass.combine(trial, [[1, m], ...vectors.map((vector, i): Term => [-coefficients[i], vector])]).run();
      const reached = equation.residual(right, trial, load).norm;
      if (!(reached <= WORTHWHILE * norm)) break;
      pass.combine(m, [[1, trial]]).run();
      norm = reached;
    }
    return norm;
  }
}
