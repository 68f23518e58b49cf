import assert from "node:assert/strict";
import fc from "fast-check";
import { Residual } from "../../solver/navier-stokes/residual.ts";
import { domainOf, momentsAt, randomVector, singlesAt, sitesOf } from "../domain/domains.ts";
import { END_NORMAL, geometryOf, linkOf, recipes } from "../domain/geometries.ts";
import { stripResidual } from "../domain/strips.ts";
import { assertClose, dot, seeded } from "../helpers.ts";

/** The paper's f_eq + Φ/2 for direction c, as its linear and its quadratic part. */
function collided(c, w, [p, ...u], [s0, ...s]) {
  const cu = dot(c, u), cs = dot(c, s);
  return [
    w * (p + 3 * cu + (s0 + 3 * cs) / 2),
    w * (4.5 * cu * cu - 1.5 * dot(u, u) + (9 * cu * cs - 3 * dot(u, s)) / 2),
  ];
}

/** The paper's residual at one voxel times 1 + a/2, given the links that arrive there. Every opening is at zero. */
function naiveResidual({ velocities, weights }, voxel, links, m, h, terms, strips) {
  const { pressureReaction, momentumReaction: a, force, inertia } = terms, rate = [pressureReaction, a, a, a];
  const history = (v) => h(v).map((x, i) => i > 0 ? x + force[i - 1] : pressureReaction ? x : 0);
  const sourceAt = (v) => history(v).map((x, i) => x - rate[i] * m(v)[i]), moments = strips(voxel, m, sourceAt);
  links.forEach(({ from, left, sign, fraction, kind }, k) => {
    const c = velocities[k], w = weights[k], source = sourceAt(from);
    // Past Mach 0.5, all of the source but the force fades from the quadratic part.
    const u = m(from).slice(1), kept = Math.min(1, (0.25 / (3 * inertia ** 2 * dot(u, u))) ** 2);
    const faded = source.map((x, i) => i === 0 ? x : force[i - 1] + kept * (x - force[i - 1]));
    const [linear] = collided(left, w, m(from), source), [, quadratic] = collided(left, w, m(from), faded);
    // A wall at the fraction q has the ghost velocity u (1 − 1/q), where bounce-back has −u. It moves no mass.
    const f = sign * linear + inertia * quadratic, drag = 3 * w * (1 / fraction - 2) * dot(c, m(voxel).slice(1));
    moments[0] += f;
    c.forEach((x, axis) => moments[1 + axis] += x * (f - drag));
    if (kind !== "off-grid pressure") return;
    // The velocity along such an opening is held as by a wall at q = 0.02.
    const along = c.map((x, axis) => x - dot(c, END_NORMAL) * END_NORMAL[axis]);
    along.forEach((x, axis) => moments[1 + axis] -= 3 * w / 0.02 * x * dot(along, m(voxel).slice(1)));
  });
  return moments.map((sum, i) => sum + history(voxel)[i] / 2 - (1 + rate[i] / 2) * m(voxel)[i]);
}

