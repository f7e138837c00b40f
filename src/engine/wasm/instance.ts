// The one WASM instance, made on first use.

import { openHeap } from "../heap.js";
import type { Kernels } from "./kernels.generated.js";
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
    Object.assign(kernels, instantiateKernels(memory).exports);
    isLoaded = true;
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
  }
  return failure;
}

// The loader needs a TextDecoder and writes to Object.hasOwn as soon as it is evaluated. The build
// bundles its CommonJS form, which `require` evaluates only when it is called.

declare const require: (id: string) => typeof import("@assemblyscript/loader");

function instantiateKernels(memory: WebAssembly.Memory): WebAssembly.Instance {
  const source = moduleSource();
  const module =
    source instanceof Uint8Array ? new WebAssembly.Module(source as BufferSource) : source;
  try {
    // The loader's own `exports` wrap each call.
    return require("@assemblyscript/loader").instantiateSync(module, { env: { memory } }).instance;
  } catch {
    // The loader cannot run in an AudioWorklet, nor with frozen intrinsics, but the kernels can.
    return new WebAssembly.Instance(module, { env: { memory } });
  }
}
