/** The tables of the FFT along one axis of n sites: its passes, and where it leaves each wavenumber. */
import type { Engine, Pointer } from "../runtime/engine.ts";
import { cos, sin } from "../runtime/math.ts";
import { COLUMN, ELEMENT_BYTES, MODE, PASS } from "./layout.ts";

/** The radices of the passes, first to last. scripts/codelets/butterflies.ts lists those that exist. */
function radicesOf(n: number): number[] {
  const radices: number[] = [];
  for (const radix of [5, 3]) for (; n % radix === 0; n /= radix) radices.push(radix);
  for (; n > 8; n /= 4) radices.push(4);
  return n > 1 || radices.length === 0 ? [...radices, n] : radices;
}

/** exp(−2πi jq/span) for each butterfly j of a pass and each leg q but the first. */
function twiddles(span: number, radix: number): Float64Array {
  const table = new Float64Array(2 * (radix - 1) * span / radix);
  for (let j = 0, i = 0; j < span / radix; j++) {
    for (let q = 1; q < radix; q++) {
      const angle = 2 * Math.PI * j * q / span;
      table[i++] = cos(angle), table[i++] = -sin(angle);
    }
  }
  return table;
}

export interface LineTables {
  passes: Pointer;
  columns: Pointer;
  columnCount: number;
  modes: Pointer;
  modeCount: number;
  dropped: Pointer;
  droppedCount: number;
  lineBytes: number;
}

/** The tables for the wavenumbers 2πj/n with |j| ≤ `highest`. */
export function uploadLineTables(engine: Engine, n: number, highest: number): LineTables {
  const radices = radicesOf(n);
  let span = n;
  const passes = radices.flatMap((radix) => {
    const table = span > radix ? engine.upload(twiddles(span, radix)) : 0;
    span /= radix;
    const pass = { radix, step: span * ELEMENT_BYTES, twiddles: table };
    return PASS.map((name) => pass[name]);
  });

  /** The byte offset of wavenumber j in a transformed line: its digits, reversed. */
  function positionOf(j: number): number {
    let rest = (j + n) % n, position = 0;
    for (const radix of radices) position = position * radix + rest % radix, rest = Math.floor(rest / radix);
    return position * ELEMENT_BYTES;
  }

  function writeWavenumber(table: DataView, at: number, layout: typeof MODE | typeof COLUMN, j: number): void {
    const k = 2 * Math.PI * j / n;
    table.setFloat64(at + layout.k, k, true);
    table.setFloat64(at + layout.cos, cos(k), true);
    table.setFloat64(at + layout.sin, sin(k), true);
  }

  const all = Array.from({ length: n }, (_, j) => 2 * j <= n ? j : j - n).sort((i, j) => positionOf(i) - positionOf(j));
  const kept = all.filter((j) => Math.abs(j) <= highest);
  const modes = new DataView(new ArrayBuffer(kept.length * MODE.bytes));
  kept.forEach((j, i) => {
    writeWavenumber(modes, i * MODE.bytes, MODE, j);
    modes.setUint32(i * MODE.bytes + MODE.position, positionOf(j), true);
  });

  // The spare lanes of the last column repeat the highest wavenumber.
  const columnCount = Math.ceil((highest + 1) / 4), columns = new DataView(new ArrayBuffer(columnCount * COLUMN.bytes));
  for (let i = 0; i < 4 * columnCount; i++) {
    const j = Math.min(i, highest), entry = Math.floor(i / 4) * COLUMN.bytes, lane = i % 4;
    writeWavenumber(columns, entry + 8 * lane, COLUMN, j);
    columns.setUint32(entry + COLUMN.positive + 4 * lane, positionOf(j), true);
    columns.setUint32(entry + COLUMN.negative + 4 * lane, positionOf(-j), true);
  }

  const padded = 8 * Math.ceil(n / 8), dropped = all.filter((j) => Math.abs(j) > highest).map(positionOf);
  for (let i = n; i < padded; i++) dropped.push(i * ELEMENT_BYTES);
  return {
    passes: engine.upload(Uint32Array.from(passes)),
    columns: engine.upload(columns),
    columnCount,
    modes: engine.upload(modes),
    modeCount: kept.length,
    dropped: engine.upload(Uint32Array.from(dropped)),
    droppedCount: dropped.length,
    lineBytes: (padded + 1) * ELEMENT_BYTES, // The odd element keeps lines out of each other's cache sets.
  };
}
