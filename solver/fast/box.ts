/** The benchmark cases as stage problems: the moment-form sweep, and a preconditioner for each kind of box. */
import type { Problem } from "../problem.ts";
import type { Pointer } from "../runtime/engine.ts";
import { ReducedSymbol } from "../spectral/reduced-symbol.ts";
import type { Stage, StageProblem } from "./problem.ts";

interface Preconditioner {
  /** Its cost, in sweeps. */
  work: number;
  /** r ← about (I − J)⁻¹ r, with J the sweep's Jacobian at rest. */
  apply(r: Pointer, a: number): void;
}

function periodicPreconditioner({ grid }: Problem): Preconditioner {
  const symbol = new ReducedSymbol(grid, "all");
  return { work: 3, apply: (r: Pointer, a: number): void => symbol.apply(r, r, a) };
}

export interface BoxProblem extends StageProblem {
  /** The cost of one correction, in sweeps. */
  correctionWork: number;
}

export function boxProblem(problem: Problem): BoxProblem {
  const { grid, sweeps } = problem, preconditioner = periodicPreconditioner(problem);
  return {
    vectors: grid.moments,
    layout: { pitch: grid.pitch, components: grid.dimension + 1, sites: grid.sites },
    incompressible: false,
    correctionWork: 1 + preconditioner.work,
    correction(out: Pointer, m: Pointer, stage: Stage): void {
      sweeps.momentResidual(out, m, stage);
      preconditioner.apply(out, stage.a);
    },
  };
}
