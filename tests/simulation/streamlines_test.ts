import assert from "node:assert/strict";
import { faceOpening } from "../../simulation/output/seeds.ts";
import { streamlinesOf } from "../../simulation/output/streamlines.ts";
import { assertClose } from "../helpers.ts";
import { fieldOf, onRanks } from "./fields.ts";

const pointsOf = ({ points }) => Array.from({ length: points.length / 3 }, (_, i) => points.slice(3 * i, 3 * i + 3));

/** A U-bend about (50, 0), entered on the right. */
const BEND = fieldOf([100, 50], (x, y) => {
  const radius = Math.hypot(x - 50, y), speed = (radius - 30) * (45 - radius) / radius;
  return speed > 0 ? [-y * speed, (x - 50) * speed, 0] : undefined;
}, { side: 16 });

Deno.test("streamlines keep their radius round a bend, through many blocks, on any number of ranks", () => {
  const openings = [faceOpening(BEND.shape, 2)], lines = streamlinesOf(BEND, openings, 12);
  assert.equal(lines.length, 12);
  for (const points of lines.map(pointsOf)) {
    const radii = points.map(([x, y]) => Math.hypot(x - 50, y));
    for (const radius of radii) assertClose(radius, radii[0], 0.15, "the radius");
    assert.ok(points[0][0] > 80 && points.at(-1)[0] < 20 && points.at(-1)[1] < 0);
  }
  for (const shared of onRanks(BEND, 3, (own, ranks) => streamlinesOf(own, openings, 12, ranks))) {
    assert.deepEqual(shared, lines);
  }
});

Deno.test("each line stands for the same flow rate, and an outlet starts none", () => {
  const field = fieldOf([20, 41, 4], (_, y) => y === 20.5 ? undefined : [y < 20 ? 3 : 1, 0, 0]), { shape } = field;
  const openings = [
    faceOpening(shape, 1),
    ...[true, false].map((low) => faceOpening(shape, 0, ([, y]) => y < 20 === low)),
  ];
  const lines = streamlinesOf(field, openings, 20);
  assert.deepEqual([0, 1, 2].map((inlet) => lines.filter((line) => line.inlet === inlet).length), [0, 15, 5]);
  for (const line of lines) assert.ok(pointsOf(line).at(-1)[0] >= 20);
});

Deno.test("a closed box has loops, still fluid has no lines, and a line ends in a wall that it runs into", () => {
  const loops = streamlinesOf(fieldOf([32, 32], (x, y) => [16 - y, x - 16, 0]), [], 10);
  assert.ok(loops.length >= 8 && loops.every(({ inlet }) => inlet === -1));
  assert.deepEqual(streamlinesOf(fieldOf([8, 8], () => [0, 0, 0]), [faceOpening([8, 8], 0)], 10), []);
  const blocked = fieldOf([30, 6], (x) => x < 20 ? [1, 0, 0] : undefined);
  const stopped = streamlinesOf(blocked, [faceOpening([30, 6], 0)], 4);
  assert.equal(stopped.length, 4);
  for (const line of stopped) assertClose(pointsOf(line).at(-1)[0], 20, 0.6);
});

Deno.test("lines that hug a slanted wall reach the far end, whatever the blocks", () => {
  for (const side of [5, 8, 16]) {
    const field = fieldOf([60, 50], (x, y) => Math.abs(y - 5 - 0.6 * x) < 3 ? [1, 0.7, 0] : undefined, { side });
    const ends = streamlinesOf(field, [faceOpening(field.shape, 0)], 8).map((line) => pointsOf(line).at(-1)[0]);
    assert.ok(ends.length === 8 && ends.every((x) => x >= 60), `${side}: ${ends}`);
  }
});
