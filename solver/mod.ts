/** The solver library. Everything exported here keeps working in later releases. */
export { InputError } from "../support/errors.ts";
export { solve } from "./solve.ts";
export type {
  CaseName,
  Failure,
  FailureCause,
  IntegratorName,
  SchemeName,
  SolveOptions,
  SolveResult,
} from "./types.ts";
