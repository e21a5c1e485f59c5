// This one import is in JavaScript because TypeScript cannot parse it.
// @ts-self-types="./kernel_module.d.ts"
import source module from "../kernels/wasm/kernels.wasm";

export const KERNEL_MODULE = module;
