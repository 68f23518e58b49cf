import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./helpers.ts";

const MAY_IMPORT = {
  cli: ["stages", "simulation", "pipeline", "reports", "solver", "support", "bin"],
  stages: ["pipeline", "reports", "solver", "support"],
  simulation: ["pipeline", "reports", "solver", "support"],
  reports: ["support"],
  pipeline: ["support"],
  solver: ["build", "support"],
  support: [],
  assembly: ["build"],
};

function sources(dir) {
  return [...Deno.readDirSync(dir)].flatMap(({ name, isDirectory }) =>
    isDirectory ? sources(join(dir, name)) : name.endsWith(".ts") ? [join(dir, name)] : []
  );
}

function imports(file) {
  const matches = Deno.readTextFileSync(file).matchAll(/(?:from |import\()"(\.[^"]*)"/g);
  return [...matches].map((match) => relative(ROOT, join(dirname(file), match[1])));
}

Deno.test("imports run one way", () => {
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    for (const file of sources(join(ROOT, folder))) {
      for (const target of imports(file)) {
        const [top] = target.split("/");
        if (top === folder || target.endsWith(".json")) continue;
        assert.ok(allowed.includes(top), `${relative(ROOT, file)} imports ${target}`);
        assert.ok(!target.startsWith("solver/runtime/"), `${relative(ROOT, file)} reaches kernel pointers`);
      }
    }
  }
});
