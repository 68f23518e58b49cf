/** Unsteady flows of water between two plates 320 µm apart, against their exact solutions. */
import { type Check, largest, probesAt, solveCase, type Solved } from "./harness.ts";

const H = 320e-6;
const DENSITY = 1000;
const NU = 1e-6;
/** H² / ν */
const VISCOUS_TIME = H * H / NU;
const MODES = Array.from({ length: 2000 }, (_, i) => (2 * i + 1) * Math.PI);

export function channel(across: number, length: number): string {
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
export async function startUp(across = 32): Promise<Check[]> {
  const drop = 0.1,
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

/** A pressure drop of sin ωt from rest, for three periods. The Womersley number α is on the half-width. */
export async function womersley(alpha: number, across = 32): Promise<Check[]> {
  const drop = 0.1, ys = heights(across), omega = 4 * alpha * alpha / VISCOUS_TIME, period = 2 * Math.PI / omega;
  const solved = await solveCase(
    `${channel(across, H / 4)}faces.xmin.pressure = { type = "sine", amplitude = "${drop} Pa", period = "${period} s" }
faces.xmax.pressure = "0 Pa"
run.end = "${3 * period} s"
output = { every = "${period / 8} s", fields = false }\n${probesAt(ys.map((y) => [H / 8, y]))}`,
  );
  const response = (rate: number, t: number): number =>
    (rate * Math.sin(omega * t) - omega * Math.cos(omega * t) + omega * Math.exp(-rate * t)) / (rate ** 2 + omega ** 2);
  const error = profileError(solved, ys, (y, t) => 4 * drop / H / DENSITY * modeSum(y, (rate) => response(rate, t)));
  return [{
    flow: `Womersley, α = ${alpha}, ${across} across`,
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
