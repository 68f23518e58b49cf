import assert from "node:assert/strict";
import { solve } from "../../solver/mod.ts";
import reference from "../fixtures/solve-reference.json" with { type: "json" };
import { assertClose } from "../helpers.ts";

for (const { options, expected } of reference.rows) {
  Deno.test(`matches the independent transcription: ${Object.values(options).join(" ")}`, async () => {
    const result = await solve({ ...options, probe: [3, 5, 7] });
    assert.equal(result.converged, expected.converged);
    if (!expected.converged) {
      assert.ok(result.failure.step >= 1 && result.failure.step <= options.steps);
      assert.equal(result.velocityRms, null);
      assert.ok(result.residuals.flat().every(Number.isFinite));
      return;
    }
    assert.deepEqual(result.iterations, expected.iterations ?? []);
    assert.equal(result.refreshes, expected.refreshes ?? 0);
    const tolerance = 1e-9 * expected.velocityRms;
    assertClose(result.velocityRms, expected.velocityRms, tolerance, "the velocity RMS");
    assert.equal(result.probe.length, expected.velocityAt3_5_7.length);
    expected.velocityAt3_5_7.forEach((value, axis) => assertClose(result.probe[axis], value, tolerance, "the probe"));
  });
}
