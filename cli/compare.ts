import type { Command } from "commander";
import { finish } from "./output.ts";

async function run(first: string, second: string, { json }: { json?: boolean }): Promise<void> {
  const { compare, describeComparison } = await import("../stages/compare.ts");
  const result = compare(first, second);
  const agrees = result.numerical === "identical" || result.numerical === "close";
  finish(agrees && result.corrupt.flat().length === 0, json, result, () => describeComparison(result));
}

export function addCompare(program: Command): void {
  program.command("compare")
    .description("compare two campaigns' results, and separately their timings")
    .argument("<first>", "a campaign's folder")
    .argument("<second>", "another")
    .option("--json", "print one JSON object")
    .action(run);
}
