/** What every benchmark shares: interleaved timing, the native yardsticks, and the form of a result. */
import { join } from "node:path";

export const ROOT: string = join(import.meta.dirname!, "..");

/** One line of the benchmark's table. */
export interface Row {
  path: string;
  /** Our figure and the yardstick's, with units. */
  ours: string;
  yardstick: string;
  /** The figure that the target is about: a ratio, unless `unit` says otherwise. */
  value: number;
  unit?: string;
  atLeast?: number;
  atMost?: number;
  note?: string;
}

/** A file in bench/suites/ has one of these as its default export. It yields rows as it measures them. */
export type Suite = () => AsyncGenerator<Row>;

/** Frees the memories of finished solves, which would otherwise pile up by the gigabyte. */
export function collectGarbage(): void {
  (globalThis as { gc?: () => void }).gc?.();
}

/** Runs the contestants in turn, `rounds` times, and gives each one's least time. A contestant returns its seconds. */
export async function interleave(
  rounds: number,
  ...contestants: (() => number | Promise<number>)[]
): Promise<number[]> {
  const best = contestants.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contestant] of contestants.entries()) {
      const began = performance.now();
      best[i] = Math.min(best[i], await contestant());
      if (performance.now() - began > 200) collectGarbage();
    }
  }
  return best;
}

export function secondsOf(work: () => void): number {
  const began = performance.now();
  work();
  return (performance.now() - began) / 1000;
}

/** The stdout of a program that must succeed. */
export function outputOf(program: string, args: (string | number)[], env: Record<string, string> = {}): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args: args.map(String), env }).outputSync();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** Compiles bench/native/`source`.c with gcc into build/native/`name`, and returns that path. */
export function buildNative(name: string, source: string, flags: string): string {
  const program = join(ROOT, "build", "native", name);
  Deno.mkdirSync(join(ROOT, "build", "native"), { recursive: true });
  outputOf("gcc", [join(ROOT, "bench", "native", `${source}.c`), "-o", program, ...flags.split(" ")]);
  return program;
}
