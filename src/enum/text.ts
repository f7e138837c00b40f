// Variants as text, and back.

import { fits, isInteger, type Value } from "../base/int-type.js";
import { listChoices, show } from "../base/wording.js";
import { type Definition, oncePerEnum } from "./definition.js";
import type { ErrorLocation, Variant } from "./scalar.js";
import {
  asReported,
  invalidValue,
  knownVariant,
  noName,
  resolveVariant,
  variantNamed,
  variantOfValue,
} from "./scalar.js";
import { asciiValue } from "./table.js";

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
    const advice = `it could be ${show(names[0])} or ${show(names[1])}`;
    throw invalidValue(def, "cannot choose a variant for", input, advice);
  }
  if (names.length === 1) return parseVariant(def, names[0]);
  if (value !== undefined) return variantOfValue(def, asReported(def, value));
  throw noName(def, input, undefined, `expected an integer, or ${listChoices(def.names)}`);
}

// Text as people type it. Every step is linear in the text, once the enum's index has been made.

/** Without case, outer spaces, and the `_`, `-` and spaces between words. */
function fold(text: string): string {
  const trimmed = text.trim();
  const joined = trimmed.replace(/[\s_-]+/g, (gap, at: number) =>
    at > 0 && at + gap.length < trimmed.length ? "" : gap,
  );
  // Both ways, since some letters have two forms of one case.
  return joined.toLowerCase().toUpperCase();
}

/** For each folded name or alias: one that folds to it, and one of another variant if there is any. */
const namesByFold = oncePerEnum(({ indexByName }) => {
  const found = new Map<string, string[]>();
  for (const [name, index] of indexByName) {
    const key = fold(name);
    const rivals = found.get(key);
    if (!rivals) found.set(key, [name]);
    else if (indexByName.get(rivals[0]) !== index) rivals[1] ??= name;
  }
  found.delete("");
  return found;
});

const INTEGER = /^([+-]?)(?:0X([\dA-F]+)|(\d+))$/i;

/** More digits than any repr has. BigInt takes more than linear time over a long run of them. */
const MAX_DIGITS = 24;

function integerOf(text: string): bigint | undefined {
  const inner = /^unknown *\((.*)\)$/i.exec(text)?.[1] ?? text;
  const [, sign, hex, decimal] = INTEGER.exec(inner) ?? [];
  const digits = (hex ?? decimal)?.replace(/^0+/, "");
  if (digits === undefined || digits.length > MAX_DIGITS) return undefined;
  return BigInt(`${hex ? "0x0" : "0"}${digits}`) * (sign === "-" ? -1n : 1n);
}

function variantOfCharacters(def: Definition, text: string): string | undefined {
  return def.isAscii ? knownVariant(def, asciiValue(def, text)) : undefined;
}

/** The names that the text could mean, of at most two variants, and the integer that it could be. */
function readLoosely(
  def: Definition,
  input: string,
): { names: string[]; value: bigint | undefined } {
  const text = input.trim();
  const isName = text !== "" && def.indexByName.has(text);
  const byCharacters = isName
    ? undefined
    : (variantOfCharacters(def, input) ?? variantOfCharacters(def, text));
  if (byCharacters !== undefined) return { names: [byCharacters], value: undefined };
  const names = isName ? [text] : (namesByFold(def).get(fold(text)) ?? []);
  const value = integerOf(text);
  const byValue = knownVariant(def, value);
  const isOther =
    byValue !== undefined && def.indexByName.get(byValue) !== def.indexByName.get(names[0]);
  return { names: isOther ? [...names, byValue] : names, value };
}

/** What `parse` adds to its error where `parseLoose` would have taken the input. */
function looseHint(def: Definition, input: unknown): string | undefined {
  if (typeof input !== "string") return undefined;
  const { names, value } = readLoosely(def, input);
  const isKept = names.length === 0 && value !== undefined && def.isOpen && fits(value, def.type);
  if (names.length !== 1 && !isKept) return undefined;
  return `did you mean ${show(names[0] ?? value)}? parseLoose takes such text`;
}
