import { MIN_WASM_VALUES } from "../engine/select.js";
import type { Source } from "../layout/input.js";
import { lengthOf, valuesWithin } from "../layout/offsets.js";

/** JS reads whole bytes several times as fast as other values, so more of them count as few. */
const MAX_FEW_BYTES = 128;

/**
 * Setting up the window loop costs more than decoding a few known values does. This gives their number,
 * or undefined for any other input, so that errors are dealt with in one place.
 */
export function countIfFew({ bytes, layout, array }: Source): number | undefined {
  const { encoding, rowLength, lane, bitWidth } = layout;
  if (encoding !== "fixed" || rowLength > 0 || array) return undefined;
  const count = layout.count ?? valuesWithin(layout, bytes.length);
  const areBytes = lane.name === "u8" && bitWidth === 8;
  if (count > (areBytes ? MAX_FEW_BYTES : MIN_WASM_VALUES - 1)) return undefined;
  const end = lengthOf(layout, count, true);
  return end === bytes.length || (end < bytes.length && layout.count !== undefined)
    ? count
    : undefined;
}
