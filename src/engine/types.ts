// The public type of the options that choose an engine.

import type { LayoutOptions } from "../layout/layout-types.js";

/** The options that every bulk function shares. */
export interface BulkOptions extends LayoutOptions<bigint> {
  /** `"auto"` (default), `"js"`, or `"wasm"`, which throws where WASM cannot run. */
  readonly engine?: "auto" | "js" | "wasm" | undefined;
}
