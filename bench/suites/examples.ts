/** The examples of `run`, each as one whole command on one thread. */
import { join } from "node:path";
import { outputOf, ROOT, type Row, secondsOf } from "../measure.ts";

/** A minute on a machine three times slower. */
const MAX_SECONDS = 20;

export default async function* (): AsyncGenerator<Row> {
  for (const name of ["junction", "pulsating-channel", "sphere-pack"]) {
    const out = await Deno.makeTempDir({ prefix: "msc-lbm-" }), path = join(ROOT, "examples", `${name}.toml`);
    const args = ["run", "-A", join(ROOT, "bin", "msc-lbm.mjs"), "run", path, "--out", out, "--threads", 1, "--json"];
    let printed = "";
    const seconds = secondsOf(() => printed = outputOf(Deno.execPath(), args));
    Deno.removeSync(out, { recursive: true });
    const { iterations, fluidVoxels } = JSON.parse(printed), ours = `${iterations} cycles on ${fluidVoxels} voxels`;
    yield { path: `run examples/${name}.toml`, ours, yardstick: "", value: seconds, unit: " s", atMost: MAX_SECONDS };
  }
}
