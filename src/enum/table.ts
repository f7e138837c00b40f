// The names and values that enums and flag sets are defined with.

import type { Bounds, IntType, Value } from "../base/int-type.js";
import {
  ascending,
  canonical,
  describeRange,
  fits,
  intTypeNamed,
  isInteger,
  requireInteger,
} from "../base/int-type.js";
import { nameOption, type Options, requireRecord } from "../base/options.js";
import { shorten, show, tagOf } from "../base/wording.js";

/** Anything that errors call by its name. */
export interface Named {
  readonly name: string;
}

/** What enums and flag sets have in common. */
export interface Identity extends Named {
  readonly type: IntType;
  /** Whether values may be given as characters. Flag sets have no such option. */
  readonly isAscii?: boolean;
  /** Whether those are fewer than the repr has bytes. Otherwise there is one for each. */
  readonly hasShortText?: boolean;
}

export function identify({ name, repr = "u8" }: Options, defaultName: string): Identity {
  return { name: nameOption(name, defaultName), type: intTypeNamed(repr, "repr") };
}

/** A member as errors name it: `Surface["Ground"]`. */
export function memberName(owner: Named, name: string): string {
  return `${shorten(owner.name)}[${show(name)}]`;
}

/** A value that a definition gives to the member `name`, checked against the repr. */
export function memberValue(owner: Identity, name: string, given: unknown): Value {
  const { type } = owner;
  const subject = memberName(owner, name);
  const value =
    typeof given === "string" ? textValue(owner, name, given) : requireInteger(given, subject);
  if (fits(value, type)) return canonical(value, type);
  const fix =
    value === 1 << 31 && !type.signed ? "1 << 31 is negative: write 2 ** 31" : "set another repr";
  throw new RangeError(
    `${subject} is ${show(value)}, which does not fit ${describeRange(type)}; ${fix}`,
  );
}

function textValue(owner: Identity, name: string, text: string): Value {
  const { type, isAscii } = owner;
  if (!isAscii) {
    const fix = isAscii === undefined ? "" : "; for characters, set ascii: true";
    fail(owner, name, `needs an exact integer, got ${show(text)}${fix}`, TypeError);
  }
  const [least, most] = textLengths(owner);
  const count = `${least < most ? `${least} to ` : ""}${most} ASCII character${most > 1 ? "s" : ""}`;
  const isMixed = !owner.hasShortText && text.length > 0 && text.length < most;
  const note = isMixed ? "; fewer work only if every value of the table has fewer" : "";
  const problem = `needs ${count} for the repr ${type.name}, got ${show(text)}${note}`;
  return asciiValue(owner, text) ?? fail(owner, name, problem);
}

/** An inclusive range `[low, high]` that a definition gives to the member `name`. */
export function memberBounds(owner: Identity, name: string, ends: unknown, usage: string): Bounds {
  if (!Array.isArray(ends) || ends.length !== 2) fail(owner, name, usage, TypeError);
  const [min, max] = Array.from(ends, (end) => memberValue(owner, name, end));
  return min <= max ? { min, max } : fail(owner, name, usage);
}

export function fail(
  owner: Named,
  name: string,
  problem: string,
  Kind: new (message: string) => Error = RangeError,
): never {
  throw new Kind(`${memberName(owner, name)} ${problem}`);
}

/** A frozen object in which only `entries` are found: no `toString`, and `__proto__` is a key. */
export function frozenRecord<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.freeze(Object.setPrototypeOf(Object.fromEntries(entries), null));
}

// The kinds of table, as a list of names and their values.

export type Entry = readonly [name: string, value: unknown];

/** The entries of any kind of table. An array's names are numbered from `first`. */
export function tableEntries(table: unknown, first: bigint, isAscii?: boolean): Entry[] {
  if (!Array.isArray(table)) return keyedEntries(table, isAscii);
  return Array.from(table, (name: unknown, index: number): Entry => {
    if (typeof name === "string") return [name, first + BigInt(index)];
    throw new TypeError(`Name ${index} must be a string, got ${show(name)}`);
  });
}

/** The entries of an object, a TypeScript enum or a Map, from name to value or the other way. */
export function keyedEntries(table: unknown, isAscii?: boolean): Entry[] {
  if (tagOf(table) === "Map") {
    const pairs = [...(table as Map<unknown, unknown>)];
    const areNames = pairs.every(([key]) => typeof key === "string");
    return areNames ? (pairs as unknown as Entry[]) : turned(pairs);
  }
  const record = requireRecord(table, "The table");
  const entries = Object.entries(record).filter(([key, value]) => {
    const forward = typeof value === "string" && record[value];
    const isReverseMapping = typeof forward === "number" && String(forward) === key;
    return typeof value !== "function" && !isReverseMapping;
  });
  const reordered = entries.find(([key]) => /^(0|[1-9]\d*)$/.test(key));
  const areCodes = entries.every(
    ([key, name]) => /^(0|-?[1-9]\d*)$/.test(key) && typeof name === "string",
  );
  // With `ascii`, { "-1": "A" } is a name and its character.
  if (areCodes && (reordered || !isAscii)) {
    const pairs = entries.map(([key, name]) => [BigInt(key), name] as const);
    return turned(pairs.sort(([a], [b]) => ascending(a, b)));
  }
  if (!reordered) return entries;
  throw new TypeError(
    `JavaScript reorders integer-like keys such as ${show(reordered[0])}; rename it, or use an array of names or a Map`,
  );
}

function turned(pairs: readonly (readonly [code: unknown, name: unknown])[]): Entry[] {
  const codes = new Map<string, unknown>();
  for (const [code, name] of pairs) {
    if (typeof name !== "string" || typeof code === "string") {
      throw new TypeError(
        `A table must lead from names to codes or from codes to names, got ${show(code)} to ${show(name)}`,
      );
    }
    if (codes.has(name)) {
      throw new RangeError(
        `The codes ${show(codes.get(name))} and ${show(code)} both have the name ${show(name)}; list one of them in alternatives`,
      );
    }
    codes.set(name, code);
  }
  return [...codes];
}

// Values that are written as characters. Several characters are a big-endian integer.

/** Whether a table has text, and all of it is shorter than the repr. */
export function isAllShort(entries: readonly Entry[], { size }: IntType): boolean {
  const texts = entries.flatMap(([, value]) => (typeof value === "string" ? [value] : []));
  return texts.length > 0 && texts.every(({ length }) => length > 0 && length < size);
}

/** The least and the most characters that a value can have. */
function textLengths({ type: { size }, hasShortText }: Identity): [number, number] {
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
