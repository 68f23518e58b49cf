/** Whether two records of one job agree. */
import { sameJson } from "../pipeline/hash.ts";
import { changes, type JobRecord } from "../pipeline/store.ts";
import type { Essential } from "./jobs/kind.ts";
import { kindOf } from "./jobs/mod.ts";

export const TOLERANCES = "equal outcomes; velocities and errors within 1e-6 of the flow's RMS; " +
  "work and probes within 5%; the D_i within 0.1%";

export interface Agreement {
  /** Bit for bit; within the tolerances; or neither. */
  level: "identical" | "close" | "different";
  /** What is not identical, or if they are different, what is out of tolerance. */
  differences: string[];
}

function agrees({ value: a, tolerance = 0, floor = 0 }: Essential, b: Essential["value"] | undefined): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b;
  return Math.abs(a - b) <= floor + tolerance * Math.max(Math.abs(a), Math.abs(b));
}

export function agreementOf(first: JobRecord, second: JobRecord): Agreement {
  if (sameJson(first.result, second.result)) return { level: "identical", differences: [] };
  const [a, b] = [first, second].map((record) => kindOf(record).essentials?.(record.result) ?? []);
  const differences = a.flatMap((essential, i) =>
    agrees(essential, b[i]?.value) ? [] : [`${essential.name}: ${essential.value} → ${b[i]?.value ?? "none"}`]
  );
  if (differences.length > 0) return { level: "different", differences };
  return { level: "close", differences: changes(first.result, second.result) };
}
