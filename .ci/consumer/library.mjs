// Prints a checksum for each family of kernels, as a user of the installed library would get it.
import assert from "node:assert/strict";
import process from "node:process";
import { InputError, solve } from "msc-lbm";

const threads = Number(process.argv[2]);
for (const [name, scheme] of [["tgv2d", "macro"], ["tgv3d", "fast"], ["cavity", "adaptive"], ["cavity", "fast"]]) {
  const { converged, checksum } = await solve({ case: name, n: 16, re: 1, scheme, threads });
  assert.ok(converged);
  console.log(checksum);
}
await assert.rejects(solve({ case: "cavity", n: 0, re: 1, scheme: "fast" }), InputError);
