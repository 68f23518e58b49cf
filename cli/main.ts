/** The command line. Each command's file declares its flags, and imports its heavy parts only when it runs. */
import { Command, CommanderError } from "commander";
import packageJson from "../package.json" with { type: "json" };
import { InputError, isSystemError } from "../support/errors.ts";
import { printable } from "../support/text.ts";
import { addAudit } from "./audit.ts";
import { addCompare } from "./compare.ts";
import { addJob } from "./job.ts";
import { EXIT_BAD_INPUT } from "./output.ts";
import { addRun } from "./run.ts";
import { addPermeability } from "./permeability.ts";
import { addQuery } from "./query.ts";
import { addReport } from "./report.ts";
import { addReproduce } from "./reproduce.ts";
import { addSolve } from "./solve.ts";

const program = new Command("msc-lbm")
  .description("Implicit lattice Boltzmann for slow viscous flow, and a reproduction of the MSC-LBM paper")
  .version(packageJson.version)
  .exitOverride();

addReproduce(program);
addAudit(program);
addReport(program);
addQuery(program);
addCompare(program);
addJob(program);
addSolve(program);
addRun(program);
addPermeability(program);

try {
  await program.parseAsync(Deno.args, { from: "user" });
} catch (error) {
  if (error instanceof InputError || isSystemError(error)) console.error("error: %s", printable(error.message));
  else if (!(error instanceof CommanderError)) throw error;
  Deno.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
}