Deno.test("the residual is the paper's, with every kind of link, on one part and on many", () => {
  const kinds = new Set(), partCounts = new Set();
  const flags = fc.record({ compressible: fc.boolean(), inertia: fc.boolean(), hasHistory: fc.boolean() });
  const property = fc.property(recipes, flags, (recipe, { compressible, inertia, hasHistory }) => {
    const geometry = geometryOf(recipe), domain = domainOf(geometry, recipe.memories), random = seeded(recipe.seed);
    const { lattice } = domain, sites = new Map(sitesOf(domain).map((site) => [`${site.voxel}`, site]));
    const [m, history] = [0, 1].map(() => randomVector(domain, random)), a = 1 + random();
    const terms = {
      force: [0, 1, 2].map((axis) => axis < lattice.dimension ? random() : 0),
      momentumReaction: a,
      pressureReaction: compressible ? a : 0,
      history: hasHistory ? history : undefined,
      inertia: inertia ? 1 + random() : 0,
    };
    const residual = new Residual(domain), [out, singles] = [32, 16].map((bytes) => domain.sites.createVector(bytes));
    const { norm } = residual.evaluate(out, m, terms);
    residual.evaluate(singles, m, terms, 1e3);

    const at = (vector) => (voxel) => vector ? [...momentsAt(sites.get(`${voxel}`), vector)] : [0, 0, 0, 0];
    const strips = stripResidual(domain);
    let squares = 0;
    for (const site of sites.values()) {
      const { voxel } = site, rest = { from: voxel, left: [0, 0, 0], sign: 1, fraction: 0.5 };
      const links = lattice.velocities.map((c, k) => k === 0 ? rest : linkOf(geometry, voxel, c));
      // The drag is kept in f32.
      const nearness = ({ fraction, kind }) => kind === "off-grid pressure" ? 50 : fraction === 0.5 ? 0 : 1 / fraction;
      const allowed = 1e-12 + 3e-7 * Math.max(...links.map(nearness));
      naiveResidual(lattice, voxel, links, at(m), at(terms.history), terms, strips).forEach((value, i) => {
        const found = momentsAt(site, out)[i];
        assertClose(found, value, allowed, `moment ${i} of voxel ${voxel}`);
        assertClose(singlesAt(site, singles)[i], 1e3 * found, 1e-4 * Math.abs(found) + 1e-9, "the same in f32");
        squares += found * found / (i === 0 ? 3 : 1);
      });
      for (const { kind } of links.slice(1)) kinds.add(kind);
    }
    assertClose(norm, Math.sqrt(squares), 1e-12 * norm, "the norm");
    partCounts.add(domain.parts.length);
  });
  fc.assert(property, { seed: 6, numRuns: 120 });

  const walls = ["wall", "wall between fluids", "wall at an edge", "wall in a face", "rim"];
  const others = [
    "stream",
    "periodic",
    "pressure",
    "symmetry",
    "inflow",
    "edge",
    "off-grid pressure",
    "off-grid inflow",
  ];
  assert.deepEqual(kinds, new Set([...walls, ...walls.map((kind) => `true ${kind}`), ...others]));
  assert.ok(
    [1, 2, 4, 8].every((count) => partCounts.has(count)),
    `only domains of ${[...partCounts]} parts were tried`,
  );
});

Deno.test("with true walls, the Stokes operator is symmetric and conserves mass", () => {
  const property = fc.property(recipes, (recipe) => {
    const closed = recipe.axes.map(({ size, ends }) => ({
      size,
      ends: ends.map((end) => end === "periodic" ? end : "wall"),
    }));
    const geometry = geometryOf({ ...recipe, axes: closed, trueWalls: true }), random = seeded(recipe.seed);
    for (const opening of geometry.openings) opening.holdsPressure = false;
    const domain = domainOf(geometry, recipe.memories), sites = sitesOf(domain), residual = new Residual(domain);
    const terms = { force: [0, 0, 0], momentumReaction: 0, pressureReaction: 0, inertia: 0 };
    const [first, second] = [0, 1].map(() => {
      const m = randomVector(domain, random), out = domain.sites.createVector(32);
      residual.evaluate(out, m, terms);
      return [m, out].map((vector) => sites.flatMap((site) => [...momentsAt(site, vector)]));
    });
    const product = (m, r) => dot(m.map((x, i) => i % 4 === 0 ? -x / 3 : x), r), allowed = 1e-12 * sites.length;
    assertClose(product(first[0], second[1]), product(second[0], first[1]), allowed, "the symmetry");
    assertClose(first[1].reduce((sum, r, i) => i % 4 === 0 ? sum + r : sum, 0), 0, allowed, "the mass");
  });
  fc.assert(property, { seed: 8, numRuns: 40 });
});
