/** A user's flow, checked and in SI units. The box runs from `origin` to `origin` + shape × voxelSize. */
import type { OpeningPlace, Walls } from "../../solver/domain/walls.ts";
import type { Geometry } from "../geometry/types.ts";
import type { DisplayUnit } from "../units.ts";
import type { Drive } from "./drive.ts";
import type { Bounds } from "../scene/body.ts";

/** Face 2 a + s is the low (s = 0) or high (s = 1) end of axis a. */
export const FACE_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

/** How an inflow is spread over the open part of a face. "parabolic" is the developed profile of that opening. */
export type Profile = "uniform" | "parabolic";

/** What drives an opening: an open face, or a port. */
export type OpenCondition =
  /** Pa. Behind a `resistance`, in Pa s/m³, the opening itself is at `pressure` + resistance × its outflow. */
  | { kind: "pressure"; pressure: Drive; resistance?: number }
  /** The mean speed into the fluid over the opening, in m/s. */
  | { kind: "velocity"; velocity: Drive; profile: Profile }
  /** m³/s into the fluid. In 2D the case has a depth. */
  | { kind: "flow-rate"; flowRate: Drive; profile: Profile };

export type Face =
  | { kind: "wall" }
  /** The opposite face is periodic too. */
  | { kind: "periodic" }
  /** A mirror plane: no flow through it, and no shear on it. */
  | { kind: "symmetry" }
  /** m/s, one drive an axis. The one along the face's normal is zero. */
  | { kind: "moving-wall"; velocity: Drive[] }
  | OpenCondition;

/** A named opening with a drive of its own. Where it lies in a face of the box, the rest of that face is wall. */
export interface Port {
  name: string;
  /** m, in the case's coordinates. */
  position: number[];
  /** In voxels. */
  place: OpeningPlace;
  /** In voxels: round its voxels, or round its rim or end. */
  bounds: Bounds;
  condition: OpenCondition;
}

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

export type Timing =
  /** Every drive is constant. */
  | { kind: "steady"; accuracy: number }
  /**
   * From rest at t = 0. Times are in s, increase, are positive and finish with `end`. Fields are written at the output
   * times, and time series at the sample times, which include them.
   */
  | {
    kind: "transient";
    accuracy: number;
    end: number;
    outputTimes: number[];
    sampleTimes: number[];
    /**
     * Set for a run to the periodic state of its sine drives. `end` is then their common period, and the times lie in
     * the period that is reported. The run gives up at `limit`, in s from rest.
     */
    periodic?: { period: number; limit: number | null };
  };

export interface Probe {
  name: string;
  /** m, in the case's coordinates, inside the box and in a fluid voxel. */
  position: number[];
}

/** A file that a case was read from. */
export interface CaseInput {
  /** Relative to the case file's folder, with forward slashes. */
  path: string;
  sha256: string;
}

/** Plain JSON data, apart from `geometry.pore`, `walls` and the places of the ports. */
export interface FlowCase {
  title: string;
  geometry: Geometry;
  /** Null is the staircase, with every wall half-way between the centres of two voxels. */
  walls: Walls | null;
  /** Whatever fixes `walls` and the places of the ports, for the case's hash. Null if there is neither. */
  description: Json;
  /** Only in a shallow case whose walls lie on the grid, where `description` does not tell: whether they are true walls. */
  hasStrips?: boolean;
  /** The box's low corner in the case's coordinates, in m. */
  origin: number[];
  /** The unit in which the user drew, for display, such as "mm" or "µm". */
  lengthUnit: string;
  /** Set for an SVG, whose y points down: pictures should show it so. */
  yDown?: true;
  /** The units in which the case is written, for display. */
  displayUnits: Partial<Record<"pressure" | "flow rate" | "velocity" | "time", DisplayUnit>>;
  /** The edge of a voxel after refinement, in m. */
  voxelSize: number;
  /** 2D only: the extent along z, in m. Without it, flow rates and forces are for each metre of depth. */
  depth: number | null;
  /** 2D with a depth: the flow is the mean between floor and ceiling. A lid port is a solid disc with an open rim. */
  shallow: boolean;
  /** kg/m³. */
  density: number;
  /** The dynamic viscosity, in Pa s. */
  viscosity: number;
  /** Keep the lattice's artificial compressibility. False unless the case asks for it. */
  compressible: boolean;
  /** False drops the convective term, which leaves Stokes flow. */
  inertia: boolean;
  /** Two an axis, in the order of `FACE_NAMES`. */
  faces: Face[];
  /** The index of a port is the one that `Walls.cut` gives. */
  ports: Port[];
  /** N/m³, one drive an axis. */
  bodyForce: Drive[];
  /** Its accuracy is the velocity error wanted, relative to the flow's speed. */
  timing: Timing;
  probes: Probe[];
  /** Write a VTK file at each output time. */
  writeFields: boolean;
  /** The case file first, then its geometry and tables. */
  inputs: CaseInput[];
  /** What reading chose on the user's behalf, such as the pore value: to be shown before the run. */
  notes: string[];
  /** What may make the result wrong, such as a channel that the voxels lose. */
  warnings: string[];
}
