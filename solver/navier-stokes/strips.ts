/** The host's side of the strips along true walls, which solver/domain/strip.ts derives. */
import type { Domain } from "../domain/domain.ts";
import { stepOf } from "../domain/lattice-tables.ts";
import { cellsOf, kindsOf } from "../domain/lookup.ts";
import type { Piece } from "../domain/piece.ts";
import { STRIP_VALUES } from "../domain/strip.ts";
import type { Lattice } from "../lattice.ts";
import type { Populations } from "./populations.ts";

/** Collective. Gives each piece the matrices B of its ghosts, which have no kinds. */
export function shareStrips({ sites, kinds }: Domain): void {
  const { workspace, pieces } = sites;
  const tables = pieces.map((piece) => {
    const { engine, nodes, count } = piece, length = STRIP_VALUES * (nodes - count);
    piece.set({ ghostStrips: engine.reserve(4 * length) });
    return engine.f32(piece.get("ghostStrips"), length);
  });
  workspace.temporarily(() => {
    const vector = sites.createVector(16);
    const columns = pieces.map((piece) => piece.engine.f32(piece.start(vector, 16), 4 * piece.nodes));
    for (let first = 0; first < STRIP_VALUES; first += 4) {
      pieces.forEach((piece, i) =>
        kindsOf(piece).forEach((kind, site) => {
          const strip = kinds[piece.memory].strip(kind);
          for (let j = 0; strip && j < 4; j++) columns[i][4 * site + j] = strip[first + j];
        })
      );
      sites.exchange(vector, 16);
      pieces.forEach(({ nodes, count }, i) => {
        for (let node = count; node < nodes; node++) {
          for (let j = 0; j < 4; j++) tables[i][STRIP_VALUES * (node - count) + first + j] = columns[i][4 * node + j];
        }
      });
    }
  });
}

function fluxAlong({ velocities, weights }: Lattice, strip: Float32Array, k: number, axis: number): number {
  const c = velocities[k], i = 4 * axis;
  return weights[k] * (strip[i] - 3 * (c[0] * strip[i + 1] + c[1] * strip[i + 2] + c[2] * strip[i + 3]));
}

/** The flux of a site's strip along link k, which leads away along −c, for a unit velocity along each axis. */
export function stripFlux({ kinds, lattice }: Domain, piece: Piece, site: number, k: number): number[] {
  const strip = kinds[piece.memory].strip(kindsOf(piece)[site]);
  return [0, 1, 2].map((axis) => strip ? fluxAlong(lattice, strip, k, axis) : 0);
}

/** What a site's strip sends along link k in the flow whose moments, in this piece, are given. */
export function stripFlow(domain: Domain, piece: Piece, site: number, k: number, moments: Float64Array): number {
  return stripFlux(domain, piece, site, k).reduce((sum, flux, axis) => sum + flux * moments[4 * site + 1 + axis], 0);
}

/**
 * A function that gives the force that drives a site's strip, as in assembly/navier-stokes/strip.ts. `nodes` is the
 * piece's node table. Across an opening or a mirror, the pressure is taken to go straight on.
 */
export function stripForces(
  { kinds, lattice }: Domain,
  piece: Piece,
  populations: Populations,
  nodes: Int32Array,
): (site: number) => number[] {
  const { q, velocities, opposite } = lattice, records = kinds[piece.memory], steps = velocities.map(stepOf);
  const kindOf = kindsOf(piece), cells = cellsOf(piece), { m } = populations;
  return (site) => {
    const kind = kindOf[site], strip = records.strip(kind);
    if (!strip) return [0, 0, 0];
    const walls = records.walls(kind), blocked = records.blocked(kind), here = populations.at(site);
    let x = 0, y = 0, z = 0;
    for (let k = 1; k < q; k++) {
      const back = opposite[k], isBlocked = blocked >> k & 1;
      if (walls >> k & 1 || isBlocked & blocked >> back) continue;
      const rise = m[4 * (nodes[cells[site] - steps[isBlocked ? back : k]] - 1)] - m[4 * site];
      const imbalance = here.sourceAlong(back) - (isBlocked ? -rise : rise) / 3;
      x += imbalance * fluxAlong(lattice, strip, k, 0);
      y += imbalance * fluxAlong(lattice, strip, k, 1);
      z += imbalance * fluxAlong(lattice, strip, k, 2);
    }
    return [x, y, z];
  };
}
