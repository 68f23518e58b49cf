// Arrays of 32-bit words, by index.

@inline export function intAt(array: usize, i: i32): i32 { return load<i32>(array + (<usize>i << 2)); }
@inline export function pointerAt(array: usize, i: i32): usize { return load<usize>(array + (<usize>i << 2)); }
@inline export function setInt(array: usize, i: i32, value: i32): void { store<i32>(array + (<usize>i << 2), value); }
@inline export function setPointer(array: usize, i: i32, value: usize): void { store<usize>(array + (<usize>i << 2), value); }

/** Turns the counts in array[1 … count] into starts: array[i] ← first + scale · (the counts up to i). Returns the last. */
export function voxelStarts(array: usize, count: i32, first: usize, scale: i32): usize {
  setPointer(array, 0, first);
  for (let i = 1; i <= count; i++) {
    first += <usize>intAt(array, i) * scale;
    setPointer(array, i, first);
  }
  return first;
}
