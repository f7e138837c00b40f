// The errors for values and names that an enum does not take, alike in scalar and bulk conversion.

import { canonical, describeRange, fits, type Value } from "../base/int-type.js";
import { InvalidValueError } from "../base/invalid-value-error.js";
import { listChoices, sentences, shorten, show, suggestName } from "../base/wording.js";
import { showValue } from "./ascii.js";
import { type Definition, sortedValues } from "./definition.js";
import type { Named } from "./identity.js";

/** Where a bad value was. */
export interface ErrorLocation {
  readonly position?: number;
  readonly byteOffset?: number;
  readonly field?: string;
}

/** "Surface `verb` 65 at position 3 (byte 3); `advice`" */
export function invalidValue(
  owner: Named,
  verb: string,
  value: unknown,
  advice: string,
  location?: ErrorLocation,
): InvalidValueError {
  const field = location?.field === undefined ? "" : ` in the field ${show(location.field)}`;
  const position = location?.position === undefined ? "" : ` at position ${location.position}`;
  const byte = location?.byteOffset === undefined ? "" : ` (byte ${location.byteOffset})`;
  const message = `${shorten(owner.name)} ${verb} ${showValue(owner, value)}${field}${position}${byte}; ${advice}`;
  return new InvalidValueError(message, { enumName: owner.name, value, ...location });
}

export function noVariant(
  def: Definition,
  value: Value,
  location?: ErrorLocation,
  hint?: string,
): InvalidValueError {
  const expected = fits(value, def.type)
    ? listChoices(sortedValues(def), (known) => showValue(def, known))
    : describeRange(def.type);
  return invalidValue(
    def,
    "has no variant for",
    value,
    sentences(`expected ${expected}`, hint),
    location,
  );
}

export function noName(
  def: Definition,
  input: unknown,
  location?: ErrorLocation,
  hint?: string,
): InvalidValueError {
  const advice = hint ?? suggestName(input, [...def.indexByName.keys()]);
  return invalidValue(def, "has no variant named", input, advice, location);
}

/** A number or a bigint as the repr has it, unless a number would round. */
export function asReported({ type }: Definition, value: Value): Value {
  return Number.isSafeInteger(Number(value)) ? canonical(value, type) : value;
}
