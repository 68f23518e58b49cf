/** The velocity sets, in the paper's order (its appendix A). The squared speed of sound is 1/3. */

export type Dimension = 2 | 3;

export interface Lattice {
  dimension: Dimension;
  /** The number of directions. */
  q: number;
  /** `velocities[k]` is c_k, with a third component of 0 in 2D. */
  velocities: readonly (readonly [number, number, number])[];
  weights: readonly number[];
  /** `opposite[k]` is the direction of −c_k. */
  opposite: readonly number[];
}

/** The operating point, where ω⁺ = ω⁻ = 1. */
export const OPERATING_NU: number = 1 / 6;
export const OPERATING_MAGIC: number = 1 / 4;

function lattice(dimension: Dimension, weightBySpeed: number[], cx: number[], cy: number[], cz: number[]): Lattice {
  const velocities = cx.map((x, k) => [x, cy[k], cz[k] ?? 0] as const);
  return {
    dimension,
    q: cx.length,
    velocities,
    weights: velocities.map(([x, y, z]) => weightBySpeed[x * x + y * y + z * z]),
    opposite: velocities.map((c) => velocities.findIndex((other) => other.every((value, i) => value === -c[i]))),
  };
}

export const D2Q9: Lattice = lattice(
  2,
  [4 / 9, 1 / 9, 1 / 36],
  [0, 1, 0, -1, 0, 1, -1, -1, 1],
  [0, 0, 1, 0, -1, 1, 1, -1, -1],
  [],
);

export const D3Q19: Lattice = lattice(
  3,
  [1 / 3, 1 / 18, 1 / 36],
  [0, 1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1, 0, 0, 0, 0],
  [0, 0, 0, 1, -1, 0, 0, 1, -1, -1, 1, 0, 0, 0, 0, 1, -1, 1, -1],
  [0, 0, 0, 0, 0, 1, -1, 0, 0, 0, 0, 1, -1, -1, 1, 1, -1, -1, 1],
);

export function latticeOf(dimension: Dimension): Lattice {
  return dimension === 2 ? D2Q9 : D3Q19;
}

/** The TRT relaxation rates of the even and odd parts. */
export interface Relaxation {
  even: number;
  odd: number;
}

/** ω⁺ and ω⁻ for viscosity ν and magic parameter Λ (paper, section 2.2.3). */
export function relaxation(nu: number, magic: number): Relaxation {
  return { even: 1 / (0.5 + 3 * nu), odd: 1 / (0.5 + magic / (3 * nu)) };
}

/** Whether ω⁺ = ω⁻ = 1, so that the moments alone fix the state after collision. */
export function isOperatingPoint({ nu, magic }: { nu: number; magic: number }): boolean {
  const { even, odd } = relaxation(nu, magic);
  return even === 1 && odd === 1;
}
