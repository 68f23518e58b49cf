// The real transform along x, between one z-plane of a field and a plane of lines along y. The line of a column and a
// component is the (column · components + component)th.
import { COLUMN, ELEMENT_BYTES, joinSpectra, lineToRows, Plan, rowsToLine, splitSpectra } from "../../build/codelets";
import { forwardLine, inverseLine } from "./line";

/** Rows go through the transform eight at a time, as the lanes of one complex line. */
@inline export function rowGroups(plan: Plan): usize {
  return (plan.n + 7) >> 3;
}

@inline function transformGroup(forward: bool, plan: Plan, rows: usize, plane: usize, group: usize, line: usize): void {
  const rowStep = plan.components * plan.pitchBytes, columnStep = plan.components * plan.lineBytes;
  const columnsEnd = plan.columns + plan.columnCount * COLUMN.bytes, rowBytes = 8 * plan.n;
  const end = rows + plan.n * rowStep, absent = forward ? plan.zeroRow : plan.spareRow;
  for (let c: usize = 0; c < plan.components; c++) {
    const r0 = rows + 8 * group * rowStep + c * plan.pitchBytes;
    const r1 = rowOr(r0 + rowStep, end, absent), r2 = rowOr(r0 + 2 * rowStep, end, absent);
    const r3 = rowOr(r0 + 3 * rowStep, end, absent), r4 = rowOr(r0 + 4 * rowStep, end, absent);
    const r5 = rowOr(r0 + 5 * rowStep, end, absent), r6 = rowOr(r0 + 6 * rowStep, end, absent);
    const r7 = rowOr(r0 + 7 * rowStep, end, absent);
    const spectra = plane + c * plan.lineBytes + 8 * group * ELEMENT_BYTES;
    if (forward) {
      rowsToLine(line, rowBytes, r0, r1, r2, r3, r4, r5, r6, r7);
      forwardLine(plan, line);
      splitSpectra(line, spectra, columnStep, plan.columns, columnsEnd);
    } else {
      joinSpectra(line, spectra, columnStep, plan.columns, columnsEnd);
      inverseLine(plan, line);
      lineToRows(line, rowBytes, r0, r1, r2, r3, r4, r5, r6, r7);
    }
  }
}

@inline function rowOr(row: usize, end: usize, absent: usize): usize {
  return row < end ? row : absent;
}

/** plane ← twice the kept k_x ≥ 0 of one group of `rows`. `line` is scratch. */
export function forwardRows(plan: Plan, rows: usize, plane: usize, group: usize, line: usize): void {
  transformGroup(true, plan, rows, plane, group, line);
}

/** One group of `rows` ← n times the real field whose k_x ≥ 0 are in `plane`. `line` is scratch. */
export function inverseRows(plan: Plan, rows: usize, plane: usize, group: usize, line: usize): void {
  transformGroup(false, plan, rows, plane, group, line);
}
