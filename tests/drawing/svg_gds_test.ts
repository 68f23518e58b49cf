import assert from "node:assert/strict";
import { assertClose } from "../helpers.ts";
import { array, boundary, fluidOf, gds, hole, isFluid, path, readFile, rectangle, reference, svg } from "./files.ts";

const HOLES = [hole(100, 200), hole(500, 200)], IN_HOLES = 2 * Math.PI * 100;
const readSvg = (body, geometry, ports = HOLES) =>
  readFile("chip.svg", svg(body), ports, { voxel: "2 um", ...geometry });
const STADIUM = "M100 150H500A50 50 0 0 1 500 250H100A50 50 0 0 1 100 150";

Deno.test("every way of drawing one channel in SVG gives its area, in the drawing's own coordinates", async () => {
  const pen = 'stroke="#000" fill="none"', channel = `<path d="${STADIUM}z"/>`;
  const drawings = {
    "a filled path": channel,
    "a rounded rectangle": '<rect x="50" y="150" width="500" height="100" rx="50" fill="red"/>',
    "an outline": `<path d="${STADIUM}z" ${pen} stroke-width="8"/>`,
    "an outline in pieces":
      `<g ${pen}><path d="M100 150H500M500 250H100"/><path d="M500 150a50 50 0 0 1 0 100M100 150a50 50 0 0 0 0 100"/></g>`,
    "a centre line":
      `<line x1="100" y1="200" x2="500" y2="200" style="stroke: blue; stroke-width: 100px; stroke-linecap: round"/>`,
    "a centre line between pads":
      `<style>.a{stroke:#000;stroke-width:100;fill:none}</style><polyline class="a" points="100,200 300,200 500,200"/>` +
      '<circle cx="100" cy="200" r="50"/><ellipse cx="500" cy="200" rx="50" ry="50"/>',
    "transforms":
      `<g transform="translate(100 200) rotate(-90)"><path transform="scale(2)" d="M0 0V200" ${pen} stroke-width="50" stroke-linecap="round"/></g>`,
    "clones":
      '<defs><circle id="pad" r="50"/></defs><use href="#pad" x="100" y="200"/><use href="#pad" transform="translate(500,200)"/>' +
      '<polygon points="100 150 500 150 500 250 100 250"/>',
    "on paper, with hidden parts":
      `<rect width="100%" height="100%" fill="#FFF"/>${channel}<rect width="300" height="900" display="none"/><text>in</text>`,
    "on a coloured chip": `<rect width="600" height="400" fill="grey"/>${channel}`,
    "clear in a dark mask": `<rect width="600" height="400"/><path d="${STADIUM}" fill="white"/>`,
    "a hole in a path": `<path d="M0 0H600V400H0z${STADIUM}z" fill-rule="evenodd"/>`,
  };
  for (const [name, body] of Object.entries(drawings)) {
    const flowCase = await readSvg(body);
    assertClose(fluidOf(flowCase) / (40000 + Math.PI * 2500 - IN_HOLES), 1, 0.002, name);
    assertClose(flowCase.origin[1], 150e-6, 1e-8, name);
    assert.deepEqual(flowCase.warnings, [], name);
  }
});

Deno.test("white paints pillars and baffles, and layers go by their labels", async () => {
  const body =
    `<g id="g1" inkscape:label="Flow" xmlns:inkscape="i"><path d="${STADIUM}"/><circle cx="200" cy="200" r="20" fill="white"/>` +
    '<rect x="300" y="100" width="20" height="100" fill="rgb(255, 255, 255)"/></g><g id="valves"><rect x="400" width="40" height="400"/></g>';
  const flowCase = await readSvg(body, { layers: ["flow"] });
  assert.deepEqual([[200, 200], [310, 170], [310, 230], [420, 140]].map((p) => isFluid(flowCase, ...p)), [
    false,
    false,
    true,
    false,
  ]);
  assert.ok(isFluid(await readSvg(body), 420, 140));
});

Deno.test("white and clear are known in every spelling", async () => {
  const notched = async (paint) =>
    fluidOf(await readSvg(`<path d="${STADIUM}z"/><rect x="300" y="100" width="20" height="100" ${paint}/>`));
  const plain = await notched('fill="none"');
  const whites = ["WHITE", "#ffff", "rgb(255 255 255)", "rgb(100% 100% 100% / 1)", "rgba(255,255,255,1.0)"];
  for (const colour of [...whites, "hsl(0, 0%, 100%)", "hwb(0 100% 0%)", "currentColor"]) {
    assert.equal(await notched(`fill="${colour}" color="#fff"`), plain - 1000, colour);
  }
  for (const colour of ["transparent", "#0000", "rgba(0,0,0,0.0)", "rgb(0 0 0 / 0%)", "hsla(0, 0%, 0%, 0)"]) {
    assert.equal(await notched(`fill="${colour}"`), plain, colour);
  }
  for (const colour of ["#fffffe", "hsl(0, 100%, 50%)", "currentColor", "url(#gradient)"]) {
    assert.equal(await notched(`fill="${colour}"`), plain + 1000, colour);
  }
});

