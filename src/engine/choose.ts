// A call chooses its engine once, when it checks its options.

import { oneOf } from "../base/options.js";
import type { Engine } from "./engine.js";
import { jsEngine } from "./js/js-engine.js";
import { loadWasm } from "./wasm/instance.js";
import { wasmEngine } from "./wasm/wasm-engine.js";

const CHOICES = ["auto", "js", "wasm"] as const;

/** Checks the `engine` option. `"wasm"` throws at once where it cannot run, whatever the input. */
export function resolveEngine(option: unknown): Engine {
  const choice = oneOf(option, "engine", CHOICES);
  const reason = choice === "wasm" ? loadWasm() : undefined;
  if (reason !== undefined) throw new Error(`engine "wasm" cannot run here: ${reason}`);
  return choice === "js" ? jsEngine : engineNamed("wasm");
}

/** Columns and scans keep only the name, since each copy of the package has engines of its own. */
export function engineNamed(name: Engine["name"]): Engine {
  return name === "wasm" && loadWasm() === undefined ? wasmEngine : jsEngine;
}

/** The engine that `"auto"` uses for bulk work. If it is JS, the reason says why WASM cannot run. */
export function engineInfo(): { engine: "wasm" } | { engine: "js"; reason: string } {
  const reason = loadWasm();
  return reason === undefined ? { engine: "wasm" } : { engine: "js", reason };
}
