// The paper's sweep written out site by site and direction by direction, as the oracle of the kernels.
import { latticeOf } from "../../solver/lattice.ts";
import { dot } from "../helpers.ts";

export function momentsOf(dimension, f) {
  const { velocities } = latticeOf(dimension);
  const first = Array.from({ length: dimension }, (_, axis) => dot(f, velocities.map((c) => c[axis])));
  return [f.reduce((sum, value) => sum + value), ...first];
}

export function reconstruct(dimension, f, a, h) {
  return momentsOf(dimension, f).map((value, c) => (value + h[c] / 2) / (1 + a / 2));
}

export function equilibrium(dimension, [p, ...u]) {
  const { velocities, weights } = latticeOf(dimension);
  return velocities.map((c, k) => weights[k] * (p + 3 * dot(u, c) + 4.5 * dot(u, c) ** 2 - 1.5 * dot(u, u)));
}

function collide(dimension, f, a, h, { even, odd }) {
  const { velocities, weights, opposite } = latticeOf(dimension);
  const m = reconstruct(dimension, f, a, h), u = m.slice(1), [s0, ...s] = m.map((value, c) => h[c] - a * value);
  const source = velocities.map((c, k) => weights[k] * (s0 + 3 * (dot(s, c) - dot(u, s)) + 9 * dot(u, c) * dot(s, c)));
  const away = equilibrium(dimension, m).map((value, k) => f[k] - value);
  const part = (g, k, sign) => (g[k] + sign * g[opposite[k]]) / 2;
  return f.map((value, k) =>
    value - even * part(away, k, 1) - odd * part(away, k, -1) +
    (1 - even / 2) * part(source, k, 1) + (1 - odd / 2) * part(source, k, -1)
  );
}

function closeCavity(f, x, y, n, lid) {
  if (y === 0) f[2] = f[4], f[5] = f[7], f[6] = f[8];
  if (y === n - 1) f[4] = f[2], f[7] = f[5] - lid / 6, f[8] = f[6] + lid / 6;
  if (x === 0) f[1] = f[3], f[5] = f[7], f[8] = f[6];
  if (x === n - 1) f[3] = f[1], f[6] = f[8], f[7] = f[5];
}

/** T(f), with f and h as one array of components a site, x fastest. */
export function literalSweep(dimension, n, f, a, h, { relaxation, lidSpeed }) {
  const collided = f.map((site, i) => collide(dimension, site, a, h[i], relaxation));
  return f.map((_, i) => {
    const at = [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)];
    const streamed = latticeOf(dimension).velocities.map((c, k) => {
      const [x, y, z] = at.map((value, axis) => (value - c[axis] + n) % n);
      return collided[(z * n + y) * n + x][k];
    });
    if (lidSpeed !== null) closeCavity(streamed, at[0], at[1], n, lidSpeed);
    return streamed;
  });
}
