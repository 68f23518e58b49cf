export { voxelJoinNodes, voxelNumberAggregates } from "./aggregate";
export { voxelAssemble, voxelAssembleScratchBytes, voxelCountLinks, voxelPlaceEntries } from "./assemble";
export { voxelDictionaryEnd, voxelInvertDiagonals, voxelOpenDictionary } from "./block";
export { voxelCountCouplings, voxelGalerkin, voxelGalerkinScratchBytes } from "./galerkin";
export { voxelCountEntries, voxelLevelBytes, voxelPlaceLevel, voxelSetDirections } from "./level";
export { voxelPrecondition } from "./precondition";
export { voxelCountSites, voxelLinkSites, voxelNumberSites } from "./sites";
export { voxelStokesResidual, voxelStokesStep, voxelStokesSweep } from "./stokes";
export { voxelStarts } from "./words";
