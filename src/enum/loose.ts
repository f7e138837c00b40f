// Text as people type it. Every step is linear in the text, once the enum's index has been made.

import { fits } from "../base/int-type.js";
import { show } from "../base/wording.js";
import { asciiValue } from "./ascii.js";
import { type Definition, oncePerEnum } from "./definition.js";
import { knownVariant } from "./scalar.js";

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
export function readLoosely(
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
export function looseHint(def: Definition, input: unknown): string | undefined {
  if (typeof input !== "string") return undefined;
  const { names, value } = readLoosely(def, input);
  const isKept = names.length === 0 && value !== undefined && def.isOpen && fits(value, def.type);
  if (names.length !== 1 && !isKept) return undefined;
  return `did you mean ${show(names[0] ?? value)}? parseLoose takes such text`;
}
