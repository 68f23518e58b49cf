// The nonlinear sweep of a user's flow in moment form, on the link table of any set of fluid sites.
//
// `populations` holds `slots` values a site, a multiple of 4 above q: the q post-collision populations, then padding,
// and last the site's pressure plus half of its source. `byAxis` holds four rows of `slots` values: c_x, c_y, c_z and
// w. `byDirection` holds (1, c_x, c_y, c_z) for each direction, which is the paper's P.
import { get } from "../arrays";
import { shareStart } from "../runtime";
import { add, ld, mad, mul, splat, st, sub } from "../simd";
import { isMirror, linkDirection, linkSite } from "../voxel/link";

/** c·(x, y, z) for four directions. */
@inline function along(c: usize, rowBytes: usize, x: v128, y: v128, z: v128): v128 {
  return mad(ld(c), x, mad(ld(c + rowBytes), y, mul(ld(c + 2 * rowBytes), z)));
}

/**
 * populations ← f_eq(m) + Φ(m, s) / 2 (paper, section 2.2.3), with the source s = force + h − a m.
 *
 * With v = u + s, that is w [p + s₀/2 + 3/2 c·(u + v) + 9/2 (c·u)(c·v) − 3/2 u·v]. `sound` is 1, or 0 to leave the
 * source out of the pressure row. `inertia` is 1, or 0 to leave out the quadratic terms.
 */
@wide export function flowCollide(
  part: i32, parts: i32, populations: usize, m: usize, h: usize, count: i32, byAxis: usize, slots: i32,
  a: f64, sound: f64, inertia: f64, forceX: f64, forceY: f64, forceZ: f64,
): void {
  const rowBytes = <usize>slots << 3, linear = splat(1.5), quadratic = splat(4.5 * inertia);
  for (let site = shareStart(count, part, parts), end = shareStart(count, part + 1, parts); site < end; site++) {
    const here = m + (<usize>site << 5), past = h + (<usize>site << 5), g = populations + <usize>site * rowBytes;
    const p = get(here, 0) + 0.5 * sound * (get(past, 0) - a * get(here, 0));
    const ux = get(here, 1), uy = get(here, 2), uz = get(here, 3);
    const vx = ux + (forceX + get(past, 1) - a * ux);
    const vy = uy + (forceY + get(past, 2) - a * uy);
    const vz = uz + (forceZ + get(past, 3) - a * uz);
    const isotropic = splat(p - 1.5 * inertia * (ux * vx + uy * vy + uz * vz));
    const uX = splat(ux), uY = splat(uy), uZ = splat(uz), vX = splat(vx), vY = splat(vy), vZ = splat(vz);
    for (let k: usize = 0; k < rowBytes; k += 32) {
      const cu = along(byAxis + k, rowBytes, uX, uY, uZ), cv = along(byAxis + k, rowBytes, vX, vY, vZ);
      const weight = ld(byAxis + k + 3 * rowBytes);
      st(g + k, mul(weight, add(isotropic, mad(linear, add(cu, cv), mul(quadratic, mul(cu, cv))))));
    }
    store<f64>(g + rowBytes - 8, p);
  }
}

/**
 * The population that `link` brings, without the face's own term.
 *
 * A mirror link brings −g + 2 w Q, where Q is the quadratic part of g / w. That equals g of the opposite direction,
 * less 2 w p.
 */
@inline function incoming(populations: usize, link: i32, byAxis: usize, slots: i32, opposite: usize): f64 {
  const g = populations + <usize>linkSite(link) * (<usize>slots << 3), k = <i32>linkDirection(link);
  if (!isMirror(link)) return get(g, k);
  return get(g, load<u8>(opposite + <usize>k)) - 2 * get(byAxis, 3 * slots + k) * get(g, slots - 1);
}

/** The population that the link stored at `link` brings, for the host's sums over faces. */
export function flowIncoming(populations: usize, link: usize, byAxis: usize, slots: i32, opposite: usize): f64 {
  return incoming(populations, load<i32>(link), byAxis, slots, opposite);
}

/**
 * out ← R(B S populations + b) − m (paper, section 2.2.2). `fromFaces` holds P b.
 *
 * `rows` holds three vectors of four values: the weight of h, half of the force, and 1 / (1 + a/2).
 */
@wide export function flowResidual(
  part: i32, parts: i32, out: usize, m: usize, h: usize, fromFaces: usize, populations: usize, links: usize, count: i32,
  q: i32, byAxis: usize, byDirection: usize, slots: i32, opposite: usize, rows: usize,
): void {
  for (let site = shareStart(count, part, parts), end = shareStart(count, part + 1, parts); site < end; site++) {
    const i = <usize>site << 5, own = links + <usize>site * (<usize>(q - 1) << 2) - 4;
    const resting = get(populations + <usize>site * (<usize>slots << 3), 0);
    let moments = mad(splat(resting), ld(byDirection), ld(fromFaces + i));
    // Two directions at a time halve the chain of additions. q is odd.
    for (let k: usize = 1; k < <usize>q; k += 2) {
      const first = incoming(populations, load<i32>(own + (k << 2)), byAxis, slots, opposite);
      const second = incoming(populations, load<i32>(own + (k << 2), 4), byAxis, slots, opposite);
      const column = byDirection + (k << 5);
      moments = add(moments, mad(splat(first), ld(column), mul(splat(second), ld(column + 32))));
    }
    const halfHistory = mad(ld(rows), ld(h + i), ld(rows + 32));
    st(out + i, sub(mul(add(moments, halfHistory), ld(rows + 64)), ld(m + i)));
  }
}
