/** The numbers that are read from a flow at each sample time, in SI units. */
import { voxelCount } from "../../solver/domain/geometry.ts";
import type { Passage } from "../../solver/navier-stokes/gauges.ts";
import type { Snapshot } from "../../solver/navier-stokes/snapshot.ts";
import { FACE_NAMES, type FlowCase } from "../case/types.ts";
import { AXES } from "../geometry/types.ts";
import type { Series, SeriesColumn } from "../output/types.ts";
import { perDepth } from "./facts.ts";
import type { Plan } from "./plan.ts";
import { namedOpenings } from "./problem.ts";

/** Those of release 0.1.0, which a checkpoint or a record can hold, end with `probes`. */
export interface Readings {
  /** s. Null for a steady flow. */
  time: number | null;
  /** Into the box, by the name of each open or periodic face. */
  flowRates: Record<string, number>;
  /** The mean over the open part of each such face, and under "mean" over all the fluid. */
  pressures: Record<string, number>;
  /** On the solid voxels, one value an axis. Null if there are none. */
  force: number[] | null;
  probes: { name: string; velocity: number[]; pressure: number }[];
  /** The ports, and then the open faces. Flow rates are into the fluid. */
  ports: { name: string; flowRate: number; pressure: number }[];
  /** On all walls: the solids, the box, and the floor and ceiling of a shallow chip. */
  wallForce?: number[];
  /** Pa. Null if there is no wall. */
  wallShear?: { mean: number; peak: number } | null;
  /** s: the fluid's volume over the total inflow. Null if nothing flows in. */
  residenceTime?: number | null;
}

/** Collective. */
export function readingsOf(
  { flowCase, problem, units, pores, fluidVoxels }: Plan,
  snapshot: Snapshot,
  time: number | null,
): Readings {
  const inSi = ({ flowRate, pressure }: Passage): Passage => ({
    flowRate: units.flowRate * flowRate,
    pressure: units.pressure * pressure,
  });
  const ports = namedOpenings(flowCase).map(({ name }, i) => ({ name, ...inSi(snapshot.openings[i]) }));
  const openFaces = ports.slice(flowCase.ports.length);
  const faces = problem.faces.flatMap(({ kind }, face) =>
    kind === "periodic"
      ? [{ name: FACE_NAMES[face], ...inSi(snapshot.periodicFace(face)) }]
      : openFaces.filter(({ name }) => name === FACE_NAMES[face])
  );
  const { solids, walls } = snapshot.forces(), shear = snapshot.wallShear(), stress = 3 * units.pressure;
  const inflow = snapshot.openings.reduce((sum, { flowRate }) => sum + Math.max(0, flowRate), 0);
  return {
    time,
    flowRates: Object.fromEntries(faces.map(({ name, flowRate }) => [name, flowRate])),
    pressures: {
      ...Object.fromEntries(faces.map(({ name, pressure }) => [name, pressure])),
      mean: units.pressure * snapshot.meanPressure,
    },
    force: fluidVoxels < voxelCount(flowCase.geometry.shape) ? solids.map((value) => units.force * value) : null,
    probes: flowCase.probes.map(({ name, position }) => {
      const { velocity, pressure } = snapshot.probe(
        position.map((x, axis) => (x - flowCase.origin[axis]) / units.length),
      );
      return { name, velocity: velocity.map((u) => units.speed * u), pressure: units.pressure * pressure };
    }),
    ports,
    wallForce: walls.map((value) => units.force * value),
    wallShear: shear && { mean: stress * shear.mean, peak: stress * shear.peak },
    residenceTime: inflow > 0 ? units.time * pores.surface.volume / inflow : null,
  };
}

type Cell = Omit<SeriesColumn, "values"> & { value: number };

/** Readings as one row of named values. What release 0.1.0 did not have comes last. */
function cellsOf(flowCase: FlowCase, readings: Readings): Cell[] {
  const { time, flowRates, pressures, force, probes, ports = [], wallForce = [], wallShear, residenceTime } = readings;
  const inflow = (name: string, value: number): Cell => ({
    name: `${name} inflow`,
    quantity: perDepth(flowCase, "flow rate"),
    value,
  });
  const pressure = (name: string, value: number): Cell => ({ name, quantity: "pressure", value });
  const shear = (name: string, value: number): Cell => ({ name, quantity: "wall shear", value });
  const forces = (name: string, values: readonly number[]): Cell[] =>
    values.map((value, axis) => ({ name: `${name} ${AXES[axis]}`, quantity: perDepth(flowCase, "force"), value }));
  return [
    ...ports.slice(0, flowCase.ports.length).flatMap((
      port,
    ) => [inflow(port.name, port.flowRate), pressure(`${port.name} pressure`, port.pressure)]),
    ...Object.entries(flowRates).map(([face, value]) => inflow(face, value)),
    ...Object.entries(pressures).map(([place, value]) => pressure(`${place} pressure`, value)),
    ...forces("force", force ?? []),
    ...probes.flatMap((probe): Cell[] => [
      ...probe.velocity.map((value, axis): Cell => ({
        name: `${probe.name} u${AXES[axis]}`,
        quantity: "velocity",
        value,
      })),
      pressure(`${probe.name} p`, probe.pressure),
    ]),
    ...forces("wall force", wallForce),
    ...wallShear ? [shear("mean wall shear", wallShear.mean), shear("peak wall shear", wallShear.peak)] : [],
    ...time === null && residenceTime
      ? [{ name: "residence time", quantity: "time", value: residenceTime } as const]
      : [],
  ];
}

/** The columns that every row has. */
export function seriesOf(plan: Plan, history: readonly Readings[]): Series {
  const rows = history.map((readings) => cellsOf(plan.flowCase, readings));
  return {
    times: plan.flowCase.timing.kind === "steady" ? null : history.map(({ time }) => time!),
    columns: (rows[0] ?? []).map(({ name, quantity }, i) => ({
      name,
      quantity,
      values: rows.map((row) => row[i].value),
    })),
  };
}
