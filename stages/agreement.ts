/** Whether two records of one job agree. Every field of the results is compared, whatever the kind of job. */
import { sameJson, SHA256_PATTERN } from "../pipeline/hash.ts";
import { changes, describeChange, type JobRecord } from "../pipeline/store.ts";
import { kindOf } from "./jobs/mod.ts";

export const TOLERANCES = "equal outcomes, counts and texts; other numbers within 1e-6 of their size, or rounding";

const RELATIVE_TOLERANCE = 1e-6;
const DEFAULT_ROUNDING = 1e-13;
const DIFFERENCES_NAMED = 5;

export interface Agreement {
  /** Bit for bit; within the tolerances; or neither. */
  level: "identical" | "close" | "different";
  /** What is not identical, or if they are different, the first fields that are out of tolerance. */
  differences: string[];
}

/** A checksum changes with any rounding, so no tolerance applies to it. */
export function isChecksum(value: unknown): boolean {
  return typeof value === "string" && SHA256_PATTERN.test(value);
}

function isClose(a: unknown, b: unknown, rounding: number): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b || (isChecksum(a) && isChecksum(b));
  if (Number.isInteger(a) && Number.isInteger(b)) return a === b;
  return Math.abs(a - b) <= rounding + RELATIVE_TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function* outOfTolerance(a: unknown, b: unknown, rounding: number, path: string[] = []): Generator<string> {
  if (isContainer(a) && isContainer(b)) {
    for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
      yield* outOfTolerance(a[key], b[key], rounding, [...path, key]);
    }
  } else if (!isClose(a, b, rounding)) {
    yield describeChange(path.join("."), a, b);
  }
}

export function agreementOf(first: JobRecord, second: JobRecord): Agreement {
  if (sameJson(first.result, second.result)) return { level: "identical", differences: [] };
  const rounding = kindOf(first).rounding?.(first.params) ?? DEFAULT_ROUNDING;
  const differences = outOfTolerance(first.result, second.result, rounding).take(DIFFERENCES_NAMED).toArray();
  if (differences.length > 0) return { level: "different", differences };
  return { level: "close", differences: changes(first.result, second.result) };
}
