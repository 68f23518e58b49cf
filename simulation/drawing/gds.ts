/** Reads a GDSII layout: the boundaries, boxes and paths of its top cell, with its references and arrays unfolded. */
import { type GDSRecord, parseGDS, RecordType } from "gdsii";
import { InputError, messageOf } from "../../support/errors.ts";
import { suggest } from "../../support/schema.ts";
import { along, minus, norm, unit } from "../scene/body.ts";
import { placement } from "./curves.ts";
import { type Affine, composed, IDENTITY, type Mark, type Point, type Sheet, transformed } from "./marks.ts";

/** The lengths by which a path of type 4 passes its ends. The library does not know these two records. */
const BGNEXTN = 0x3003, ENDEXTN = 0x3103;
/** The flags of a reference. What is absolute takes nothing from the references above it. */
const REFLECTED = 0x8000, ABSOLUTE_MAGNIFICATION = 0x0004, ABSOLUTE_ANGLE = 0x0002;
const { BOUNDARY, BOX, PATH, SREF, AREF, TEXT, NODE } = RecordType;
const ELEMENTS = [BOUNDARY, BOX, PATH, SREF, AREF, TEXT, NODE];
const WANTED = new Set<number>([
  ...ELEMENTS,
  ...([
    "UNITS",
    "STRNAME",
    "ENDEL",
    "LAYER",
    "DATATYPE",
    "BOXTYPE",
    "XY",
    "WIDTH",
    "PATHTYPE",
    "SNAME",
    "COLROW",
    "STRANS",
    "MAG",
    "ANGLE",
  ] as const)
    .map((name) => RecordType[name]),
]);

/** An element's records by their type. */
interface Element {
  type: number;
  records: Map<number, unknown>;
}

function* recordsOf(bytes: Uint8Array): Generator<{ tag: number; data: unknown }> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = 0, length = 0;; offset += length) {
    const damaged = (problem: string): InputError =>
      new InputError(`it is damaged at byte ${offset}: ${problem}. Copy or export it again.`);
    length = offset + 4 <= bytes.length ? view.getUint16(offset) : Infinity;
    if (offset + length > bytes.length) throw damaged("it is cut short");
    if (length < 4) throw damaged(`a record has ${length} bytes`);
    const tag = view.getUint16(offset + 2);
    if (tag === RecordType.ENDLIB) return;
    if ((tag === BGNEXTN || tag === ENDEXTN) && length === 8) yield { tag, data: view.getInt32(offset + 4) };
    if (!WANTED.has(tag)) continue;
    let record: GDSRecord;
    try {
      [record] = parseGDS(new Uint8Array(bytes.subarray(offset, offset + length)));
    } catch (error) {
      throw damaged(messageOf(error));
    }
    yield record;
  }
}

function readCells(bytes: Uint8Array): { cells: Map<string, Element[]>; userUnit: number; metres: number } {
  const cells = new Map<string, Element[]>();
  let elements: Element[] = [], element: Element | undefined, units = { userUnit: NaN, metersPerUnit: NaN };
  for (const { tag, data } of recordsOf(bytes)) {
    if (tag === RecordType.UNITS) units = data as typeof units;
    else if (tag === RecordType.STRNAME) cells.set(data as string, elements = []);
    else if (ELEMENTS.includes(tag)) {
      elements.push(element = { type: tag, records: new Map() });
    } else if (tag === RecordType.ENDEL) element = undefined;
    else if (tag === RecordType.XY) element?.records.set(tag, [...pointsOf(element), ...data as Point[]]);
    else element?.records.set(tag, data);
  }
  const [userUnit, metres] = [units.userUnit, units.metersPerUnit / units.userUnit].map((size) =>
    Number(size.toPrecision(10))
  );
  if (!(userUnit > 0 && metres > 0)) throw new InputError("it states no units, as a GDSII file must. Export it again.");
  return { cells, userUnit, metres };
}

function pointsOf({ records }: Element): Point[] {
  return records.get(RecordType.XY) as Point[] ?? [];
}

function numberOf({ records }: Element, tag: number, fallback: number = 0): number {
  return records.get(tag) as number ?? fallback;
}

/** What the references above a cell do to it, together. */
interface Orientation {
  magnification: number;
  /** In degrees. */
  angle: number;
  /** −1 if it is reflected, and else 1. */
  flip: number;
}

/** A negative width is absolute: it is not magnified. */
function pathMark(path: Element, transform: Affine, { magnification }: Orientation): Mark {
  const points = pointsOf(path).filter((point, i, all) => i === 0 || norm(minus(point, all[i - 1])) > 0);
  const type = numberOf(path, RecordType.PATHTYPE), stated = numberOf(path, RecordType.WIDTH);
  const width = stated < 0 ? -stated / magnification : stated, last = points.length - 1;
  if (width === 0 || last < 1) {
    return {
      kind: "line",
      points: points.map((point) => transformed(transform, point)),
      closed: false,
    };
  }
  if (type === 4) {
    points[0] = along(points[0], numberOf(path, BGNEXTN), unit(minus(points[0], points[1])));
    points[last] = along(points[last], numberOf(path, ENDEXTN), unit(minus(points[last], points[last - 1])));
  }
  const cap = type === 1 ? "round" : type === 2 ? "square" : "butt";
  return { kind: "stroke", points, closed: false, width, cap, join: "miter", transform };
}

