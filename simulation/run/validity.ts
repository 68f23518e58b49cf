/** Where the model or the grid stops being true to a case: what is refused, and what is warned of. */
import type { FlowDomain } from "../../solver/navier-stokes/flow.ts";
import { InputError } from "../../support/errors.ts";
import type { FlowCase } from "../case/types.ts";
import { formatPercent } from "../output/quantities.ts";
import { formatNumber, formatQuantity } from "../units.ts";
import type { Plan } from "./plan.ts";
import type { Readings } from "./readings.ts";
import { speedNumbers } from "./speed.ts";

/** An error above this share is warned of. The voxel that is advised aims a little lower. */
const NOTABLE_ERROR = 0.05, ADVISED_ERROR = 0.04;

// Reynolds numbers on the largest speed, which in a pipe is twice the mean, and the hydraulic diameter.
const TURBULENT_REYNOLDS = 20000, TRANSITION_REYNOLDS = 4000, UNSTEADY_REYNOLDS = 500;
/** A steady flow that convection has moved this far from Stokes flow has wakes or eddies, which can be unstable. */
const UNSTEADY_DEPARTURE = 0.2;

/** Floor and ceiling at the distance H add about this times W / H to the resistance of a slit of width W. */
const FLOOR_EFFECT = 0.63;
/** The parabola across the depth holds up to this depth over the width, and up to this Reynolds number on the depth. */
const SHALLOW_ASPECT = 2, SHALLOW_REYNOLDS = 20;

/** A fluid that is lighter than this, in kg/m³, is taken for an ideal gas near this pressure, in Pa. */
const GAS_DENSITY = 100, ATMOSPHERE = 101325, HEAT_CAPACITY_RATIO = 1.4;
const GAS_MACH = 0.3, GAS_COMPRESSION = 0.1;

/** The drag of floor and ceiling is a reaction of 5/(3 H²) in voxels, and the scheme fails as that nears 2. */
export function checkShallow({ shallow, depth, voxelSize }: FlowCase): void {
  if (!shallow || depth! >= 1.1 * voxelSize) return;
  const [deep, voxel, advised] = [depth!, voxelSize, depth! / 2].map((length) => formatQuantity(length, "length"));
  throw new InputError(
    `A shallow case needs voxels smaller than its depth of ${deep}, not ${voxel}. Use ${advised} or less.`,
  );
}

/** What a 2D case's depth means beside the width of its channels. */
export function depthWarnings({ depth, shallow, voxelSize }: FlowCase, { surface }: FlowDomain): string[] {
  if (depth === null) return [];
  const width = surface.area > 0 ? 2 * voxelSize * surface.volume / surface.area : Infinity;
  const [deep, wide] = [depth, width].map((length) =>
    Number.isFinite(length) ? formatQuantity(length, "length", 3) : "open"
  );
  if (shallow) {
    if (depth <= SHALLOW_ASPECT * width) return [];
    return [
      `The channels are about ${wide} wide and ${deep} deep, which is not shallow: resistances may be up to 20% too ` +
      "high. Use extrude in place of depth and shallow.",
    ];
  }
  if (FLOOR_EFFECT * width <= NOTABLE_ERROR * depth) return [];
  return [
    `This 2D flow has no floor or ceiling. With a depth of ${deep} and channels that are ${
      Number.isFinite(width) ? `about ${wide} wide` : wide
    }, they would raise the resistance by more than 5%. Set shallow = true, or use extrude in place of depth.`,
  ];
}

