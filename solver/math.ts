/** The reproducible elementary functions, for the layers above the solver. */
export { cos, exp, log, pow, sin } from "./runtime/math.ts";