/** What a reference does to its cell, within a cell that is itself so oriented. */
function orientationOf(reference: Element, outer: Orientation): Orientation {
  const flags = numberOf(reference, RecordType.STRANS);
  const magnification = Number(numberOf(reference, RecordType.MAG, 1).toPrecision(12));
  const angle = Number(numberOf(reference, RecordType.ANGLE).toPrecision(12));
  return {
    magnification: flags & ABSOLUTE_MAGNIFICATION ? magnification / outer.magnification : magnification,
    angle: flags & ABSOLUTE_ANGLE ? outer.flip * (angle - outer.angle) : angle,
    flip: flags & REFLECTED ? -1 : 1,
  };
}

function combined(outer: Orientation, inner: Orientation): Orientation {
  return {
    magnification: outer.magnification * inner.magnification,
    angle: outer.angle + outer.flip * inner.angle,
    flip: outer.flip * inner.flip,
  };
}

/** Where a reference puts each copy of its cell. */
function* placementsOf(
  reference: Element,
  { magnification, angle, flip }: Orientation,
  sheet: Sheet,
): Generator<Affine> {
  const [origin = [0, 0], across = origin, up = origin] = pointsOf(reference);
  const { columns = 1, rows = 1 } = (reference.records.get(RecordType.COLROW) ?? {}) as {
    columns?: number;
    rows?: number;
  };
  sheet.countCopies(Math.abs(columns * rows));
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const at = along(along(origin, column / columns, minus(across, origin)), row / rows, minus(up, origin));
      yield placement(at, angle, magnification, flip * magnification);
    }
  }
}

/** The cell that is named, or else the largest of those to which no other refers. */
function topCell(cells: Map<string, Element[]>, named: string | undefined, sheet: Sheet): string {
  if (named !== undefined) {
    if (cells.has(named)) return named;
    throw new InputError(`it has no cell "${named}". ${suggest(named, [...cells.keys()])}`);
  }
  const nameOf = ({ records }: Element): string => records.get(RecordType.SNAME) as string,
    sizes = new Map<string, number>();
  const sizeOf = (name: string): number => {
    if (!sizes.has(name)) {
      sizes.set(name, 0);
      sizes.set(
        name,
        (cells.get(name) ?? []).reduce((sum, e) => sum + pointsOf(e).length + (nameOf(e) ? sizeOf(nameOf(e)) : 0), 0),
      );
    }
    return sizes.get(name)!;
  };
  const real = [...cells].filter(([name]) => name !== "$$$CONTEXT_INFO$$$");
  const used = new Set(real.flatMap(([, elements]) => elements.map(nameOf)));
  const tops = real.map(([name]) => name).filter((name) => !used.has(name)).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (tops.length === 0) throw new InputError('it has no top cell. Name one with cell = "…".');
  if (tops.length > 1) {
    sheet.notes.push(
      `The largest top cell, "${tops[0]}", is read. For ${tops.slice(1, 6).join(", ")} or another, give cell = "…".`,
    );
  }
  return tops[0];
}

export function readGds(bytes: Uint8Array, sheet: Sheet, cell?: string): void {
  if (bytes[2] !== 0 || bytes[3] !== 2) {
    throw new InputError("it does not start as a GDSII file does. Save it as GDSII.");
  }
  const { cells, userUnit, metres } = readCells(bytes);
  const draw = (name: string, transform: Affine, orientation: Orientation, within: readonly string[]): void => {
    if (within.includes(name) || within.length > 100) {
      throw new InputError(`the cell "${name}" holds itself. Mend the layout.`);
    }
    if (!cells.has(name)) sheet.skip([], `the cell "${name}", which is not in this file`);
    for (const element of cells.get(name) ?? []) {
      const { type, records } = element, layer = numberOf(element, RecordType.LAYER);
      const names = [
        `${layer}/${numberOf(element, type === BOX ? RecordType.BOXTYPE : RecordType.DATATYPE)}`,
        `${layer}`,
      ];
      if (type === PATH) sheet.add(names, () => [pathMark(element, transform, orientation)]);
      else if (type === BOUNDARY || type === BOX) {
        sheet.add(
          names,
          () => [{
            kind: "area",
            rings: [pointsOf(element).map((point) => transformed(transform, point))],
            evenOdd: false,
          }],
        );
      } else if (type === SREF || type === AREF) {
        const own = orientationOf(element, orientation), child = records.get(RecordType.SNAME) as string;
        for (const inner of placementsOf(element, own, sheet)) {
          draw(child, composed(transform, inner), combined(orientation, own), [...within, name]);
        }
      }
    }
  };
  sheet.unit = metres;
  const top = topCell(cells, cell, sheet),
    parts = new Set(cells.get(top)!.flatMap(({ records }) => records.get(RecordType.SNAME) ?? []));
  if (parts.size > 0) sheet.parts = `one of its cells, such as ${[...parts].slice(0, 6).join(", ")}`;
  draw(top, IDENTITY.map((entry) => entry * userUnit), { magnification: 1, angle: 0, flip: 1 }, []);
}
