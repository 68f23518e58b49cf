import { cos, exp, sin } from "../../runtime/math.ts";
import type { CaseName } from "../types.ts";
import type { Benchmark, Separable } from "./benchmark.ts";

/** `wave(harmonic · k₀ x)` at x = 0 … n − 1, with k₀ = 2π/n. */
function sampled(wave: (angle: number) => number, harmonic: number, n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, x) => wave(harmonic * 2 * Math.PI * x / n));
}

/** exp(−rate · ν k₀² t). A vortex decays at the rate of its dimension. */
export function viscousDecay(rate: number, n: number, nu: number, time: number): number {
  const k0 = 2 * Math.PI / n;
  return exp(-rate * nu * k0 * k0 * time);
}

const tgv2d: Benchmark = {
  dimension: 2,
  walls: false,
  horizonPerMille: 150,
  maxIterations: 300,
  minIterations: 2,
  initial(n: number, speed: number): Separable[] {
    const [s, c, c2, one] = [sampled(sin, 1, n), sampled(cos, 1, n), sampled(cos, 2, n), sampled(cos, 0, n)];
    const pressure = -0.75 * speed * speed;
    return [
      [{ amplitude: pressure, factors: [c2, one] }, { amplitude: pressure, factors: [one, c2] }],
      [{ amplitude: -speed, factors: [c, s] }],
      [{ amplitude: speed, factors: [s, c] }],
    ];
  },
  analytic: true,
};

/** Its decay solves the Stokes equations only, so the distance from it grows with Re. */
const tgv3d: Benchmark = {
  dimension: 3,
  walls: false,
  horizonPerMille: 75,
  maxIterations: 300,
  minIterations: 1,
  initial(n: number, speed: number): Separable[] {
    const [s, c] = [sampled(sin, 1, n), sampled(cos, 1, n)];
    return [[], [{ amplitude: speed, factors: [s, c, c] }], [{ amplitude: -speed, factors: [c, s, c] }], []];
  },
  analytic: true,
};

const cavity: Benchmark = {
  dimension: 2,
  walls: true,
  horizonPerMille: 1500,
  maxIterations: 4000,
  minIterations: 1,
  initial: (): Separable[] => [[], [], []],
  analytic: false,
};

export const BENCHMARKS: Record<CaseName, Benchmark> = { tgv2d, tgv3d, cavity };
