// The errors for values and names that an enum does not take, alike in scalar and bulk conversion.

import { describeRange, fits, type Value } from "../base/int-type.js";
import { listChoices, shorten, show, suggestName } from "../base/messages.js";
import { type Definition, sortedValues } from "./definition.js";
import { InvalidValueError } from "./invalid-value-error.js";
import type { Identity } from "./table.js";

/** Where a bad value was. */
export interface Place {
  readonly position?: number;
  readonly byteOffset?: number;
}

/** "Surface `verb` 65 at position 3 (byte 3); `advice`" */
export function refusal(
  owner: Identity,
  verb: string,
  value: unknown,
  advice: string,
  place?: Place,
): InvalidValueError {
  const position = place?.position === undefined ? "" : ` at position ${place.position}`;
  const byte = place?.byteOffset === undefined ? "" : ` (byte ${place.byteOffset})`;
  const message = `${shorten(owner.name)} ${verb} ${show(value)}${position}${byte}; ${advice}`;
  return new InvalidValueError(message, { enumName: owner.name, value, ...place });
}

/** `swapped` is what the same bytes hold in the other byte order, where there is one. */
export function noVariant(
  def: Definition,
  value: Value,
  place?: Place,
  swapped?: { value: Value; endian: string },
): InvalidValueError {
  const expected = fits(value, def.type) ? listChoices(sortedValues(def)) : describeRange(def.type);
  const hint =
    swapped && def.indexByValue.has(swapped.value)
      ? `. With endian "${swapped.endian}" it would be ${swapped.value}`
      : "";
  return refusal(def, "has no variant for", value, `expected ${expected}${hint}`, place);
}

export function noName(def: Definition, input: unknown, place?: Place): InvalidValueError {
  const advice = suggestName(input, [...def.indexByName.keys()]);
  return refusal(def, "has no variant named", input, advice, place);
}
