/** Fourier filters the slow, plain way. A complex number is [re, im]. */
import { seeded } from "../../helpers.ts";

export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const cis = (angle) => [Math.cos(angle), Math.sin(angle)];
export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** The DFT of a dense field along every axis, by its definition. */
function dft(values, dimension, n, sign) {
  const roots = range(n).map((j) => cis(sign * 2 * Math.PI * j / n));
  for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= n) {
    values = values.map((_, i, old) => {
      const k = Math.floor(i / stride) % n;
      let re = 0, im = 0;
      for (let j = 0; j < n; j++) {
        const z = old[i + (j - k) * stride], w = roots[j * k % n];
        re += z[0] * w[0] - z[1] * w[1], im += z[0] * w[1] + z[1] * w[0];
      }
      return [re, im];
    });
  }
  return values;
}

/** The solution of matrix · x = b. */
function solveDense(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  for (const k of range(b.length)) {
    rows.push(...rows.splice(k).sort((p, q) => Math.hypot(...q[k]) - Math.hypot(...p[k])));
    const [re, im] = rows[k][k], size = re * re + im * im;
    rows[k] = rows[k].map((z) => times(z, [re / size, -im / size]));
    for (const [i, row] of rows.entries()) {
      if (i !== k) rows[i] = row.map((z, j) => plus(z, times(times([-1, 0], row[k]), rows[k][j])));
    }
  }
  return rows.map((row) => row.at(-1));
}

/** F⁻¹ χ symbol(k)⁻¹ F field, in the grid's layout. */
export function naiveFilter(grid, field, components, masked, symbol) {
  const { dimension, n, sites } = grid;
  const at = (c, site) => grid.index(components, c, site % n, Math.floor(site / n));
  const spectra = range(components).map((c) => dft(range(sites).map((i) => [field[at(c, i)], 0]), dimension, n, -1));
  const solved = range(sites).map((i) => {
    const j = range(dimension).map((axis) => Math.floor(i / n ** axis) % n).map((j) => 2 * j <= n ? j : j - n);
    if (masked && j.some((j) => 4 * Math.abs(j) > n)) return spectra.map(() => [0, 0]);
    return solveDense(symbol(j.map((j) => 2 * Math.PI * j / n)), spectra.map((spectrum) => spectrum[i]));
  });
  const out = new Float64Array(field.length);
  for (const c of range(components)) {
    dft(solved.map((mode) => mode[c]), dimension, n, 1).forEach(([re], i) => out[at(c, i)] = re / sites);
  }
  return out;
}

/** A new field of seeded values, with zero pads. */
export function randomField(grid, vectors, seed) {
  const field = vectors.create(), random = seeded(seed);
  vectors.view(field).forEach((_, i, values) => values[i] = i % grid.pitch < grid.n ? random() : 0);
  return field;
}
