import { isInteger } from "../base/int-type.js";
import type { Definition } from "./definition.js";
import { noName, type Place } from "./refusals.js";
import { resolveVariant, type Variant, variantOfValue } from "./scalar.js";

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

export function parseVariant(def: Definition, input: unknown, place?: Place): Variant {
  if (isInteger(input)) return variantOfValue(def, input, place);
  const index = def.indexByName.get(input as string);
  if (index !== undefined) return def.names[index];
  const match = typeof input === "string" && UNKNOWN_TEXT.exec(input);
  if (!match) throw noName(def, input, place);
  const number = Number(match[1]);
  return variantOfValue(
    def,
    def.type.size < 8 && isInteger(number) ? number : BigInt(match[1]),
    place,
  );
}
