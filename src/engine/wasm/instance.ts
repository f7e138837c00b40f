// The one WASM instance, made on first use.

import { openHeap } from "../heap.js";
import type { Kernels } from "./kernels.generated.js";
import { instantiateKernels } from "./loader.js";
import { moduleSource } from "./module-source.js";

/** Set once `loadWasm` has succeeded, and only then is the WASM engine called. */
export let kernels: Kernels;

let failure: string | undefined;

/** Makes the instance if need be. Returns the reason if WASM cannot run. */
export function loadWasm(): string | undefined {
  if (kernels !== undefined || failure !== undefined) return failure;
  // Only trying tells: `WebAssembly.validate` says true even where compiling is forbidden.
  try {
    const memory = openHeap();
    if (memory instanceof Error) throw memory;
    kernels = { ...instantiateKernels(moduleSource(), memory).exports } as unknown as Kernels;
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
  }
  return failure;
}
