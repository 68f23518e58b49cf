import { printable } from "../support/text.ts";

/** A check failed or a run did not converge. The result is still printed. */
export const EXIT_FAILED = 1;
export const EXIT_BAD_INPUT = 2;

/** Prints a command's result on stdout, as one JSON object or as text, and sets the exit code. */
export function finish(succeeded: boolean, json: boolean | undefined, result: object, text: () => string): void {
  console.log("%s", json ? JSON.stringify(result) : printable(text()));
  if (!succeeded) Deno.exitCode = EXIT_FAILED;
}
