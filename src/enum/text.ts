import { isInteger, type Value } from "../base/int-type.js";
import { listChoices, show } from "../base/wording.js";
import type { Definition } from "./definition.js";
import { asReported, type ErrorLocation, invalidValue, noName } from "./errors.js";
import { looseHint, readLoosely } from "./loose.js";
import { resolveVariant, type Variant, variantNamed, variantOfValue } from "./scalar.js";

// Users store this text, so its meaning must never change.
const UNKNOWN_TEXT = /^Unknown \((-?\d{1,64})\)$/;

export function formatVariant(def: Definition, given: unknown): string {
  const variant = resolveVariant(def, given);
  if (typeof variant === "string") return variant;
  let text = `Unknown (${variant})`;
  // Any string can be a name, this one too. A leading zero keeps the two apart.
  while (def.indexByName.has(text)) text = text.replace(/\d/, "0$&");
  return text;
}

export function parseVariant(def: Definition, input: unknown, location?: ErrorLocation): Variant {
  if (isInteger(input)) return variantOfValue(def, input, location);
  const named = variantNamed(def, input as string);
  if (named !== undefined) return named;
  const value = typeof input === "string" ? integerOfText(def, input) : undefined;
  if (value === undefined) throw noName(def, input, location, looseHint(def, input));
  return variantOfValue(def, value, location);
}

/** The integer in the `format` text of an unknown. */
export function integerOfText({ type }: Definition, text: string): Value | undefined {
  const match = UNKNOWN_TEXT.exec(text);
  if (!match) return undefined;
  const number = Number(match[1]);
  return type.size < 8 && isInteger(number) ? number : BigInt(match[1]);
}

export function parseLoose(def: Definition, input: unknown): Variant {
  if (typeof input !== "string" || def.indexByName.has(input)) return parseVariant(def, input);
  const { names, value } = readLoosely(def, input);
  if (names.length > 1) {
    throw invalidValue(
      def,
      "cannot choose a variant for",
      input,
      `it could be ${show(names[0])} or ${show(names[1])}`,
    );
  }
  if (names.length === 1) return parseVariant(def, names[0]);
  if (value !== undefined) return variantOfValue(def, asReported(def, value));
  throw invalidValue(
    def,
    "has no variant named",
    input,
    `expected an integer, or ${listChoices(def.names)}`,
  );
}