/** Refuses a flow that cannot be laminar, given the largest lattice speed of its Stokes flow. */
export function checkLaminar(plan: Plan, stokesSpeed: number): void {
  const { problem } = plan,
    heldPressures = problem.openings.flatMap((opening) => opening.kind === "pressure" ? [opening.pressure] : []);
  // Inertia keeps a flow that pressures alone drive near Bernoulli's speed, however fast Stokes flow would be.
  const isPressureDriven = heldPressures.length === problem.openings.length &&
    problem.force.every((f) => problem.peakTimes.every((t) => f(t) === 0));
  const drops = problem.peakTimes.map((time) =>
    Math.max(...heldPressures.map((p) => p(time))) - Math.min(...heldPressures.map((p) => p(time)))
  );
  const limit = isPressureDriven && heldPressures.length > 0 ? Math.sqrt(2 * Math.max(...drops) / 3) : Infinity;
  const { largestSpeed, reynolds } = speedNumbers(plan, Math.min(stokesSpeed, limit));
  if (!problem.inertia || reynolds <= TURBULENT_REYNOLDS) return;
  throw new InputError(
    `This flow cannot be laminar: it reaches about ${
      formatQuantity(largestSpeed, "velocity", 3)
    }, which is a Reynolds ` +
      `number of ${
        formatNumber(reynolds, 3)
      } on the hydraulic diameter, and past ${TURBULENT_REYNOLDS} every such flow is ` +
      "turbulent. Check the units of the drive and the viscosity, or use a solver with a turbulence model.",
  );
}

/** The voxel, in m and to two digits, that would bring the grid's error within bounds; null if it is within them. */
export function suggestedVoxel({ voxelSize }: FlowCase, gridError: number | null): number | null {
  if (gridError === null || gridError <= NOTABLE_ERROR) return null;
  return Number((voxelSize * Math.sqrt(ADVISED_ERROR / gridError)).toPrecision(2));
}

function gasWarnings({ density }: FlowCase, largestSpeed: number, history: readonly Readings[]): string[] {
  if (density >= GAS_DENSITY) return [];
  const mach = largestSpeed / Math.sqrt(HEAT_CAPACITY_RATIO * ATMOSPHERE / density), warnings: string[] = [];
  const drop = history.reduce((most, { pressures, ports = [] }) => {
    const all = [...Object.values(pressures), ...ports.map(({ pressure }) => pressure)];
    return Math.max(most, Math.max(...all) - Math.min(...all));
  }, 0);
  const model = "This model is incompressible, and a gas near atmospheric pressure";
  if (mach > GAS_MACH) {
    warnings.push(
      `${model} is not at ${formatQuantity(largestSpeed, "velocity", 3)}, which is Mach ${formatNumber(mach, 2)}.`,
    );
  }
  if (drop > GAS_COMPRESSION * ATMOSPHERE) {
    warnings.push(
      `${model} changes its density by ${formatPercent(drop / ATMOSPHERE, 2)} over the drop of ${
        formatQuantity(drop, "pressure", 3)
      }.`,
    );
  }
  return warnings;
}

/** What a finished run shows of its own validity. `departure` is how far convection took a steady flow from Stokes flow. */
export function resultWarnings(
  plan: Plan,
  { peakSpeed, history }: { peakSpeed: number; history: readonly Readings[] },
  gridError: number | null,
  departure: number,
): string[] {
  const { flowCase } = plan, { inertia, shallow, depth, density, viscosity } = flowCase, warnings: string[] = [];
  const { largestSpeed, reynolds } = speedNumbers(plan, peakSpeed), voxel = suggestedVoxel(flowCase, gridError);
  const re = formatNumber(reynolds, 3), depthReynolds = density * largestSpeed * (depth ?? 0) / viscosity;
  if (voxel !== null) {
    warnings.push(
      `The grid is coarse for this flow: its error is about ${formatPercent(gridError!, 2)}. Voxels of ${
        formatQuantity(voxel, "length")
      } ` +
        `would bring that under ${formatPercent(NOTABLE_ERROR, 2)}.`,
    );
  }
  if (inertia && reynolds > TRANSITION_REYNOLDS) {
    warnings.push(`At Re ${re} a real flow may be turbulent. This is the laminar one.`);
  } else if (reynolds > UNSTEADY_REYNOLDS && departure > UNSTEADY_DEPARTURE) {
    warnings.push(
      `At Re ${re} this steady flow may be unstable, so that a real one oscillates. A run with an end time would show that.`,
    );
  }
  if (inertia && shallow && depthReynolds > SHALLOW_REYNOLDS) {
    warnings.push(
      `The Reynolds number on the depth is ${
        formatNumber(depthReynolds, 3)
      }, so bends and junctions have secondary flows ` +
        "that the shallow model leaves out. Use extrude to see them.",
    );
  }
  return [...warnings, ...gasWarnings(flowCase, largestSpeed, history)];
}
