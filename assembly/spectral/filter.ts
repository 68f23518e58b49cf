// out ← F⁻¹ χ A(k) F field on a periodic box. The last axis goes forward, through the symbol A and back while its lines
// are in cache, so a whole spectrum is never stored. A line that the mask χ drops is never transformed.
import { COLUMN, Double, ELEMENT_BYTES, MODE, Plan, Single, SymbolKind } from "../../build/codelets";
import { barrier, shareStart } from "../runtime";
import { ld, st } from "../simd";
import { forwardLine, inverseLine, isSingle } from "./line";
import { multiplyByMatrices } from "./matrices";
import { forwardRows, inverseRows, rowGroups } from "./plane";

@inline function share(count: usize, part: i32, parts: i32): usize {
  return <usize>shareStart(<i32>count, part, parts);
}

function applySymbol(plan: Plan, lines: usize, column: usize, middle: usize, scratch: usize): void {
  const step = plan.lineBytes, coefficients = plan.coefficients, x = plan.columns + column * COLUMN.bytes;
  const modes = plan.modes, end = modes + plan.modeCount * MODE.bytes;
  if (plan.symbol == <usize>SymbolKind.matrices) multiplyByMatrices(plan, lines, column, scratch);
  else if (plan.symbol == <usize>SymbolKind.shadow) {
    if (plan.dimension == 2) Double.solveShadow2d(lines, step, coefficients, x, middle, modes, end);
    else Double.solveShadow3d(lines, step, coefficients, x, middle, modes, end);
  } else if (isSingle(plan)) {
    if (plan.dimension == 2) Single.solveReduced2d(lines, step, coefficients, x, middle, modes, end);
    else Single.solveReduced3d(lines, step, coefficients, x, middle, modes, end);
  } else {
    if (plan.dimension == 2) Double.solveReduced2d(lines, step, coefficients, x, middle, modes, end);
    else Double.solveReduced3d(lines, step, coefficients, x, middle, modes, end);
  }
}

/** Filters the lines of all components along the last axis. In 3D, `middle` is the entry of their k_y. */
function filterLines(plan: Plan, lines: usize, column: usize, middle: usize, scratch: usize): void {
  const end = lines + plan.components * plan.lineBytes;
  for (let line = lines; line < end; line += plan.lineBytes) forwardLine(plan, line);
  applySymbol(plan, lines, column, middle, scratch);
  for (let line = lines; line < end; line += plan.lineBytes) inverseLine(plan, line);
}

function filter2d(part: i32, parts: i32, plan: Plan, out: usize, field: usize, scratch: usize): void {
  const first = share(rowGroups(plan), part, parts), last = share(rowGroups(plan), part + 1, parts);
  for (let group = first; group < last; group++) forwardRows(plan, field, plan.spectrum, group, scratch);
  barrier(parts);
  const end = share(plan.columnCount, part + 1, parts);
  for (let column = share(plan.columnCount, part, parts); column < end; column++) {
    filterLines(plan, plan.spectrum + column * plan.components * plan.lineBytes, column, 0, scratch);
  }
  barrier(parts);
  for (let group = first; group < last; group++) inverseRows(plan, out, plan.spectrum, group, scratch);
}

/** Copies `count` elements. */
@wide function move(to: usize, toStep: usize, from: usize, fromStep: usize, count: usize): void {
  for (; count > 0; count--, to += toStep, from += fromStep) {
    st(to, ld(from));
    st(to + 32, ld(from + 32));
  }
}

/** In 3D the spectrum is indexed by kept k_y, z, column and component, the last fastest. */
function filter3d(part: i32, parts: i32, plan: Plan, out: usize, field: usize, scratch: usize): void {
  const n = plan.n, components = plan.components, lineBytes = plan.lineBytes, lineCount = plan.columnCount * components;
  const plane = scratch + ELEMENT_BYTES + lineBytes, planeEnd = plane + lineCount * lineBytes;
  const zStep = lineCount * ELEMENT_BYTES, modeStep = n * zStep, fieldStep = n * components * plan.pitchBytes;
  const first = share(n, part, parts), last = share(n, part + 1, parts);

  for (let z = first; z < last; z++) {
    for (let group: usize = 0; group < rowGroups(plan); group++) {
      forwardRows(plan, field + z * fieldStep, plane, group, scratch);
    }
    for (let p = plane; p < planeEnd; p += lineBytes) forwardLine(plan, p);
    for (let y: usize = 0; y < plan.modeCount; y++) {
      const position = load<usize>(plan.modes + y * MODE.bytes + MODE.position);
      move(plan.spectrum + y * modeStep + z * zStep, ELEMENT_BYTES, plane + position, lineBytes, lineCount);
    }
  }
  barrier(parts);
  for (let y = share(plan.modeCount, part, parts), end = share(plan.modeCount, part + 1, parts); y < end; y++) {
    const slab = plan.spectrum + y * modeStep;
    for (let z: usize = 0; z < n; z++) move(plane + z * ELEMENT_BYTES, lineBytes, slab + z * zStep, ELEMENT_BYTES, lineCount);
    for (let column: usize = 0; column < plan.columnCount; column++) {
      filterLines(plan, plane + column * components * lineBytes, column, plan.modes + y * MODE.bytes, scratch);
    }
    for (let z: usize = 0; z < n; z++) move(slab + z * zStep, ELEMENT_BYTES, plane + z * ELEMENT_BYTES, lineBytes, lineCount);
  }
  barrier(parts);
  for (let z = first; z < last; z++) {
    for (let y: usize = 0; y < plan.modeCount; y++) {
      const position = load<usize>(plan.modes + y * MODE.bytes + MODE.position);
      move(plane + position, lineBytes, plan.spectrum + y * modeStep + z * zStep, ELEMENT_BYTES, lineCount);
    }
    for (let p = plane; p < planeEnd; p += lineBytes) inverseLine(plan, p);
    for (let group: usize = 0; group < rowGroups(plan); group++) {
      inverseRows(plan, out + z * fieldStep, plane, group, scratch);
    }
  }
}

/** out ← F⁻¹ χ A F field, with χ and A as the plan at `address` says. `out` may be `field`. */
export function spectralFilter(part: i32, parts: i32, address: usize, out: usize, field: usize): void {
  const plan = changetype<Plan>(address), scratch = plan.scratch + <usize>part * plan.scratchBytes;
  if (plan.dimension == 2) filter2d(part, parts, plan, out, field, scratch);
  else filter3d(part, parts, plan, out, field, scratch);
}
