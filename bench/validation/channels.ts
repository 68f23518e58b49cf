/** Unsteady flows of water between two plates, against their exact solutions. */
import { type Check, DENSITY, largest, probesAt, solveCase, type Solved, WATER } from "./harness.ts";

const H = 320e-6;
const NU = 1e-6;
/** H² / ν */
const VISCOUS_TIME = H * H / NU;
const MODES = Array.from({ length: 2000 }, (_, i) => (2 * i + 1) * Math.PI);

function channel(across: number, length: number): string {
  return `geometry = { voxel = "${H / across} m", size = ["${length} m", "${H} m"] }
fluid = { viscosity = "${NU * DENSITY} Pa.s", density = "${DENSITY} kg/m3" }\n`;
}

/** The velocity at height y, given each mode's response to the drive: the solution of x' = −rate x + drive. */
function modeSum(y: number, response: (rate: number) => number): number {
  return MODES.reduce((sum, k) => sum + 4 / k * Math.sin(k * y / H) * response(k * k / VISCOUS_TIME), 0);
}

function heights(across: number): number[] {
  return Array.from({ length: across }, (_, j) => (j + 0.5) * H / across);
}

/** The largest error at any probe and time, over the largest exact velocity. */
function profileError({ series }: Solved, ys: number[], exact: (y: number, t: number) => number): number {
  const wanted = ys.flatMap((y) => series.time.map((t) => exact(y, t)));
  const found = ys.flatMap((_, j) => series[`p${j} ux`]);
  return largest(found.map((u, i) => u - wanted[i])) / largest(wanted);
}

const PROFILE = "velocity at every voxel and output, over the peak";

/** A pressure drop switched on at time 0. */
export async function startUp(): Promise<Check[]> {
  const across = 32,
    drop = 0.1,
    ys = heights(across),
    times = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5].map((t) => `"${t * VISCOUS_TIME} s"`);
  const solved = await solveCase(
    `${channel(across, H)}faces = { xmin = { pressure = "${drop} Pa" }, xmax = { pressure = "0 Pa" } }
run.end = ${times.at(-1)}
output = { times = [${times}], fields = false }\n${probesAt(ys.map((y) => [H / 2, y]))}`,
  );
  const exact = (y: number, t: number): number =>
    drop / H / DENSITY * modeSum(y, (rate) => -Math.expm1(-rate * t) / rate);
  const error = profileError(solved, ys, exact);
  return [{
    flow: `start-up Poiseuille, ${across} across`,
    quantity: PROFILE,
    error,
    bound: 0.005,
    cycles: solved.iterations,
  }];
}

/** A mode's response to sin ωt from rest. Without `start`, it is the part that repeats. */
function sineResponse(omega: number, rate: number, t: number, start = true): number {
  const decaying = start ? omega * Math.exp(-rate * t) : 0;
  return (rate * Math.sin(omega * t) - omega * Math.cos(omega * t) + decaying) / (rate ** 2 + omega ** 2);
}

/**
 * A pressure drop of sin ωt, for three periods from rest or in its periodic state. The Womersley number α is on the
 * half-width.
 */
export async function womersley(alpha: number, across = 32, periodic = false): Promise<Check[]> {
  const drop = 0.1, ys = heights(across), omega = 4 * alpha * alpha / VISCOUS_TIME, period = 2 * Math.PI / omega;
  const solved = await solveCase(
    `${channel(across, H / 4)}faces.xmin.pressure = { type = "sine", amplitude = "${drop} Pa", period = "${period} s" }
faces.xmax.pressure = "0 Pa"
${periodic ? "run.periodic = true" : `run.end = "${3 * period} s"`}
output = { every = "${period / 8} s", fields = false }\n${probesAt(ys.map((y) => [H / 8, y]))}`,
  );
  const exact = (y: number, t: number): number =>
    4 * drop / H / DENSITY * modeSum(y, (rate) => sineResponse(omega, rate, t, !periodic));
  const error = profileError(solved, ys, exact);
  return [{
    flow: `Womersley, α = ${alpha}, ${across} across${periodic ? ", periodic state" : ""}`,
    quantity: PROFILE,
    error,
    bound: 0.005,
    cycles: solved.iterations,
  }];
}

/** A flow rate ramped up in far less time than the lattice's sound needs to cross the channel. */
export async function longChannel(across: number): Promise<Check[]> {
  const rate = 1e-3 * H, ramp = 0.05 * VISCOUS_TIME;
  const { series, iterations } = await solveCase(
    `${channel(across, 100 * H)}faces.xmin.velocity = { type = "ramp", to = "${rate / H} m/s", duration = "${ramp} s" }
faces.xmax.pressure = "0 Pa"
run.end = "${2 * ramp} s"
output = { every = "${ramp / 5} s", times = ["${ramp / 100} s"], fields = false }\n`,
  );
  const errors = series.time.flatMap((t, i) => {
    const wanted = rate * Math.min(1, t / ramp);
    return [series["xmin inflow"][i] / wanted - 1, series["xmax inflow"][i] / wanted + 1];
  });
  return [{
    flow: `channel 100 widths long, ${across} across`,
    quantity: "outflow against the ramped inflow, at every output",
    error: largest(errors),
    bound: 0.001,
    cycles: iterations,
  }];
}

/** 1 mbar at 100 Hz across 4 mm of a slit 1 mm wide. A steady 1 mbar would drive it 40 times as fast. */
export async function fastOscillation(): Promise<Check[]> {
  const width = 1e-3, length = 4e-3, amplitude = 100, omega = 200 * Math.PI;
  const { series, iterations } = await solveCase(`${WATER}
geometry = { size = ["${length} m", "${width} m"], voxel = "25 um" }
faces.xmin.pressure = { type = "sine", amplitude = "${amplitude} Pa", frequency = "100 Hz" }
faces.xmax.pressure = 0
run.end = "20 ms"\n`);
  const exact = series.time.map((t) =>
    MODES.reduce((sum, k) => sum + 8 / (k * k) * sineResponse(omega, NU * (k / width) ** 2, t), 0) *
    width * amplitude / length / DENSITY
  );
  return [{
    flow: "Womersley, α = 12.5, 40 across, Re 160",
    quantity: "flow rate at every output, over the peak",
    error: largest(series["xmin inflow"].map((flowRate, i) => flowRate - exact[i])) / largest(exact),
    bound: 0.01,
    cycles: iterations,
  }];
}
