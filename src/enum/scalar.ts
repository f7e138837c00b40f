// Conversion of one value or variant at a time.

import { canonical, fits, isInteger, requireInteger, type Value } from "../base/int-type.js";
import { shorten } from "../base/wording.js";
import type { Definition } from "./definition.js";
import { type ErrorLocation, invalidValue, noName, noVariant } from "./errors.js";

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
  if (typeof variant === "string") {
    const index = def.indexByName.get(variant);
    if (index === undefined) throw noName(def, variant, location);
    return def.values[index];
  }
  if (!isInteger(variant)) {
    throw new TypeError(
      invalidValue(def, "cannot take", variant, "expected a variant", location).message,
    );
  }
  if (!def.isOpen)
    throw invalidValue(def, "refuses the unknown", variant, "it is closed", location);
  if (!fits(variant, def.type)) throw noVariant(def, variant, location);
  return canonical(variant, def.type);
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

/** The checked variants of a condition. */
export function wantedVariants(
  def: Definition,
  given: readonly unknown[],
  location?: ErrorLocation,
): Set<Variant> {
  return new Set(
    given.map((variant) => variantOfValue(def, valueOfVariant(def, variant, location))),
  );
}
