// Arrays of f64 and of 32-bit words, by index.

@inline export function at(array: usize, i: i32): usize { return array + (<usize>i << 3); }
@inline export function get(array: usize, i: i32): f64 { return load<f64>(at(array, i)); }
@inline export function put(array: usize, i: i32, value: f64): void { store<f64>(at(array, i), value); }

@inline export function intAt(array: usize, i: i32): i32 { return load<i32>(array + (<usize>i << 2)); }
@inline export function pointerAt(array: usize, i: i32): usize { return load<usize>(array + (<usize>i << 2)); }
@inline export function setInt(array: usize, i: i32, value: i32): void { store<i32>(array + (<usize>i << 2), value); }
@inline export function setPointer(array: usize, i: i32, value: usize): void {
  store<usize>(array + (<usize>i << 2), value);
}
