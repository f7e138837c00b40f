import { loadWasm } from "./wasm/instance.js";

/** The engine that `"auto"` uses for all but small inputs. If it is JS, the reason says why. */
export function engineInfo(): { engine: "wasm" } | { engine: "js"; reason: string } {
  const reason = loadWasm();
  return reason === undefined ? { engine: "wasm" } : { engine: "js", reason };
}
