import type { IndexArray } from "../base/integer-array.js";
import { indexArrayOf } from "../engine/engine.js";
import { readKnown } from "../engine/js/read.js";
import { MIN_WASM_VALUES } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import type { Source } from "../layout/input.js";
import { lengthOf, valuesWithin } from "../layout/offsets.js";

/**
 * Setting up the window loop costs more than decoding a few known values does. Returns undefined for
 * any other input, so unknowns and errors are dealt with in one place.
 */
export function decodeFew(
  def: Definition,
  { bytes, layout, array }: Source,
): IndexArray | undefined {
  if (layout.encoding !== "fixed" || layout.count !== undefined || layout.rowLength > 0 || array)
    return undefined;
  const count = valuesWithin(layout, bytes.length);
  if (count >= MIN_WASM_VALUES || lengthOf(layout, count, true) !== bytes.length) return undefined;
  const indices = new (indexArrayOf(def))(count);
  return readKnown(def, layout, bytes, indices) ? indices : undefined;
}
