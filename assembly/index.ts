// Every kernel that the host may call. scripts/build.ts turns these signatures into the host's `Kernels` type.
export * from "./runtime";
export * from "./vector";
export * from "./fast/index";
export * from "./spectral";
export * from "./sweeps";
export * from "./voxel";
export * from "./lu/index";
export * from "./walls/index";
export * from "./flow";
