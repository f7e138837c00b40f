// The one WASM instance, made on first use.

import { openHeap } from "../heap.js";
import type { Kernels } from "./kernels.generated.js";
import { instantiateKernels } from "./loader.js";
import { moduleSource } from "./module-source.js";

/**
 * Filled once `loadWasm` has succeeded, and only then is the WASM engine called. It is a constant, so
 * that V8 can call each kernel directly.
 */
export const kernels = {} as Kernels;

let isLoaded = false;
let failure: string | undefined;

/** Makes the instance if need be. Returns the reason if WASM cannot run. */
export function loadWasm(): string | undefined {
  if (isLoaded || failure !== undefined) return failure;
  // Only trying tells: `WebAssembly.validate` says true even where compiling is forbidden.
  try {
    const memory = openHeap();
    if (memory instanceof Error) throw memory;
    Object.assign(kernels, instantiateKernels(moduleSource(), memory).exports);
    isLoaded = true;
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
  }
  return failure;
}
