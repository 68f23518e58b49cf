/** Reading a segmented volume of bytes into a mask, in a process of its own. */
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { temporaryFolder } from "../command.ts";
import { interleave, outputOf, type Row } from "../measure.ts";

/** Pores some ten voxels across, in about a fifth of the box. */
function writeVolume(path: string, side: number): void {
  const waves = Float64Array.from({ length: 3 * side }, (_, i) => Math.sin(i / 4.3));
  for (let z = 0; z < side; z++) {
    const plane = new Uint8Array(side * side);
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) plane[y * side + x] = Number(waves[x + z] + waves[2 * y + x] + waves[z + y] < 1);
    }
    appendFileSync(path, plane);
  }
}

/** The seconds that `readGeometry` takes, and the most megabytes that its process holds after any plane. */
function readInProcess(path: string, side: number): number[] {
  const module = new URL("../../simulation/geometry/read.ts", import.meta.url).href;
  const script = `const { readGeometry } = await import(${JSON.stringify(module)}), began = performance.now();
    let peak = 0;
    const onProgress = () => peak = Math.max(peak, process.memoryUsage.rss());
    await readGeometry(${JSON.stringify(path)}, { shape: [${side}, ${side}, ${side}], onProgress });
    console.log("%s %s", (performance.now() - began) / 1000, peak / 1e6);`;
  return outputOf(Deno.execPath(), ["eval", script]).split(" ").map(Number);
}

export default async function* (): AsyncGenerator<Row> {
  using folder = temporaryFolder();
  for (const [side, packed] of [[700, false], [400, true]] as const) {
    const path = join(folder.path, `${side}.raw`), megabytes: number[] = [];
    writeVolume(path, side);
    if (packed) writeFileSync(path, gzipSync(readFileSync(path), { level: 1 }));
    const [ours] = await interleave(3, () => {
      const [seconds, peak] = readInProcess(path, side);
      megabytes.push(peak);
      return seconds;
    });
    yield {
      path: `reading ${side}³ raw bytes${packed ? " in gzip" : ""}`,
      ours: `${Math.round(Math.max(...megabytes))} MB at the peak`,
      yardstick: "",
      value: ours,
      unit: " s",
      atMost: 3,
    };
  }
}
