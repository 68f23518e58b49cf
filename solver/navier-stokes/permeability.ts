/** The permeability of a voxel geometry: k = ν ⟨u⟩ / |∇p|, with ⟨u⟩ the mean velocity over the whole box. */
import { createHash } from "node:crypto";
import { InputError } from "../../support/errors.ts";
import { checkMemory } from "../../support/memory.ts";
import { gatherJson, type Ranks, SINGLE_RANK } from "../../support/ranks.ts";
import { type Cluster, keepClusters } from "../domain/clusters.ts";
import { buildDomain, type Domain, planDomain, workspaceFor } from "../domain/domain.ts";
import { checkShape, type FaceKind, type Geometry, voxelCount } from "../domain/geometry.ts";
import type { Mask } from "../domain/mask.ts";
import { refinedMask } from "../domain/refine.ts";
import { OPERATING_NU } from "../lattice.ts";
import { Team } from "../runtime/team.ts";
import type { CheckpointStore } from "./checkpoints.ts";
import { drivenField, linkSums, solveDriven } from "./driven-stokes.ts";
import { checksumOf, type Field } from "./field.ts";
import { memoryBytes, siteBytes, STOKES_SITE_BYTES } from "./memory.ts";
import { pauses } from "./pause.ts";

const DEFAULT_TOLERANCE = 1e-6, MIN_TOLERANCE = 1e-11;

export interface PermeabilityOptions {
  /** Whole on every rank, or with each plane on one rank. */
  mask: Mask;
  /** The direction of the flow: 0, 1 or 2. */
  axis: number;
  /** Wrap every axis and drive with a body force. Default: pressure faces along the axis. */
  periodic?: boolean;
  /** What lies at the sides, between pressure faces. Symmetry gives the flow of the mirrored sample. Default: "wall". */
  sides?: "wall" | "symmetry";
  /** Default: "edges". */
  connect?: "edges" | "faces";
  /** Split each voxel this many times along each axis. Default: 1. */
  refine?: number;
  /** The relative error in k at which to stop. Default: 1e-6. */
  tolerance?: number;
  /** Default: 1. The result is the same for any number of threads and ranks. */
  threads?: number;
  ranks?: Ranks;
  signal?: AbortSignal;
  /** Where a long solve keeps its state, and goes on from. */
  checkpoints?: CheckpointStore;
  onProgress?: (fraction: number, detail: string) => void;
  /** Takes the refined flow at unit viscosity and unit mean gradient, with lengths in original voxels: ⟨u⟩ is k. */
  onField?: (field: Field) => void | Promise<void>;
}

interface Census {
  porosity: number;
  /** The share of the box taken by clusters that join the two pressure faces, or wind around the periodic axis. */
  connectedPorosity: number;
  /** All clusters of pores, those that carry no flow, and the original voxels in these. */
  clusters: number;
  droppedClusters: number;
  droppedVoxels: number;
}

interface Solution {
  converged: boolean;
  /** In original voxel². It is 0 if no cluster leads through. */
  permeability: number;
  /** ⟨u⟩ at unit viscosity and gradient: a column of the tensor. Across the axis, its error is about √`estimatedError`. */
  meanVelocity: number[];
  /** The part of k that is the lattice's own Darcy flow, which the fluid does not have. */
  leak: number;
  /** Σ |u| over Σ u along the axis. */
  tortuosity: number | null;
  /** The share of the power that is spent in contacts across an edge alone. */
  edgeFlowShare: number;
  /** The estimated relative distance of k from the exact solution on this grid; at most 1. */
  estimatedError: number;
  /** Multigrid cycles. */
  iterations: number;
  /** The width, in solved voxels, of the slit with the same ratio of |u|² to dissipation. */
  throatWidth: number | null;
  /** A SHA-256 of the solution's bytes. */
  checksum: string;
}

export interface PermeabilityResult extends Census, Solution {
  seconds: number;
}

function checkOptions({ mask: { shape }, axis, refine = 1, tolerance = DEFAULT_TOLERANCE }: PermeabilityOptions): void {
  checkShape(shape);
  if (!Number.isInteger(axis) || axis < 0 || axis >= shape.length) {
    throw new InputError(`A ${shape.length}D geometry has no axis ${"xyz"[axis] ?? axis}. Choose one that it has.`);
  }
  if (!Number.isInteger(refine) || refine < 1) {
    throw new InputError(`Cannot refine ${refine} times. Give a whole number of at least 1.`);
  }
  if (!(tolerance >= MIN_TOLERANCE && tolerance < 1)) {
    throw new InputError(
      `Cannot reach a relative error of ${tolerance} in k. Give one from ${MIN_TOLERANCE} to below 1.`,
    );
  }
}

