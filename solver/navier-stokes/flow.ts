/** A user's flow, steady or in time, with no pointer in sight. Everything is in lattice units, and collective. */
import { collectGarbage } from "../../support/garbage.ts";
import type { Ranks } from "../../support/ranks.ts";
import { buildDomain, type Domain, type DomainPlan, workspaceFor } from "../domain/domain.ts";
import { findSite } from "../domain/lookup.ts";
import { OPERATING_NU } from "../lattice.ts";
import { Team } from "../runtime/team.ts";
import type { Handle } from "../runtime/workspace.ts";
import { Pass } from "../stepping/pass.ts";
import { PartitionedSpace } from "../domain/space.ts";
import type { Stage } from "../stepping/stage.ts";
import { connect, type Connection } from "./connect.ts";
import { DRIVE_SIZE, FlowEquation, type Load, NOISE } from "./equation.ts";
import { openingPassages, type Passage } from "./gauges.ts";
import { March, type MarchOptions, SHORTEST_EULER_STEP } from "./march.ts";
import { siteBytes } from "./memory.ts";
import { largestSpeed, Preconditioner } from "./preconditioner.ts";
import { floorDrag, type FlowProblem } from "./problem.ts";
import { StageSolver } from "./projection.ts";
import { networkResistances, type Resistance } from "./resistances.ts";
import { Snapshot } from "./snapshot.ts";
import { type SteadyOptions, SteadySolver, type SteadyState } from "./steady.ts";
import { Surface } from "./surface.ts";

const ESTIMATE_TOLERANCE = { tol: 0.01, speedFloor: 100 * NOISE, maxIterations: 40 };
const RESISTANCE_ACCURACY = 1e-3;

/** The pores of a problem that take part in its flow. No memory has been taken for a solver yet. */
export class FlowDomain {
  readonly problem: FlowProblem;
  readonly domain: Domain;
  readonly connection: Connection;
  readonly surface: Surface;

  /** `times` are enough to see all that the drives do. `threads` is the most that will work on it. */
  constructor(
    problem: FlowProblem,
    plan: DomainPlan,
    { ranks, times, threads }: { ranks: Ranks; times: readonly number[]; threads: number },
  ) {
    const bytes = Math.max(
      ...(["newton", "march"] as const).map((method) => siteBytes(method, problem.walls !== null)),
    );
    this.problem = problem;
    this.domain = buildDomain(plan, workspaceFor(plan, ranks, bytes, threads));
    this.connection = connect(this.domain, problem, times);
    this.surface = new Surface(this.domain);
  }

  /** Four times the volume over the wetted area, floor and ceiling included; or the box's least side, with no walls. */
  get hydraulicDiameter(): number {
    const { volume, area } = this.surface, { shallowDepth } = this.problem;
    const wetted = area + (shallowDepth === null ? 0 : 2 * volume / shallowDepth);
    return wetted > 0 ? 4 * volume / wetted : Math.min(...this.domain.shape);
  }

  /** About the rate at which viscosity evens out a flow: a pipe has 23 ν/D², and a slit 39 ν/D². It is 0 with no walls. */
  get viscousRate(): number {
    const width = this.hydraulicDiameter;
    return floorDrag(this.problem) + (this.surface.area > 0 ? 20 * OPERATING_NU / (width * width) : 0);
  }

  /** Whether a voxel is one of them. */
  holds(voxel: readonly number[]): boolean {
    const place = findSite(this.domain, voxel);
    return this.domain.sites.largest(() => Number(place !== undefined)) > 0;
  }
}

export class Flow {
  readonly equation: FlowEquation;
  readonly preconditioner: Preconditioner;
  readonly space: PartitionedSpace;
  readonly #pores: FlowDomain;
  readonly #m: Handle;

  private constructor(pores: FlowDomain) {
    const { problem, domain, connection } = pores;
    this.#pores = pores;
    this.equation = new FlowEquation(problem, domain, connection.sources);
    this.preconditioner = new Preconditioner(domain);
    this.space = new PartitionedSpace(domain.sites);
    this.#m = this.space.create();
  }

