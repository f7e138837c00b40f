import { oneOf } from "../base/options.js";
import type { Engine } from "./engine.js";
import { jsEngine } from "./js/js-engine.js";
import { MAX_COPIED_STRIDE } from "./wasm/fields.js";
import { loadWasm } from "./wasm/instance.js";
import { wasmEngine } from "./wasm/wasm-engine.js";

const CHOICES = ["auto", "js", "wasm"] as const;

export type EngineChoice = (typeof CHOICES)[number];

/** Below this many values, the copies in and out of WASM cost more than its kernels save. */
const MIN_WASM_VALUES = 32;

/** Checks the `engine` option. `"wasm"` throws at once where it cannot run, whatever the input. */
export function resolveEngine(option: unknown): EngineChoice {
  const choice = oneOf(option, "engine", CHOICES);
  const reason = choice === "wasm" ? loadWasm() : undefined;
  if (reason !== undefined) throw new Error(`engine "wasm" cannot run here: ${reason}`);
  return choice;
}

function usesWasm(choice: EngineChoice, count: number, stride: number): boolean {
  if (choice !== "auto") return choice === "wasm";
  return count >= MIN_WASM_VALUES && stride <= MAX_COPIED_STRIDE && loadWasm() === undefined;
}

export function engineFor(choice: EngineChoice, count: number, stride = 0): Engine {
  return usesWasm(choice, count, stride) ? wasmEngine : jsEngine;
}

/** The engine that `"auto"` uses for bulk work. If it is JS, the reason says why WASM cannot run. */
export function engineInfo(): { engine: "wasm" } | { engine: "js"; reason: string } {
  const reason = loadWasm();
  return reason === undefined ? { engine: "wasm" } : { engine: "js", reason };
}
