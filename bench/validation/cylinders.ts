/** The drag on cylinders: one in a channel, and square arrays of them. */
import { type Check, probesAt, solveCase } from "./harness.ts";

/** Schäfer and Turek's (1996) benchmark 2D-1, at Re 20: FeatFlow's high-accuracy values. */
const DRAG_COEFFICIENT = 5.57953523384;
const PRESSURE_DIFFERENCE = 0.11752016697;

/** Sangani and Acrivos (1982), table 1, as quoted in Basilisk's tests: the solid fraction, and F / (μ U). */
export const ARRAY_DRAGS = [[0.05, 15.56], [0.1, 24.83], [0.2, 51.53], [0.3, 102.9], [0.4, 217.89], [0.5, 532.55]];

export async function schaeferTurek(across: number): Promise<Check[]> {
  const diameter = 0.1, speed = 0.2, voxel = diameter / across;
  const { series, iterations } = await solveCase(`fluid = { viscosity = "1e-3 Pa.s", density = "1 kg/m3" }
faces = { xmin = { velocity = "${speed} m/s" }, xmax = { pressure = "0 Pa" } }
output.fields = false
run.accuracy = 1e-4
[geometry]
voxel = "${voxel} m"
size = ["2.2 m", "0.41 m"]
shapes = [{ type = "disc", center = ["0.2 m", "0.2 m"], diameter = "${diameter} m" }]
${probesAt([[0.15 - voxel / 2, 0.2], [0.25 + voxel / 2, 0.2]])}`);
  const shared = { flow: `Schäfer–Turek 2D-1, ${across} across the cylinder`, cycles: iterations };
  const drag = 2 * series["force x"][0] / (speed * speed * diameter),
    difference = series["p0 p"][0] - series["p1 p"][0];
  return [
    { ...shared, quantity: "drag coefficient", error: drag / DRAG_COEFFICIENT - 1, bound: 0.03 },
    { ...shared, quantity: "pressure difference, front to back", error: difference / PRESSURE_DIFFERENCE - 1 },
  ];
}

/** F is the mean pressure gradient times the cell's area, and U the mean velocity over the whole cell. */
export async function sanganiAcrivos([fraction, drag]: number[], n: number): Promise<Check[]> {
  const { series, iterations } = await solveCase(`fluid = { viscosity = "1 Pa.s", density = "1 kg/m3" }
faces = { x = "periodic", y = "periodic" }
body.force = ["1 N/m3", "0 N/m3"]
run = { inertia = false, accuracy = 1e-4 }
output.fields = false
[geometry]
voxel = "${1 / n} m"
size = ["1 m", "1 m"]
shapes = [{ type = "disc", center = ["0.5 m", "0.5 m"], radius = "${Math.sqrt(fraction / Math.PI)} m" }]\n`);
  const flow = `cylinder array, solid fraction ${fraction}, ${n} × ${n}`;
  return [{ flow, quantity: "drag", error: 1 / series["xmin inflow"][0] / drag - 1, bound: 0.015, cycles: iterations }];
}
