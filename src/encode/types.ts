// The public types of encoding.

import type { Allocated, Bytes } from "../base/byte-types.js";
import type { BulkOptions } from "../engine/types.js";

/** The options of `encode`. */
export interface EncodeOptions extends BulkOptions {
  /** The bytes to write into. Only the fields' own bits change, and none if the call throws. */
  readonly into?: Bytes | undefined;
}

/** New bytes, unless the options may have `into`. */
export type Encoded<O> = O extends undefined
  ? Allocated<Uint8Array>
  : O[keyof O & "into"] extends undefined
    ? Allocated<Uint8Array>
    : Uint8Array;
