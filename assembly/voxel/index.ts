export { voxelJoinNodes, voxelNumberAggregates } from "./aggregate";
export { voxelAssemble } from "./assemble";
export { voxelBuilderBytes, voxelHeapDemand, voxelInvertDiagonals, voxelOpenHeap } from "./builder";
export { voxelGalerkin, voxelIsCoupled } from "./galerkin";
export { voxelLevelBytes, voxelPlaceLevel, voxelSetDirections } from "./level";
export { voxelPrecondition } from "./precondition";
export { voxelCountSites, voxelLinkSites, voxelNumberSites, voxelStarts } from "./sites";
export { voxelStokesResidual, voxelStokesStep, voxelStokesSweep } from "./stokes";
