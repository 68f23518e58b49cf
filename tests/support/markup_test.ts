import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { formatCsv } from "../../support/csv.ts";
import { html, scriptJson } from "../../support/html.ts";

Deno.test("a template escapes text and keeps markup", () => {
  const inner = html`<b>${`</script>"'&`}</b>`;
  assert.equal(html`<p>${[inner, 0, null, false]}</p>`.markup, "<p><b>&lt;/script&gt;&quot;&#39;&amp;</b>0</p>");
});

Deno.test("JSON in a script cannot end it, and reads back the same", () => {
  const value = { title: "</script><!--" };
  assert.ok(!scriptJson(value).markup.includes("<"));
  assert.deepEqual(JSON.parse(scriptJson(value).markup), value);
});

Deno.test("CSV disarms formulas and leaves numbers alone", () => {
  const [row] = parse(formatCsv([["=1+1", " @A1", "-2+3", "-2.5", -2.5, null, true, 'a,"b"\nc', "a;=1"]]));
  assert.deepEqual(row, ["'=1+1", "' @A1", "'-2+3", "-2.5", "-2.5", "", "true", 'a,"b"\nc', "a;=1"]);
});

Deno.test("CSV keeps every bit of a number", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (value) => Number(formatCsv([[value]])) === value), { seed: 1 });
});