/** The fluid's left and top edges, width and height, in µm. */
const boxOf = ({ origin, voxelSize, geometry: { shape } }) =>
  [...origin.slice(0, 2), ...shape.slice(0, 2).map((count) => count * voxelSize)].map((c) => Math.round(1e6 * c) + 0);

Deno.test("a view box is fitted into its place, and into the page, as preserveAspectRatio says", async () => {
  const square = '<rect x="1" y="2" width="10" height="10"/>';
  const boxes = {
    "": [50, 0, 100, 100],
    "xMinYMin": [0, 0, 100, 100],
    "xMaxYMid meet": [100, 0, 100, 100],
    "xMidYMid slice": [0, -50, 200, 200],
    "xMinYMax slice": [0, -100, 200, 200],
    "none": [0, 0, 200, 100],
  };
  for (const [rule, box] of Object.entries(boxes)) {
    const view = `viewBox="1 2 10 10" preserveAspectRatio="${rule}"`;
    const nested = `<svg width="200" height="100" ${view}>${square}</svg>`;
    const cloned = `<symbol id="s" ${view}>${square}</symbol><use href="#s" width="200" height="100"/>`;
    for (const body of [nested, cloned]) assert.deepEqual(boxOf(await readSvg(body, {}, [])), box, body);
    const page = await readFile("a.svg", `<svg width="0.2mm" height="0.1mm" ${view}>${square}</svg>`);
    assert.deepEqual(boxOf(page).slice(2), box.slice(2), rule);
    assert.equal(/each y is multiplied by 0.5/.test(page.notes.join()), rule === "none");
  }
});

Deno.test("a transform is read in CSS's syntax too, and acts about its origin", async () => {
  const bar = (style, attributes = "") =>
    `<rect x="100" y="200" width="60" height="20" style="${style}" ${attributes}/>`;
  const ownCentre = "transform-box: fill-box; transform-origin: 50% 50%";
  const boxes = [
    [bar(ownCentre, 'transform="matrix(-1, 0, 0, -1, 0, 0)"'), [100, 200, 60, 20]],
    [bar(`${ownCentre}; transform: rotate(0.25turn)`), [120, 180, 20, 60]],
    [bar(`${ownCentre}; rotate: 100grad; translate: 10px 0`), [130, 180, 20, 60]],
    [bar("transform-box: fill-box; transform-origin: bottom right; transform: scaleX(2)"), [40, 200, 120, 20]],
    [bar("transform-box: fill-box; transform: translateY(100%)"), [100, 220, 60, 20]],
    [bar("transform: translateX(10%) scale(50%)"), [150, 100, 30, 10]],
    [bar("", 'transform="rotate(180)" transform-origin="center"'), [840, 780, 60, 20]],
    [bar("", 'transform="translate(10-20)"'), [110, 180, 60, 20]],
    [`<g style="${ownCentre}" transform="scale(2)">${bar("transform: translate(10px)")}<g/></g>`, [80, 190, 120, 40]],
    [`<svg width="400" height="300">${bar("transform: translate(50%, 50%)")}</svg>`, [300, 350, 60, 20]],
    ['<svg width="400" height="300"><rect width="50%" height="10%"/></svg>', [0, 0, 200, 30]],
  ];
  for (const [body, box] of boxes) {
    const flowCase = await readSvg(body, {}, []);
    assert.deepEqual([boxOf(flowCase), flowCase.warnings], [box, []], body);
  }
  const unread = [
    bar("transform: rotateX(30deg)"),
    bar("", 'transform="translate(NaN, 5)"'),
    bar("transform: scale(2); transform-origin: calc(50% + 1px) 0"),
    `<g style="${ownCentre}" transform="scale(2)">${bar("")}<text>in</text></g>`,
  ];
  for (const body of unread) {
    const flowCase = await readSvg(body, {}, []);
    assert.deepEqual(boxOf(flowCase), [100, 200, 60, 20], body);
    assert.match(flowCase.warnings.join(), /transforms that cannot be read/, body);
  }
});

