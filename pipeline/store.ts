/** Job records: one small file a job, which carries its own hash. */
import { z } from "zod";
import { type Code, codeSchema } from "./code.ts";
import { setAside, writeInside } from "./files.ts";
import { canonical, hashJson, sameJson, sha256 } from "./hash.ts";
import { hostSchema, thisHost } from "./host.ts";
import { readStored } from "./json.ts";
import { hashSchema } from "./sums.ts";

/** A pure function of its parameters and the code. `path` is where its record lies. */
export interface Job<Params extends object = object> {
  path: string;
  kind: string;
  params: Params;
}

/** What a job computed, which is the same everywhere, and what it measured, which is not. */
export interface JobOutput {
  result: object;
  measured?: object;
}

const fields = z.record(z.string(), z.unknown());
const recordSchema = z.strictObject({
  format: z.literal(1),
  key: hashSchema,
  kind: z.string(),
  params: fields,
  code: codeSchema,
  result: fields,
  measured: z.looseObject({ host: hostSchema, elapsedSeconds: z.number().nonnegative() }),
  hash: hashSchema,
});
export type JobRecord = z.infer<typeof recordSchema>;

/** A job's record if it can be used, else why not. */
export type Lookup =
  | { state: "current"; record: JobRecord }
  | { state: "missing" | "corrupt" | "stale"; record?: undefined; why: string };

/** What is wrong with the result of a record whose parameters are right, if anything. */
export type RecordCheck = (record: JobRecord) => string | undefined;

export function keyOf({ kind, params }: Pick<Job, "kind" | "params">, code: Code): string {
  return hashJson({ kind, params, code });
}

/** The text of a record's file: canonical JSON, with the hash of all the rest. */
export function formatRecord(record: Omit<JobRecord, "hash">): string {
  const content = { ...record, hash: undefined };
  return `${canonical({ ...content, hash: hashJson(content) })}\n`;
}

/** "tol: 1e-8 → 1e-10", with long values cut short. */
export function describeChange(name: string, was: unknown, now: unknown): string {
  const brief = (value: unknown): string => value === undefined ? "none" : canonical(value).replace(/(.{24}).+/, "$1…");
  return `${name}: ${brief(was)} → ${brief(now)}`;
}

/** The change in each leaf in which two values differ. */
export function changes(was: unknown, now: unknown, name = ""): string[] {
  if (sameJson(was, now)) return [];
  const isMap = (value: unknown): value is Record<string, unknown> =>
    typeof value === "object" && value !== null && !Array.isArray(value);
  if (isMap(was) && isMap(now)) {
    return [...new Set([...Object.keys(was), ...Object.keys(now)])].flatMap((key) => changes(was[key], now[key], key));
  }
  return [describeChange(name, was, now)];
}

/** The records of a folder, as `code` would have written them. Each is read once, until `forget`. */
export class RecordStore {
  readonly dir: string;
  readonly code: Code;
  readonly #check: RecordCheck;
  readonly #read = new Map<string, Lookup>();

  constructor(dir: string, code: Code, check: RecordCheck) {
    this.dir = dir;
    this.code = code;
    this.#check = check;
  }

  lookup(job: Job): Lookup {
    if (!this.#read.has(job.path)) this.#read.set(job.path, this.#load(job.path));
    const found = this.#read.get(job.path)!, { record } = found;
    if (!record) return found;
    if (record.key === keyOf(job, this.code)) {
      const why = this.#check(record);
      return why ? { state: "corrupt", why } : found;
    }
    const sources = (["kernels", "solver"] as const).filter((part) => record.code[part] !== this.code[part]);
    const why = [
      ...sources.map((part) => `the sources of the ${part} changed`),
      ...changes({ kind: record.kind, ...record.params }, { kind: job.kind, ...job.params }),
    ];
    return { state: "stale", why: why.join("; ") };
  }

  /** Stores a job's record, and sets aside the one it replaces. A record that fails the check is an error. */
  write(job: Job, { result, measured }: JobOutput, elapsedSeconds: number): JobRecord {
    const text = formatRecord({
      format: 1,
      key: keyOf(job, this.code),
      kind: job.kind,
      params: { ...job.params },
      code: this.code,
      result: { ...result },
      measured: { ...measured, host: thisHost(), elapsedSeconds },
    });
    const record: JobRecord = JSON.parse(text), problem = this.#check(record);
    if (problem) throw new Error(`${job.path}: ${problem}`);
    setAside(this.dir, job.path);
    writeInside(this.dir, job.path, text);
    this.#read.set(job.path, { state: "current", record });
    return record;
  }

  /** Drops what has been read, since other processes have written. */
  forget(): void {
    this.#read.clear();
  }

  #load(path: string): Lookup {
    const stored = readStored(this.dir, path, recordSchema);
    if (!stored) return { state: "missing", why: "not run yet" };
    const { value: record } = stored;
    const why = record ? this.#problemOf(record, stored.hash) : stored.problem;
    return why ? { state: "corrupt", why } : { state: "current", record: record! };
  }

  #problemOf(record: JobRecord, fileHash: string): string | undefined {
    if (sha256(formatRecord(record)) !== fileHash) return "it does not match its own hash";
    if (record.key !== keyOf(record, record.code)) return "its key does not follow from its parameters";
    return undefined;
  }
}
