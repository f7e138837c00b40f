// The errors for values and names that an enum does not take, alike in scalar and bulk conversion.

import { canonical, describeRange, fits, type Value } from "../base/int-type.js";
import { listChoices, sentences, shorten, show, suggestName } from "../base/messages.js";
import { showValue } from "./ascii.js";
import { type Definition, sortedValues } from "./definition.js";
import type { Named } from "./identity.js";
import { InvalidValueError } from "./invalid-value-error.js";

/** Where a bad value was. */
export interface Place {
  readonly position?: number;
  readonly byteOffset?: number;
  readonly field?: string;
}

/** "Surface `verb` 65 at position 3 (byte 3); `advice`" */
export function refusal(
  owner: Named,
  verb: string,
  value: unknown,
  advice: string,
  place?: Place,
): InvalidValueError {
  const field = place?.field === undefined ? "" : ` in the field ${show(place.field)}`;
  const position = place?.position === undefined ? "" : ` at position ${place.position}`;
  const byte = place?.byteOffset === undefined ? "" : ` (byte ${place.byteOffset})`;
  const message = `${shorten(owner.name)} ${verb} ${showValue(owner, value)}${field}${position}${byte}; ${advice}`;
  return new InvalidValueError(message, { enumName: owner.name, value, ...place });
}

export function noVariant(
  def: Definition,
  value: Value,
  place?: Place,
  hint?: string,
): InvalidValueError {
  const expected = fits(value, def.type)
    ? listChoices(sortedValues(def), (known) => showValue(def, known))
    : describeRange(def.type);
  return refusal(def, "has no variant for", value, sentences(`expected ${expected}`, hint), place);
}

export function noName(
  def: Definition,
  input: unknown,
  place?: Place,
  hint?: string,
): InvalidValueError {
  const advice = hint ?? suggestName(input, [...def.indexByName.keys()]);
  return refusal(def, "has no variant named", input, advice, place);
}

/** A number or a bigint as the repr has it, unless a number would round. */
export function asReported({ type }: Definition, value: Value): Value {
  return Number.isSafeInteger(Number(value)) ? canonical(value, type) : value;
}
