/** The steady state of a flow. */
import type { Anderson } from "../fast/anderson.ts";
import type { Stage } from "../fast/problem.ts";
import type { Pointer } from "../runtime/engine.ts";
import type { FailureCause } from "../types.ts";
import { NOISE } from "./equation.ts";

/** With strong convection the error is many times the last correction, so the tolerance is this share of the accuracy. */
const TOLERANCE_SHARE = 0.03;
const LEAST_TOLERANCE = 1e-12;
const MAX_ITERATIONS = 1000;

export function steadyTolerance(accuracy: number): number {
  return Math.max(TOLERANCE_SHARE * accuracy, LEAST_TOLERANCE);
}

/** Improves `m` until it solves `stage`, which has a = 0 and h = 0. */
export function solveSteady(anderson: Anderson, m: Pointer, stage: Stage, accuracy: number): FailureCause | null {
  const tol = steadyTolerance(accuracy);
  return anderson.solve(m, stage, { tol, speedFloor: NOISE / tol, maxIterations: MAX_ITERATIONS }).failure;
}
