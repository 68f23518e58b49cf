/** The probes of the periodic problem (sections 4.1 and 4.6). */
import { trtBgkDifference } from "../../solver/trt-bgk.ts";
import { named, probe, type ProbeParams, standIn } from "./probes.ts";

export const COLLISION_EQUIVALENCE = probe<ProbeParams & { steps: number }>(
  "collision-equivalence",
  (params) => [standIn(params, "macro", 2 * params.steps)],
  ({ n, re, dt, steps }) => named({ difference: trtBgkDifference({ n, re, dt, steps }) }),
);
