// The public types of encoding.

import type { Bytes } from "../base/types.js";
import type { BulkOptions } from "../engine/types.js";

/** The options of `encode`. */
export interface EncodeOptions extends BulkOptions {
  /** The bytes to write into. Only the fields' own bits change, and none if the call throws. */
  readonly into?: Bytes | undefined;
}
