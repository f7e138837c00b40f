// Conversion of one value or variant at a time.

import { InvalidValueError } from "../base/errors.js";
import type { Value } from "../base/int-type.js";
import { canonical, describeRange, fits, isInteger, requireInteger } from "../base/int-type.js";
import { listChoices, sentences, shorten, show, suggestName } from "../base/wording.js";
import { type Definition, sortedValues } from "./definition.js";
import { type Named, showValue } from "./table.js";

/** A variant at run time: a name, or the raw integer of an unknown. */
export type Variant = string | Value;

export function knownVariant(def: Definition, value: unknown): string | undefined {
  if (!isInteger(value)) return undefined;
  const index = def.indexByValue.get(canonical(value, def.type));
  return index === undefined ? undefined : def.names[index];
}

/** The variant that a name or an alias stands for. */
export function variantNamed({ names, indexByName }: Definition, name: string): string | undefined {
  const index = indexByName.get(name);
  return index === undefined ? undefined : names[index];
}

export function variantOfValue(def: Definition, given: unknown, location?: ErrorLocation): Variant {
  const value = isInteger(given) ? given : requireInteger(given, shorten(def.name));
  const variant = tryVariant(def, value);
  if (variant !== undefined) return variant;
  throw noVariant(def, value, location);
}

export function valueOfVariant(def: Definition, variant: unknown, location?: ErrorLocation): Value {
  const value = tryValue(def, variant);
  if (value !== undefined) return value;
  throw notAVariant(def, variant, location);
}

/** The value of a name, an alias or an unknown, and undefined for anything else. */
export function tryValue(def: Definition, variant: unknown): Value | undefined {
  if (typeof variant === "string")
    return def.values[def.indexByName.get(variant) ?? def.values.length];
  const isKept = def.isOpen && isInteger(variant) && fits(variant, def.type);
  return isKept ? canonical(variant, def.type) : undefined;
}

export function notAVariant(def: Definition, variant: unknown, location?: ErrorLocation): Error {
  if (typeof variant === "string") return noName(def, variant, location);
  if (!isInteger(variant)) {
    const { message } = invalidValue(def, "cannot take", variant, "expected a variant", location);
    return Object.assign(new TypeError(message), location);
  }
  if (def.isOpen) return noVariant(def, variant, location);
  return invalidValue(def, "refuses the unknown", variant, "it is closed", location);
}

/** Checks a variant. An alias, or an older enum's unknown that has a name by now, gives the name. */
export function resolveVariant(def: Definition, variant: unknown): Variant {
  return variantOfValue(def, valueOfVariant(def, variant));
}

export function indexOfVariant(def: Definition, variant: unknown): number {
  return def.indexByValue.get(valueOfVariant(def, variant)) ?? def.names.length;
}

/** The variant of an integer, or undefined where `from` would throw. */
export function tryVariant(def: Definition, value: Value): Variant | undefined {
  const isKept = def.isOpen && fits(value, def.type);
  return knownVariant(def, value) ?? (isKept ? canonical(value, def.type) : undefined);
}

/** The variants that a condition asks for. */
export type Wanted = ReadonlySet<Variant>;

/** Checks them. */
export function wantedVariants(def: Definition, given: readonly unknown[], field?: string): Wanted {
  const location = field === undefined ? undefined : { field };
  return new Set(given.map((each) => variantOfValue(def, valueOfVariant(def, each, location))));
}

// The errors for values and names that an enum does not take, alike in scalar and bulk conversion.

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
