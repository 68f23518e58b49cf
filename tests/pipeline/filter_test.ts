import assert from "node:assert/strict";
import { parseFilter } from "../../pipeline/filter.ts";

const TASKS = {
  a: { case: ["tgv2d"], n: [64], re: [1e-4], scheme: ["macro"] },
  b: { case: ["tgv2d"], n: [512], re: [1], scheme: ["mg"] },
  c: { case: ["cavity"], n: [64], re: [10], scheme: ["explicit", "frozen"] },
  d: { case: ["cavity"], n: [32], re: [10], experiment: ["oseen"] },
};

function selected(text) {
  const filter = parseFilter(text, Object.values(TASKS));
  return Object.keys(TASKS).filter((name) => filter(TASKS[name])).join("");
}

Deno.test("terms must all hold, but equalities on one key are alternatives", () => {
  const cases = {
    "n=64": "ac",
    "Cavity, N = 64": "c",
    "n=32,n=512": "bd",
    "n>32 n<=64": "ac",
    "re=0.0001": "a",
    "scheme!=mg": "acd",
    "frozen,macro": "ac",
    "oseen": "d",
  };
  for (const [text, expected] of Object.entries(cases)) assert.equal(selected(text), expected, text);
});

Deno.test("a filter that cannot be meant says what there is", () => {
  const cases = {
    "size=64": /keys are case, n/,
    "n=65": /64, 512, 32/,
    "n<big": /a number/,
    "mg,cavity": /nothing/,
    "": /nothing/,
  };
  for (const [text, message] of Object.entries(cases)) {
    assert.throws(() => selected(text), { name: "InputError", message });
  }
});
