// Values that are written as characters. Several characters are a big-endian integer.

import { fits, type IntType, isInteger } from "../base/int-type.js";
import { show } from "../base/wording.js";
import type { Identity } from "./identity.js";
import type { Entry } from "./table-entries.js";

/** Whether a table has text, and all of it is shorter than the repr. */
export function isAllShort(entries: readonly Entry[], { size }: IntType): boolean {
  const texts = entries.flatMap(([, value]) => (typeof value === "string" ? [value] : []));
  return texts.length > 0 && texts.every(({ length }) => length > 0 && length < size);
}

/** The least and the most characters that a value can have. */
export function textLengths({ type: { size }, hasShortText }: Identity): [number, number] {
  return hasShortText ? [1, size - 1] : [size, size];
}

/** The integer of `text`, or undefined unless it is ASCII characters of a length that the enum takes. */
export function asciiValue(owner: Identity, text: string): bigint | undefined {
  const [least, most] = textLengths(owner);
  if (text.length < least || text.length > most) return undefined;
  let value = 0n;
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 127) return undefined;
    value = (value << 8n) | BigInt(text.charCodeAt(i));
  }
  return value;
}

/** A value as errors show it: `66`, or in an ascii enum `66 ("B")`. */
export function showValue(owner: Partial<Identity>, value: unknown): string {
  const { type, isAscii, hasShortText } = owner;
  if (!isAscii || !type || !isInteger(value) || !fits(value, type)) return show(value);
  const codes = Array.from({ length: type.size }, (_, i) =>
    Number((BigInt(value) >> BigInt(8 * i)) & 255n),
  );
  while (hasShortText && codes.length > 1 && codes.at(-1) === 0) codes.pop();
  return codes.some((code) => code > 127)
    ? show(value)
    : `${value} (${show(String.fromCharCode(...codes.reverse()))})`;
}
