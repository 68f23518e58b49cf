// A node's row of the operator. Columns are relative to the node, so a run of like nodes shares one stencil.
import { pointerAt, setPointer } from "../arrays";

/** An entry is the distance in bytes from its node to its column's in a vector, then the address of its block. */
export const ENTRY_BYTES: usize = 8;

/** The entries of L follow this header, and then those of U. */
@unmanaged export class Stencil {
  /** The length of the run. No node of it is coupled to the next. */
  nodes: i32;
  diagonal: usize;
  upper: usize;
  end: usize;

  @inline get lower(): usize { return changetype<usize>(this) + offsetof<Stencil>(); }
}

@inline export function stencilOf(stencils: usize, node: i32): Stencil {
  return changetype<Stencil>(pointerAt(stencils, node));
}
@inline export function columnOf(entry: usize, node: i32): i32 { return node + (load<i32>(entry) >> 4); }
@inline export function blockOf(entry: usize): usize { return load<usize>(entry, 4); }

/** Adds `node` to the run of the node before it. */
@inline export function extendRun(stencils: usize, node: i32): void {
  stencilOf(stencils, node - 1).nodes++;
  setPointer(stencils, node, pointerAt(stencils, node - 1));
}
