// The finest level's operator as the multigrid's coarsening sees it: aggregates, rows made on demand, and convection.
import { intAt, pointerAt, setInt } from "../arrays";
import { invertDiagonal } from "../multigrid/block";
import { galerkin } from "../multigrid/galerkin";
import { ENTRY_BYTES } from "../multigrid/row";
import { addUpwind, clearUpwind } from "../multigrid/upwind";
import { shareStart } from "../runtime";
import { joinTrees, numberTrees } from "./forest";
import { kindOf, termCancels, termFrom, termLink, termNegated, termSource } from "./kind";
import { cellX, cellY, cellZ, theLattice } from "./lattice";
import { claimPiece, isPiece, Piece } from "./piece";
import { cellArrayBytes, nodesByCell } from "./sites";
import { addressOf } from "./workspace";

/** Joins the linked sites in each block of 2 × 2 × 2 voxels. Sum 0 is the number of aggregates. */
export function sitesAggregate(thread: i32, threads: i32, level: i32): void {
  const lattice = theLattice();
  for (let piece: Piece; isPiece(piece = claimPiece(level, thread, threads));) {
    const parents = piece.parents, nodes = nodesByCell(piece, thread), count = piece.count;
    for (let site = 0; site < count; site++) {
      const cell = intAt(piece.cells, site), place = (~cellX(cell) & 1) | (~cellY(cell) & 1) << 1 | (~cellZ(cell) & 1) << 2;
      let root = site;
      setInt(parents, site, site);
      for (let links = lattice.withinBlock(place) & ~kindOf(piece, site).blocked; links; links &= links - 1) {
        const other = intAt(nodes, cell - lattice.direction(ctz(links)).step);
        if (other < count) root = joinTrees(parents, root, other);
      }
    }
    piece.setSum(0, numberTrees(parents, count));
  }
}

/** The rows of a piece. It lies in scratch memory just after the nodes by cell, and the last row made follows it. */
@unmanaged export class SiteRows {
  nodes: usize;
  end: usize;

  @inline cell(piece: Piece, site: i32): u64 {
    const cell = intAt(piece.cells, site);
    return <u64>(piece.originZ + cellZ(cell) - 1) << 42 | <u64>(piece.originY + cellY(cell) - 1) << 21 |
      <u64>(piece.originX + cellX(cell) - 1);
  }

  /** Returns the first entry of a site's row, and sets `end`. */
  @inline open(piece: Piece, site: i32): usize {
    const lattice = theLattice(), kind = kindOf(piece, site), first = changetype<usize>(this) + 16;
    const here = this.nodes + (<usize>intAt(piece.cells, site) << 2);
    let entry = first;
    for (let links = lattice.links & ~kind.blocked; links; links &= links - 1, entry += ENTRY_BYTES) {
      const k = ctz(links);
      store<i32>(entry, intAt(here, -lattice.direction(k).step) << 4);
      store<usize>(entry, lattice.block(k, k, 0), 4);
    }
    for (let i = 0; kind.hasTermsFromOthers && i < kind.termsFromOthers; i++) {
      const term = kind.term(i);
      if (termCancels(term)) continue;
      store<i32>(entry, intAt(here, -lattice.direction(termFrom(term)).step) << 4);
      store<usize>(entry, lattice.block(termLink(term), termSource(term), termNegated(term)), 4);
      entry += ENTRY_BYTES;
    }
    this.end = entry;
    return first;
  }
}

const SITE_ROWS_BYTES: usize = 256;

export function sitesGalerkin(thread: i32, threads: i32, level: i32): void {
  for (let piece: Piece; isPiece(piece = claimPiece(level, thread, threads));) {
    if (piece.next.firstDiagonal) continue;
    const nodes = nodesByCell(piece, thread), rows = changetype<SiteRows>(nodes + cellArrayBytes(piece));
    rows.nodes = nodes;
    galerkin<SiteRows>(piece, rows, changetype<usize>(rows) + SITE_ROWS_BYTES);
  }
}

/** Inverts the diagonal of every kind in the list `kinds`, which is a count and then the addresses. */
export function kindsInvert(thread: i32, threads: i32, kinds: i32, pressure: f32, momentum: f32, drag: f32): void {
  const list = addressOf(kinds), count = intAt(list, 0);
  for (let i = shareStart(count, thread, threads), end = shareStart(count, thread + 1, threads); i < end; i++) {
    const kind = pointerAt(list, i + 1);
    invertDiagonal(kind, kind, pressure, momentum, drag, 0);
  }
}

/**
 * Sets the first-order upwind convection by `scale` times the velocity of the f64 vector `flow`, here and on the next
 * level. What enters from a wall or an inlet brings no correction, and what enters by a mirror brings the site's own.
 */
export function sitesUpwind(thread: i32, threads: i32, level: i32, flow: i32, scale: f64): void {
  const lattice = theLattice();
  for (let piece: Piece; isPiece(piece = claimPiece(level, thread, threads));) {
    const moments = piece.vector(flow, 32), nodes = nodesByCell(piece, thread);
    clearUpwind(piece.next);
    for (let site = 0; site < piece.count; site++) {
      const kind = kindOf(piece, site), cell = intAt(piece.cells, site);
      let diagonal: f32 = 0;
      for (let side = 0; side < 6; side++) {
        const k = lattice.linkFrom(side), speed = <f32>(scale * load<f64>(moments + (<usize>site << 5) + 8 * (side >> 1), 8));
        const inflow = k == 0 ? <f32>0 : max<f32>(0, side & 1 ? -speed : speed), isPlain = !((kind.blocked >> k) & 1);
        store<f32>(piece.upwind + <usize>site * 24 + 4 * side, isPlain ? inflow : 0);
        if (inflow == 0 || (kind.pressures >> k) & 1) continue;
        diagonal += inflow;
        if (isPlain) addUpwind(piece, site, intAt(nodes, cell - lattice.direction(k).step), inflow);
      }
      store<f32>(piece.upwindDiagonal + 4 * site, diagonal);
      addUpwind(piece, site, site, -diagonal);
    }
  }
}
