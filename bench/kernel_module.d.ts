/** The compiled kernels. */
export declare const KERNEL_MODULE: WebAssembly.Module;
