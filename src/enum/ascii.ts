// Values that are written as characters. Several characters are a big-endian integer.

import { fits, isInteger } from "../base/int-type.js";
import { show } from "../base/messages.js";
import type { Identity } from "./identity.js";

/** The integer of `text`, or undefined unless it is `size` ASCII characters. */
export function asciiValue(text: string, size: number): bigint | undefined {
  if (text.length !== size) return undefined;
  let value = 0n;
  for (let i = 0; i < size; i++) {
    if (text.charCodeAt(i) > 127) return undefined;
    value = (value << 8n) | BigInt(text.charCodeAt(i));
  }
  return value;
}

/** A value as messages show it: `66`, or in an ascii enum `66 ("B")`. */
export function showValue({ type, isAscii }: Partial<Identity>, value: unknown): string {
  if (!isAscii || !type || !isInteger(value) || !fits(value, type)) return show(value);
  const codes = Array.from({ length: type.size }, (_, i) =>
    Number((BigInt(value) >> BigInt(8 * i)) & 255n),
  );
  return codes.some((code) => code > 127)
    ? show(value)
    : `${value} (${show(String.fromCharCode(...codes.reverse()))})`;
}
