/** The (d + 1) × (d + 1) solves at each wavevector, in closed form. docs/method/spectral.md derives them. */
import { COEFFICIENTS, COLUMN, MODE } from "../../solver/spectral/layout.ts";
import { Complex } from "./complex.ts";
import { add, block, broadcast, constant, div, load, mul, type Quad, range, sub, sum } from "./quad.ts";

/** One component of the wavevector. */
interface Wavenumber {
  k: Quad;
  cos: Quad;
  sin: Quad;
}

/** The correction (δp, δu) from the residual (r_p, r_u). */
type Solve = (axes: Wavenumber[], r: Complex[]) => Complex[];

const ONE = constant(1), THIRD = constant(1 / 3);

function coefficient(name: typeof COEFFICIENTS[number]): Quad {
  return broadcast(["coefficients", 8 * COEFFICIENTS.indexOf(name)]);
}

function dot(weights: Quad[], z: Complex[]): Complex {
  return Complex.sum(z.map((term, i) => term.scaled(weights[i])));
}

/** H⁻¹ r: the paper's block elimination (section 3.2), with c_s² = 1/3. */
function shadow(axes: Wavenumber[], [rp, ...ru]: Complex[]): Complex[] {
  const a = coefficient("a"), k = axes.map(({ k }) => k), k2 = sum(k.map((k) => mul(k, k)));
  const damping = add(a, mul(coefficient("nu"), k2)), overDamping = div(ONE, damping);
  const p = rp.scaled(damping).minus(dot(k, ru).timesI()).scaled(div(ONE, add(mul(a, damping), mul(THIRD, k2))));
  const gradient = p.timesI().scaled(THIRD);
  return [p, ...ru.map((r, i) => r.minus(gradient.scaled(k[i])).scaled(overDamping))];
}

/** (I − γ P Z E)⁻¹ r. The velocity block is diagonal plus rank one, which leaves 2 × 2 for q = i δp and σ = s·δu. */
function reduced(axes: Wavenumber[], [rp, ...ru]: Complex[]): Complex[] {
  const gamma = coefficient("gamma"), g = mul(gamma, THIRD), s = axes.map(({ sin }) => sin);
  const c = [0, 1, 2].map((i) => axes[i]?.cos ?? ONE); // D2Q9 is D3Q19 at k_z = 0.
  const t = s.map((_, i) => mul(THIRD, sum([ONE, ...c.filter((_, j) => j !== i)])));
  const pairs = add(mul(c[0], add(c[1], c[2])), mul(c[1], c[2]));
  const mass = add(THIRD, mul(constant(1 / 9), add(sum(c), pairs)));
  const overDiagonal = s.map((s, i) => div(ONE, sub(ONE, add(mul(mul(gamma, c[i]), t[i]), mul(mul(g, s), s)))));
  const gs = s.map((s) => mul(g, s)), e = s.map((s, i) => mul(s, overDiagonal[i])), te = t.map((t, i) => mul(t, e[i]));
  const gst = gs.map((gs, i) => mul(gs, t[i])),
    inner = (x: Quad[], y: Quad[]): Quad => sum(x.map((x, i) => mul(x, y[i])));

  // [m00 m01; γ m01 m11] (σ, q) = (b0, b1)
  const m00 = add(ONE, inner(gs, e)), m01 = inner(gs, te), m10 = mul(gamma, m01);
  const m11 = sub(ONE, mul(gamma, sub(mass, inner(gst, te))));
  const b0 = dot(e, ru), b1 = rp.timesI().plus(dot(te, ru).scaled(gamma));
  const overDeterminant = div(ONE, sub(mul(m00, m11), mul(m01, m10)));
  const sigma = b0.scaled(m11).minus(b1.scaled(m01)).scaled(overDeterminant);
  const q = b1.scaled(m00).minus(b0.scaled(m10)).scaled(overDeterminant);
  return [q.overI(), ...ru.map((r, i) => r.minus(dot([gst[i], gs[i]], [q, sigma])).scaled(overDiagonal[i]))];
}

/** A loop over the kept modes of the last axis, for one column of k_x and, in 3D, the k_y of `middle`. */
function overModes(name: string, dimension: number, solve: Solve): string {
  const across = (mode: string): Wavenumber => ({
    k: broadcast([mode, MODE.k]),
    cos: broadcast([mode, MODE.cos]),
    sin: broadcast([mode, MODE.sin]),
  });
  const x = { k: load(["column", COLUMN.k]), cos: load(["column", COLUMN.cos]), sin: load(["column", COLUMN.sin]) };
  const axes = dimension === 2 ? [x, across("mode")] : [x, across("middle"), across("mode")];
  const fields = range(dimension + 1), scale = coefficient("scale");
  const correction = solve(axes, fields.map((c) => Complex.load([`p${c}`, 0]).scaled(scale)));
  return `export function ${name}${dimension}d(
    lines: usize, step: usize, coefficients: usize, column: usize, middle: usize, mode: usize, end: usize
  ): void {
    for (; mode < end; mode += ${MODE.bytes}) {
      const p0 = lines + load<usize>(mode, ${MODE.position});
      ${fields.slice(1).map((c) => `const p${c} = p${c - 1} + step;`).join(" ")}
      ${block(correction.flatMap((z, c) => z.storeAt([`p${c}`, 0])))}
    }
  }`;
}

export const SYMBOLS: string[] = [2, 3].flatMap((dimension) => [
  overModes("solveShadow", dimension, shadow),
  overModes("solveReduced", dimension, reduced),
]);
