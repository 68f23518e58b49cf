/** What is known beforehand of how disturbances die in the cavity. It spares the march from following them. */
import type { Settings } from "../problem.ts";
import { exp } from "../runtime/math.ts";
import type { ControlOptions } from "./control.ts";

/** The slowest Stokes mode of a square decays at this times ν / n². */
const STOKES_EIGENVALUE = 52.3;
/** The lid's own flow moves the rates of decay away from those at rest. */
const RATE_MARGIN = 0.9;
/** The lid's start sets off sound of about 1/√n of the flow's RMS speed. This bounds the factor. */
const SOUND_AMPLITUDE = 2;
/** Sound is ignored if what is left of it at the horizon is below this share of the accuracy. */
const INAUDIBLE_SHARE = 0.5;

export function cavityDecay({ n, nu, horizon, accuracy }: Settings): Pick<ControlOptions, "decayRate" | "ignoreSound"> {
  // The longest sound wave loses ν k² in the bulk, and √(ν ω / 2) / n in the layers along two walls.
  const k = Math.PI / n, omega = k / Math.sqrt(3), soundRate = nu * k * k + Math.sqrt(nu * omega / 2) / n;
  const slowest = Math.min(STOKES_EIGENVALUE * nu / (n * n), soundRate);
  const ignoreSound = SOUND_AMPLITUDE / Math.sqrt(n) * exp(-slowest * horizon) <= INAUDIBLE_SHARE * accuracy!;
  return { ignoreSound, decayRate: RATE_MARGIN * slowest };
}