  /** Runs `work` on the flow through these pores, which serve one flow only. */
  static async with<Result>(
    pores: FlowDomain,
    threads: number,
    work: (flow: Flow) => Promise<Result>,
  ): Promise<Result> {
    collectGarbage();
    const team = new Team(threads);
    try {
      await pores.domain.sites.workspace.attach(team);
      return await work(new Flow(pores));
    } finally {
      team.stop();
    }
  }

  /** A solver for the steady flow, from rest or from a saved state. */
  steadySolver(options: Omit<SteadyOptions, "width">, state?: SteadyState): SteadySolver {
    return new SteadySolver(this, this.#m, this.equation.loadAt(0), {
      ...options,
      width: this.#pores.hydraulicDiameter,
    }, state);
  }

  /** The flow that the steady solver has reached. */
  steadySnapshot(): Snapshot {
    return new Snapshot(this.equation, this.#pores.surface, this.#m, this.equation.loadAt(0), 0);
  }

  /** The flow that solves a stage of a march. */
  snapshot(m: Handle, { time, a, h }: Stage): Snapshot {
    return new Snapshot(this.equation, this.#pores.surface, m, this.equation.loadAt(time, a, h), time);
  }

  largestSpeed(m: Handle): number {
    return this.equation.unit * largestSpeed(this.equation.domain, m);
  }

  /**
   * A march from rest at time 0, and the largest speed that one Stokes step of the length `briefest` reaches under the
   * strongest drives. However briefly they act, the flow gets about that fast.
   */
  march(
    options: Pick<MarchOptions, "accuracy" | "longestStep">,
    briefest: number,
  ): { march: March; solver: StageSolver; speed: number } {
    const { equation, preconditioner, space } = this,
      { problem } = equation,
      m = this.#m,
      pass = new Pass(space);
    const solver = new StageSolver(equation, preconditioner, space), zero = space.create();
    const stage = { a: 1 / Math.max(briefest, SHORTEST_EULER_STEP), h: zero };
    let speed = 0, expectedSpeed = 0;
    for (const time of problem.peakTimes) {
      expectedSpeed = Math.max(expectedSpeed, solver.solveStokes(m, { ...stage, time }, ESTIMATE_TOLERANCE).speed);
      speed = Math.max(speed, this.largestSpeed(m));
      pass.combine(m, [[1, zero]]).run();
    }
    const viscousTime = problem.openings.some(({ kind }) => kind === "inflow") ? 1 / this.#pores.viscousRate : 0;
    return { march: new March(solver, m, { ...options, expectedSpeed, viscousTime }), solver, speed };
  }

  /**
   * The resistances in each network of openings. It takes a Stokes solve for all but one of them, and the steady flow's
   * place. Null if one of those solves fails.
   */
  async resistances(pause: () => Promise<void>): Promise<Resistance[] | null> {
    const { openings } = this.equation.problem, found: Resistance[] = [];
    for (const network of this.#pores.connection.networks) {
      const outlet = network.find((opening) => openings[opening].kind === "pressure") ?? network.at(-1)!,
        responses: Passage[][] = [];
      for (const opening of network.filter((each) => each !== outlet)) {
        const response = await this.#respond(opening, outlet, pause);
        if (!response) return null;
        responses.push(response);
      }
      found.push(...networkResistances(network, responses));
    }
    return found;
  }

  /** The Stokes flow when one opening alone is driven. An outlet that holds no pressure takes what enters. */
  async #respond(opening: number, outlet: number, pause: () => Promise<void>): Promise<Passage[] | null> {
    const { equation } = this, { sources, problem: { openings }, domain: { sites } } = equation, m = this.#m;
    const value = DRIVE_SIZE / sources[opening].largestWeight, values = sources.map(() => 0).with(opening, value);
    if (openings[outlet].kind === "inflow") {
      values[outlet] = -value * sources[opening].totalWeight / sources[outlet].totalWeight;
    }
    const load: Load = { ...equation.loadAt(0), force: [0, 0, 0], inertia: 0, values, resistances: [] };
    for (const piece of sites.pieces) piece.moments(m).fill(0);
    const solver = new SteadySolver(this, m, load, { accuracy: RESISTANCE_ACCURACY, width: 1 });
    while (!solver.isDone) await pause(), solver.step();
    if (solver.failure) return null;
    sites.exchange(m, 32);
    return openingPassages(equation, m, load);
  }
}
