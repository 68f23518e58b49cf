import assert from "node:assert/strict";
import { fluidOf, readFile, svg } from "./files.ts";

const PLAIN = 40000, NOTCHED = PLAIN - 1000, WIDENED = PLAIN + 1000;

/** A channel, and a black bar half across its wall. The bar widens the channel, or notches it if it is made white. */
const barred = (sheet, attributes = "") =>
  `<style>${sheet}</style><rect x="100" y="150" width="400" height="100"/>` +
  `<g id="top"><g class="a b"><rect id="bar" x="300" y="100" width="20" height="100" ${attributes}/></g></g>`;
const read = (body, geometry) => readFile("chip.svg", svg(body), [], { voxel: "2 um", ...geometry });

Deno.test("an SVG's CSS is selected and cascaded as a browser does", async () => {
  const cases = [
    [NOTCHED, "#top rect { fill: white }"],
    [NOTCHED, ".a.b > rect:first-child { fill: white }"],
    [WIDENED, "#top > rect { fill: white }"],
    [NOTCHED, "[x='300'] { fill: white }"],
    [NOTCHED, "rect + g rect { fill: white }"],
    [WIDENED, "#bar:hover { fill: white }"],
    [PLAIN, "#top .a { display: none }"],
    [NOTCHED, "#bar { fill: white } [id=bar], g g.a.b rect { fill: red }"],
    [NOTCHED, "g rect { fill: white } :where(#bar) { fill: red }"],
    [NOTCHED, "g rect { fill: white !important } #bar { fill: red }", 'style="fill: blue"'],
    [WIDENED, "#bar { fill: white !important }", 'style="fill: blue !important"'],
    [NOTCHED, "", 'style="fill: /* paper */ white; /* fill: red */"'],
    [WIDENED, "@media (prefers-color-scheme: dark) { #bar { fill: white } } @media print { #bar { fill: none } }"],
    [NOTCHED, "@media print, screen { #bar { fill: white } }"],
    [NOTCHED, "@import url(https://example.org/fonts.css); @font-face { font-family: a } #bar { fill: white"],
    [NOTCHED, ":root { --paper: #fff } #bar { fill: var(--paper, red) }"],
    [NOTCHED, "", 'style="fill: light-dark(rgb(255, 255, 255), var(--dark, #121212))"'],
    [NOTCHED, "#top { fill: white } #bar { --a: var(--b); --b: var(--a); fill: var(--a) }"],
    [WIDENED, "#top { fill: white } #bar { fill: initial }"],
    [WIDENED, "text::first-line { font-size: 9px }"],
  ];
  for (const [area, sheet, attributes] of cases) {
    const flowCase = await read(barred(sheet, attributes));
    assert.deepEqual([fluidOf(flowCase), flowCase.warnings], [area, []], `${sheet} ${attributes}`);
  }
});

Deno.test("a selector sees the inside of a clone, and nothing round it or its target", async () => {
  const body = '<rect x="100" y="150" width="400" height="100"/><g id="top"><use href="#part"/></g>' +
    '<defs><g id="part"><rect x="300" y="100" width="20" height="100"/></g></defs>';
  const areas = { "#part rect": NOTCHED, "defs rect": WIDENED, "#top rect": WIDENED, "g:root": WIDENED };
  for (const [selector, area] of Object.entries(areas)) {
    assert.equal(fluidOf(await read(`<style>${selector} { fill: white }</style>${body}`)), area, selector);
  }
});

Deno.test("what an SVG shows and the reader leaves out gets a warning", async () => {
  const line = (style) => `<path d="M100 200H500" stroke="#000" stroke-width="100" style="${style}"/>`;
  const cases = [
    [barred("@media (min-width: 9px) { #bar { fill: white } }"), /selector or condition cannot be read \(1\)/],
    [barred("#bar:unheard-of { fill: white }"), /selector or condition cannot be read \(1\)/],
    [barred("#top { rect { fill: white } }"), /selector or condition cannot be read \(1\)/],
    [barred("@import 'chip.css';"), /style sheets in other files \(1\)/],
    [line("marker: url(#dot)"), /markers/],
    [`<g marker-end="url(#dot)">${line("")}</g>`, /markers/],
    [line("stroke-dasharray: 30"), /dashed strokes/],
    [line("stroke-dasharray: 0, 30px"), /dashed strokes/],
    [line("vector-effect: non-scaling-stroke"), /non-scaling strokes/],
  ];
  for (const [body, warning] of cases) assert.match((await read(body)).warnings.join(), warning, body);

  const linked = `<?xml-stylesheet href="chip.css"?>${svg(line("")).replace(/<\?xml.*?\?>/, "")}`;
  assert.match((await readFile("chip.svg", linked)).warnings.join(), /style sheets in other files/);

  for (const style of ["stroke-dasharray: none; marker: none; vector-effect: none", "stroke-dasharray: 30 0"]) {
    assert.deepEqual((await read(line(style))).warnings, [], style);
  }
  const annotated = `<g id="flow">${line("")}</g><g id="sizes">${line("marker-end: url(#arrow)")}</g>`;
  assert.deepEqual((await read(annotated, { layers: ["flow"] })).warnings, []);
});
