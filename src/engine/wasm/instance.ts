// The one WASM instance, made on first use.

import { INT_TYPES } from "../../base/int-type.js";
import { ARRAY_OF, type IntegerArray } from "../../base/integer-array.js";
import type { Repr } from "../../base/types.js";
import { openHeap } from "../heap.js";
import type { Kernels } from "./kernels.generated.js";
import { instantiateKernels } from "./loader.js";
import {
  INDICES,
  LANES,
  MISS_POSITIONS,
  MISS_VALUES,
  REPEATS,
  REPORT,
  STORED,
  WINDOW_BYTES,
  WINDOW_VALUES,
} from "./memory.js";
import { moduleSource } from "./module-source.js";

export interface Instance {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  /** The regions that are copied into. */
  readonly stored: Uint8Array;
  readonly indexBytes: Uint8Array;
  readonly laneBytes: Uint8Array;
  readonly missPositionBytes: Uint8Array;
  readonly missValueBytes: Uint8Array;
  /** The regions that results are read from. */
  readonly report: Uint32Array;
  readonly repeats: Uint32Array;
  readonly missPositions: Uint32Array;
  readonly missValues: Readonly<Record<Repr, IntegerArray>>;
}

/** Set once `loadWasm` has succeeded, and only then is the WASM engine called. */
export let wasm: Instance;

let failure: string | undefined;

/** Makes the instance if need be. Returns the reason if WASM cannot run. */
export function loadWasm(): string | undefined {
  if (wasm !== undefined || failure !== undefined) return failure;
  // Only trying tells: `WebAssembly.validate` says true even where compiling is forbidden.
  try {
    wasm = instantiate();
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
  }
  return failure;
}

function instantiate(): Instance {
  const memory = openHeap();
  if (memory instanceof Error) throw memory;
  const { buffer } = memory;
  const instance = instantiateKernels(moduleSource(), memory);
  const missValues = INT_TYPES.map(({ name }) => [
    name,
    new ARRAY_OF[name](buffer, MISS_VALUES, WINDOW_VALUES),
  ]);
  return {
    kernels: { ...instance.exports } as unknown as Kernels,
    buffer,
    stored: new Uint8Array(buffer, STORED, WINDOW_BYTES),
    indexBytes: new Uint8Array(buffer, INDICES, WINDOW_VALUES * 2),
    missPositionBytes: new Uint8Array(buffer, MISS_POSITIONS, WINDOW_VALUES * 4),
    missValueBytes: new Uint8Array(buffer, MISS_VALUES, WINDOW_VALUES * 8),
    laneBytes: new Uint8Array(buffer, LANES, WINDOW_VALUES * 8),
    report: new Uint32Array(buffer, REPORT, 4),
    repeats: new Uint32Array(buffer, REPEATS, WINDOW_VALUES * 2),
    missPositions: new Uint32Array(buffer, MISS_POSITIONS, WINDOW_VALUES),
    missValues: Object.fromEntries(missValues),
  };
}
