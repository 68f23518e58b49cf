/** Elementary functions that give the same bits on every machine. Use them, not `Math`, wherever a result depends. */
import { instantiate, type Kernels } from "./module.ts";

export const { sin, cos, exp, log, pow }: Pick<Kernels, "sin" | "cos" | "exp" | "log" | "pow"> = instantiate().kernels;
