/** Runs one suite and prints its rows as a Markdown table. */
import type { Row, Suite } from "./measure.ts";

function verdict({ value, unit = "×", atLeast, atMost }: Row): string {
  if (atLeast !== undefined) return `≥ ${atLeast}${unit}: ${value >= atLeast ? "met" : "**missed**"}`;
  if (atMost !== undefined) return `≤ ${atMost}${unit}: ${value <= atMost ? "met" : "**missed**"}`;
  return "";
}

const suite: Suite = (await import(`./suites/${Deno.args[0]}.ts`)).default;
console.log("| path | ours | yardstick | result | target | note |\n|---|---|---|---|---|---|");
for await (const row of suite()) {
  const result = `${Number(row.value.toPrecision(3))}${row.unit ?? "×"}`;
  console.log(`| ${[row.path, row.ours, row.yardstick, result, verdict(row), row.note ?? ""].join(" | ")} |`);
}
