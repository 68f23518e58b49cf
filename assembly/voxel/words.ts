// Arrays of 32-bit words, by index.

@inline export function intAt(array: usize, i: i32): i32 { return load<i32>(array + (<usize>i << 2)); }
@inline export function pointerAt(array: usize, i: i32): usize { return load<usize>(array + (<usize>i << 2)); }
@inline export function setInt(array: usize, i: i32, value: i32): void { store<i32>(array + (<usize>i << 2), value); }
@inline export function setPointer(array: usize, i: i32, value: usize): void {
  store<usize>(array + (<usize>i << 2), value);
}

/** Turns the counts in array[1 … count] into starts, array[0] being 0, and returns their total. */
export function voxelStarts(array: usize, count: i32): i32 {
  for (let i = 1; i <= count; i++) setInt(array, i, intAt(array, i) + intAt(array, i - 1));
  return intAt(array, count);
}
