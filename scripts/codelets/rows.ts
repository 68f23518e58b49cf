/**
 * Eight real rows as one complex line: rows 0–3 are its real lanes and rows 4–7 its imaginary lanes.
 *
 * With Z the transform of a + i b, those of a and b are 2A = Z(k) + Z*(−k) and 2B = (Z(k) − Z*(−k))/i. Splitting also
 * turns the lanes from four rows into four wavenumbers, which is how the other axes want them.
 */
import { COLUMN, ELEMENT_BYTES } from "../../solver/spectral/layout.ts";
import { Complex } from "./complex.ts";
import { type Address, block, loadTransposed, past, range, type Store } from "./quad.ts";

const LANES = range(4);
const ROW_PARAMETERS = range(8).map((row) => `row${row}: usize`).join(", ");

/** The elements at four addresses, with lane and element exchanged. */
function loadTransposedElements(elements: Address[]): Complex[] {
  const im = loadTransposed(elements.map((element) => past(element, 32)));
  return loadTransposed(elements).map((re, lane) => new Complex(re, im[lane]));
}

/** A loop over four sites at a time. `move` gets four rows, and the half of each of four elements that holds them. */
function overSites(move: (rows: Address[], halves: Address[]) => Store[]): string {
  const part = (first: number): string =>
    `${LANES.map((lane) => `const at${first + lane} = row${first + lane} + x;`).join(" ")}
    ${block(move(LANES.map((i) => [`at${first + i}`, 0]), LANES.map((i) => ["line", i * ELEMENT_BYTES + 8 * first])))}`;
  return `for (let x: usize = 0; x < rowBytes; x += 32, line += ${4 * ELEMENT_BYTES}) { ${part(0)} ${part(4)} }`;
}

function transposed(from: Address[], to: Address[]): Store[] {
  return loadTransposed(from).map((quad, i) => [to[i], quad]);
}

const POSITIVE: Address[] = LANES.map((lane) => [`positive${lane}`, 0]);
const NEGATIVE: Address[] = LANES.map((lane) => [`negative${lane}`, 0]);
const A: Address[] = LANES.map((row) => ["spectra", row * ELEMENT_BYTES]);
const B: Address[] = LANES.map((row) => ["spectra", (row + 4) * ELEMENT_BYTES]);

/** A loop over the columns. Each has four wavenumbers k, and its eight spectra lie `step` bytes after the last one's. */
function overColumns(stores: (lane: number) => Store[]): string {
  const locate = (name: string, offset: number): string =>
    LANES.map((lane) => `const ${name}${lane} = line + load<usize>(column, ${offset + 4 * lane});`).join(" ");
  return `(line: usize, spectra: usize, step: usize, column: usize, end: usize): void {
    for (; column < end; column += ${COLUMN.bytes}, spectra += step) {
      ${locate("positive", COLUMN.positive)} ${locate("negative", COLUMN.negative)}
      ${block([0, 1].flatMap(stores))} ${block([2, 3].flatMap(stores))}
    }
  }`;
}

function split(): (row: number) => Store[] {
  const z = loadTransposedElements(POSITIVE), mirror = loadTransposedElements(NEGATIVE).map((z) => z.conjugate());
  return (row) => [...z[row].plus(mirror[row]).storeAt(A[row]), ...z[row].minus(mirror[row]).overI().storeAt(B[row])];
}

function join(): (k: number) => Store[] {
  const a = loadTransposedElements(A), ib = loadTransposedElements(B).map((b) => b.timesI());
  return (k) => [...a[k].minus(ib[k]).conjugate().storeAt(NEGATIVE[k]), ...a[k].plus(ib[k]).storeAt(POSITIVE[k])];
}

export const ROWS: string[] = [
  `export function rowsToLine(line: usize, rowBytes: usize, ${ROW_PARAMETERS}): void {
    ${overSites((rows, halves) => transposed(rows, halves))}
  }`,
  `export function lineToRows(line: usize, rowBytes: usize, ${ROW_PARAMETERS}): void {
    ${overSites((rows, halves) => transposed(halves, rows))}
  }`,
  `export function splitSpectra${overColumns(split())}`,
  `export function joinSpectra${overColumns(join())}`,
];