/** Refuses a volume that has no finite k or does not fit in memory. Sealed pores count, since they are not known yet. */
function checkVolume({ mask, periodic, refine = 1, sides, ranks = SINGLE_RANK }: PermeabilityOptions): void {
  const { shape, held } = mask, voxels = voxelCount(shape), split = refine ** shape.length;
  const counts = gatherJson(ranks, { planes: held.end - held.first, pores: mask.fluidCount() });
  const pores = (counts.find(({ planes }) => planes === (shape[2] ?? 1)) ? Math.max : sum)(
    ...counts.map(({ pores }) => pores),
  );
  if (pores === voxels && (periodic || sides === "symmetry")) {
    throw new InputError(
      "A periodic or mirrored box with no solid has no finite permeability. Check which value is pore.",
    );
  }
  const bytes = memoryBytes(split * pores, split * voxels, siteBytes("stokes", false, shape.length), ranks.count);
  checkMemory(bytes, ranks, "The volume", `Crop it${refine > 1 ? ", or refine it less" : ""}.`);
}

function sum(...values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The geometry with the faces that drive a flow along the axis. */
export function drivenGeometry(
  { mask, axis, periodic, sides = "wall", connect, refine = 1 }: PermeabilityOptions,
): Geometry {
  const kindOf = (a: number): FaceKind => periodic ? "periodic" : a === axis ? "wall" : sides;
  const openings = periodic ? [] : [2 * axis, 2 * axis + 1].map((face) => ({ place: { face }, holdsPressure: true }));
  return {
    mask: refinedMask(mask, refine),
    faces: mask.shape.flatMap((_, a) => [kindOf(a), kindOf(a)]),
    openings,
    connect,
  };
}

/** Whether a cluster carries flow. In any other the fluid is exactly at rest. */
export function leadsThrough({ faces, windings }: Cluster, axis: number, periodic: boolean): boolean {
  return periodic ? (windings >> axis & 1) === 1 : (faces >> 2 * axis & 3) === 3;
}

function keepConnected(domain: Domain, { axis, periodic = false, refine = 1 }: PermeabilityOptions): Census {
  const pores = domain.sites.count, voxels = voxelCount(domain.shape);
  let clusters = 0, droppedClusters = 0;
  keepClusters(domain, ({ all }) => {
    const kept = all.filter((cluster) => leadsThrough(cluster, axis, periodic));
    clusters = all.length, droppedClusters = all.length - kept.length;
    return kept;
  });
  const connected = domain.sites.count, droppedVoxels = (pores - connected) / refine ** domain.shape.length;
  return { porosity: pores / voxels, connectedPorosity: connected / voxels, clusters, droppedClusters, droppedVoxels };
}

async function atRest({ shape }: Domain, { onField }: PermeabilityOptions): Promise<Solution> {
  await onField?.({ shape, blocks: [] });
  const checksum = createHash("sha256").digest("hex"), meanVelocity = shape.map(() => 0);
  const none = { permeability: 0, leak: 0, edgeFlowShare: 0, estimatedError: 0, iterations: 0 };
  return { converged: true, ...none, meanVelocity, tortuosity: null, throatWidth: null, checksum };
}

async function solve(domain: Domain, options: PermeabilityOptions): Promise<Solution> {
  const { axis, periodic, refine = 1, tolerance = DEFAULT_TOLERANCE, checkpoints, onProgress = (): void => {} } =
    options;
  const { sites, shape, geometry: { faces, connect } } = domain,
    key = JSON.stringify([shape, axis, faces, connect ?? "edges"]);
  const flow = await solveDriven(domain, {
    axis,
    tolerance,
    key,
    checkpoints,
    pause: pauses(options.signal),
    onProgress,
  });
  const { m, flux, velocitySum, speedSquared, error } = flow, { leak, edgeFlowShare } = linkSums(domain, flow, axis);
  sites.run("summariseFlow", m);
  const [pressureSum, speedSum] = sites.sums(2), scale = OPERATING_NU / voxelCount(shape) / (refine * refine);
  await options.onField?.(drivenField(domain, m, axis, refine, periodic ? pressureSum / sites.count : 0));
  return {
    converged: error <= tolerance,
    permeability: scale * flux,
    meanVelocity: shape.map((_, a) => scale * (a === axis ? flux : velocitySum[a])),
    leak: leak / (refine * refine),
    tortuosity: velocitySum[axis] > 0 ? speedSum / velocitySum[axis] : null,
    edgeFlowShare,
    estimatedError: error,
    iterations: flow.cycles,
    // In a slit of width H, the mean of u² is H²/10 times the mean of |∇u|², and ν Σ |∇u|² is the force's work.
    throatWidth: flux > 0 ? Math.sqrt(10 * OPERATING_NU * speedSquared / flux) : null,
    checksum: checksumOf(domain, (piece) => piece.bytes(m, 32)),
  };
}

/** Collective. Solves steady Stokes flow along one axis, until the estimated error in k is within the tolerance. */
export async function permeability(options: PermeabilityOptions): Promise<PermeabilityResult> {
  const began = performance.now(), { threads = 1, ranks = SINGLE_RANK } = options;
  checkOptions(options);
  const team = new Team(threads);
  try {
    checkVolume(options);
    const plan = planDomain(drivenGeometry(options), ranks),
      workspace = workspaceFor(plan, ranks, STOKES_SITE_BYTES, threads);
    await workspace.attach(team);
    const domain = buildDomain(plan, workspace), census = keepConnected(domain, options);
    const solution = await (domain.sites.count > 0 ? solve : atRest)(domain, options);
    return { ...census, ...solution, seconds: (performance.now() - began) / 1000 };
  } finally {
    team.stop();
  }
}
