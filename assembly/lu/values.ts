// Access to arrays of f64 and of sites. A site has three unknowns, which lie together.

export const SITE_BYTES: usize = 24;

@inline export function at(array: usize, i: i32): usize { return array + (<usize>i << 3); }
@inline export function get(array: usize, i: i32): f64 { return load<f64>(at(array, i)); }
@inline export function put(array: usize, i: i32, value: f64): void { store<f64>(at(array, i), value); }
@inline export function indexAt(list: usize, i: i32): i32 { return load<i32>(list + (<usize>i << 2)); }
@inline export function siteAt(array: usize, site: i32): usize { return array + <usize>site * SITE_BYTES; }

/** to ← from, for the three values of one site. */
@inline export function copySite(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  store<f64>(to, load<f64>(from, 16), 16);
}

/** to ← to + from, for the three values of one site. */
@inline export function addSite(to: usize, from: usize): void {
  v128.store(to, f64x2.add(v128.load(to), v128.load(from)));
  store<f64>(to, load<f64>(to, 16) + load<f64>(from, 16), 16);
}

/** False for a pivot that is at most `tiny` in size, infinite or NaN. */
@inline export function isUsablePivot(pivot: f64, tiny: f64): bool {
  return abs(pivot) > tiny && abs(pivot) < Infinity;
}
