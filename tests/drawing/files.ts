/** Small drawings and meshes, written from their definitions, and cases that read them. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { parseCase } from "../../simulation/case/read.ts";
import { inTempDir } from "../helpers.ts";
import { FLUID, um } from "../simulation/cases.ts";

/** The case of a file whose lengths are in µm, with voxels of 5 µm unless `geometry` says otherwise. */
export function readFile(name, data, ports = [], geometry = {}, rest = {}) {
  return inTempDir((folder) => {
    Deno.writeFileSync(join(folder, name), Buffer.from(data));
    const keys = Object.entries({ file: name, voxel: "5 um", ...geometry }).filter(([, value]) => value !== null);
    const named = ports.map((port, i) => ({ name: "abcdef"[i], pressure: 0, ...port }));
    return parseCase({ fluid: FLUID, geometry: Object.fromEntries(keys), ports: named, ...rest }, { folder });
  });
}

export const hole = (x, y) => ({ at: um([x, y]), diameter: um(20) });
export const end = (...point) => ({ at: um(point) });

/** In µm² or µm³. */
export function fluidOf({ geometry: { shape, pore }, voxelSize }) {
  return pore.fluidCount() * (voxelSize * 1e6) ** shape.length;
}

export function isFluid({ geometry: { shape, pore }, origin, voxelSize }, ...point) {
  const voxel = point.map((c, a) => Math.floor((c * 1e-6 - origin[a]) / voxelSize));
  return voxel.every((c, a) => c >= 0 && c < shape[a]) && pore.isFluid(...voxel);
}

export const rectangle = (x0, y0, x1, y1) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

/** An entity from its type and then its codes and values in turn. */
export const entity = (type, ...groups) => [0, type, ...groups];
export const line = ([x0, y0], [x1, y1]) => entity("LINE", 10, x0, 20, y0, 11, x1, 21, y1);
export const circle = (x, y, radius) => entity("CIRCLE", 10, x, 20, y, 40, radius);
export const arc = (x, y, radius, from, to, ...more) =>
  entity("ARC", 10, x, 20, y, 40, radius, 50, from, 51, to, ...more);
export const polyline = (points, closed = 1, ...more) =>
  entity("LWPOLYLINE", ...more, 70, closed, ...points.flatMap(([x, y, bulge = 0]) => [10, x, 20, y, 42, bulge]));

export function dxf(entities, { blocks = [], units = 13 } = {}) {
  const section = (name, groups) => [0, "SECTION", 2, name, ...groups, 0, "ENDSEC"];
  const groups = [
    ...section("HEADER", [9, "$INSUNITS", 70, units]),
    ...section(
      "BLOCKS",
      blocks.flatMap(([name, [x, y], inner]) => [0, "BLOCK", 2, name, 10, x, 20, y, ...inner.flat(), 0, "ENDBLK"]),
    ),
    ...section("ENTITIES", entities.flat()),
  ];
  return `${[...groups, 0, "EOF"].join("\n")}\n`;
}

/** Its user unit is 1 µm. */
export const svg = (body) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="1mm" height="1mm" viewBox="0 0 1000 1000">${body}</svg>`;

function record(tag, data = Buffer.alloc(0)) {
  const head = Buffer.alloc(4);
  head.writeUInt16BE(4 + data.length), head.writeUInt16BE(tag, 2);
  return Buffer.concat([head, data]);
}
const shorts = (tag, ...values) => record(tag, Buffer.from(Int16Array.from(values).buffer).swap16());
const longs = (tag, ...values) => record(tag, Buffer.from(Int32Array.from(values).buffer).swap32());
const text = (tag, name) => record(tag, Buffer.from(name.padEnd(name.length + name.length % 2, "\0")));
const reals = (tag, ...values) =>
  record(
    tag,
    Buffer.concat(values.map((value) => {
      const exponent = Math.floor(Math.log2(value) / 4) + 1, bytes = Buffer.alloc(8);
      bytes.writeBigUInt64BE(BigInt(Math.round(value / 16 ** exponent * 2 ** 56)));
      bytes[0] = 64 + exponent;
      return bytes;
    })),
  );
const element = (tag, points, ...records) =>
  Buffer.concat([
    record(tag),
    ...records,
    longs(0x1003, ...points.flat().map((c) => Math.round(1000 * c))),
    record(0x1100),
  ]);

export const boundary = (points, layer = 1) =>
  element(0x0800, [...points, points[0]], shorts(0x0d02, layer), shorts(0x0e02, 0));
export const path = (points, width, type, extension) =>
  element(
    0x0900,
    points,
    shorts(0x0d02, 1),
    shorts(0x2102, type),
    longs(0x0f03, 1000 * width),
    ...extension ? [longs(0x3103, 1000 * extension)] : [],
  );
export const reference = (name, at, { reflect = false, scale = 1, angle = 360, flags = 0 } = {}) =>
  element(
    0x0a00,
    [at],
    text(0x1206, name),
    shorts(0x1a01, flags | (reflect ? 0x8000 : 0)),
    reals(0x1b05, scale),
    reals(0x1c05, angle),
  );
export const array = (name, columns, rows, points) =>
  element(0x0b00, points, text(0x1206, name), shorts(0x1302, columns, rows));

export function gds(cells) {
  const dates = Array(12).fill(1);
  return Buffer.concat([
    shorts(0x0002, 600),
    shorts(0x0102, ...dates),
    reals(0x0305, 1e-3, 1e-9),
    ...Object.entries(cells).flatMap((
      [name, elements],
    ) => [shorts(0x0502, ...dates), text(0x0606, name), ...elements, record(0x0700)]),
    record(0x0400),
    Buffer.alloc(100),
  ]);
}

export function asciiStl(triangles) {
  const facet = (corners) =>
    `facet normal 0 0 0\nouter loop\n${corners.map((c) => `vertex ${c.join(" ")}\n`).join("")}endloop\nendfacet\n`;
  return `solid part\n${triangles.map(facet).join("")}endsolid part\n`;
}

export function binaryStl(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write("solid, though binary"), bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, i) => corners.flat().forEach((c, j) => bytes.writeFloatLE(c, 96 + 50 * i + 4 * j)));
  return bytes;
}

/** The triangles of a prism through rings of points, each anticlockwise as seen from the next. */
export function prism(rings, capped = true) {
  const fan = (ring) => ring.slice(2).map((point, i) => [ring[0], ring[i + 1], point]);
  const sides = rings.slice(1).flatMap((upper, r) =>
    upper.flatMap((point, i) => {
      const lower = rings[r], next = (i + 1) % upper.length;
      return [[lower[i], lower[next], upper[next]], [lower[i], upper[next], point]];
    })
  );
  return capped ? [...sides, ...fan([...rings[0]].reverse()), ...fan(rings.at(-1))] : sides;
}

export const cuboid = ([x0, y0, z0], [x1, y1, z1]) =>
  prism([z0, z1].map((z) => rectangle(x0, y0, x1, y1).map((p) => [...p, z])));
