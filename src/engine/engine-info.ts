import { loadWasm } from "./wasm/instance.js";

/** The engine that `"auto"` uses for bulk work. If it is JS, the reason says why WASM cannot run. */
export function engineInfo(): { engine: "wasm" } | { engine: "js"; reason: string } {
  const reason = loadWasm();
  return reason === undefined ? { engine: "wasm" } : { engine: "js", reason };
}