Deno.test("stroked pieces of a bend leave no crack, and an SVG's mistakes are named", async () => {
  const bend =
    '<g stroke="#000" fill="none" stroke-width="40"><path d="M100 200H300"/><path d="M300 200a100 100 0 0 1 100 100"/><path d="M400 300V500"/></g>';
  const flowCase = await readSvg(bend, {}, [hole(120, 200), hole(400, 480)]);
  assert.deepEqual([flowCase.warnings, flowCase.notes.filter((note) => /thinner/.test(note))], [[], []]);
  assertClose(fluidOf(flowCase) / (40 * (400 + 50 * Math.PI) - IN_HOLES), 1, 0.003);
  await assert.rejects(
    readSvg(`<path d="M110${STADIUM.slice(4)}" stroke="#000" fill="none"/>`),
    /gap of 10 µm, from \(1.0, 150\) µm/,
  );
  await assert.rejects(
    readFile("a.svg", '<svg width="640" height="480"><rect width="9" height="3"/></svg>'),
    /states no unit/,
  );
  await assert.rejects(readSvg('<g id="a"><use href="#a"/></g>'), /hold themselves/);
  await assert.rejects(readFile("a.svg", svg(`<path d="${STADIUM}"/>`).slice(0, -9)), /not XML/);
});

const readGds = (cells, geometry, ports = HOLES) => readFile("chip.gds", gds(cells), ports, geometry);
const CHANNEL = boundary(rectangle(50, 150, 550, 250));

Deno.test("GDSII references are reflected, scaled and turned, and arrays repeat", async () => {
  const post = [boundary(rectangle(0, 0, 10, 5))],
    turned = [reference("post", [0, 0], { reflect: true, scale: 2, angle: 90 })];
  const top = [
    CHANNEL,
    array("turned", 3, 2, [[200, 170], [350, 170], [200, 250]]),
    boundary(rectangle(0, 0, 600, 400)),
  ];
  const flowCase = await readGds({ post, turned, top });
  assert.equal(fluidOf(await readGds({ top: [CHANNEL] })) - fluidOf(flowCase), 6 * 200);
  assert.deepEqual([[305, 225], [295, 225], [305, 205]].map((point) => isFluid(flowCase, ...point)), [
    false,
    true,
    true,
  ]);
  assert.match(flowCase.notes.join(), /round 6 solid islands/);
  assert.ok(isFluid(await readGds({ post, turned, top: top.slice(0, 2) }, { fluid: "inside" }), 305, 225));
});

Deno.test("GDSII paths have their ends, tiles merge, and layers and cells are chosen", async () => {
  const lengthOf = async (...type) =>
    (await readGds({ top: [path([[0, 0], [100, 0]], 20, ...type)] }, {}, [])).geometry.shape[0] * 5;
  assert.deepEqual([await lengthOf(0), await lengthOf(1), await lengthOf(2), await lengthOf(4, 35)], [
    100,
    120,
    120,
    135,
  ]);
  const tiles = [0, 1, 2, 3, 4].flatMap((i) =>
    [0, 1, 2, 3].map((j) => boundary(rectangle(50 + 100 * i, 150 + 25 * j, 150 + 100 * i, 175 + 25 * j)))
  );
  const whole = fluidOf(await readGds({ top: [CHANNEL] })),
    cells = { top: [...tiles, boundary(rectangle(300, 0, 320, 400), 2)], small: [CHANNEL] };
  assert.equal(fluidOf(await readGds(cells, { layers: [1] })), whole);
  assert.equal(fluidOf(await readGds(cells, { layers: ["1/0", "2/0"] })), whole + 6000);
  assert.equal(fluidOf(await readGds(cells, { cell: "small" })), whole);
  await assert.rejects(readGds(cells, { cell: "smal" }), /Did you mean "small"/);
  await assert.rejects(readFile("a.gds", gds(cells).subarray(0, 500)), /cut short/);
});

Deno.test("a GDSII width, magnification or angle that is absolute takes nothing from the references above", async () => {
  const placed = async (cells, options) =>
    boxOf(await readGds({ ...cells, top: [reference("middle", [0, 0], options)] }, {}, []));
  const channel = (width) => ({ middle: [path([[0, 0], [100, 0]], width, 0)] });
  assert.deepEqual(await placed(channel(20), { scale: 2 }), [0, -20, 200, 40]);
  assert.deepEqual(await placed(channel(-20), { scale: 2 }), [0, -10, 200, 20]);

  const bar = [boundary(rectangle(0, 0, 100, 20))];
  const holding = (options) => ({ bar, middle: [reference("bar", [0, 0], options)] });
  assert.deepEqual(await placed(holding({ scale: 3 }), { scale: 2 }), [0, 0, 600, 120]);
  assert.deepEqual(await placed(holding({ scale: 3, flags: 4 }), { scale: 2 }), [0, 0, 300, 60]);
  assert.deepEqual(await placed(holding({ angle: 90 }), { angle: 90 }), [-100, -20, 100, 20]);
  assert.deepEqual(await placed(holding({ angle: 90, flags: 2 }), { angle: 90 }), [-20, 0, 20, 100]);
  assert.deepEqual(await placed(holding({ angle: 90, flags: 2 }), { angle: 180, reflect: true }), [0, 0, 20, 100]);
});
