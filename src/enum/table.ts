import {
  canonical,
  describeRange,
  fits,
  type IntType,
  intTypeNamed,
  requireInteger,
  type Value,
} from "../base/int-type.js";
import { shorten, show } from "../base/messages.js";
import { nameOption, type Options, requireRecord } from "../base/options.js";

export type Entry = readonly [name: string, value: unknown];

/** Whatever messages call by name. */
export interface Named {
  readonly name: string;
}

/** What enums and flag sets have in common. */
export interface Identity extends Named {
  readonly type: IntType;
}

export function identify({ name, repr = "u8" }: Options, defaultName: string): Identity {
  return { name: nameOption(name, defaultName), type: intTypeNamed(repr, "repr") };
}

/** A member as messages name it: `Surface["Ground"]`. */
export function memberName(owner: Named, name: string): string {
  return `${shorten(owner.name)}[${show(name)}]`;
}

/** The entries of any kind of table. An array's names are numbered from `first`. */
export function tableEntries(table: unknown, first: bigint): Entry[] {
  if (!Array.isArray(table)) return objectEntries(table);
  return Array.from(table, (name: unknown, index: number): Entry => {
    if (typeof name === "string") return [name, first + BigInt(index)];
    throw new TypeError(`Name ${index} must be a string, got ${show(name)}`);
  });
}

/** The entries of `{ Name: value }` or of a TypeScript enum, without its reverse mappings. */
export function objectEntries(table: unknown): Entry[] {
  const record = requireRecord(table, "The table");
  return Object.entries(record).filter(([key, value]) => {
    const forward = typeof value === "string" && record[value];
    if (typeof forward === "number" && String(forward) === key) return false;
    if (!/^(0|[1-9]\d*)$/.test(key)) return true;
    throw new TypeError(
      `JavaScript reorders integer-like keys such as ${show(key)}; rename it or use an array of names`,
    );
  });
}

/** A value that a definition gives to the member `name`, checked against the repr. */
export function memberValue(owner: Identity, name: string, given: unknown): Value {
  const { type } = owner;
  const subject = memberName(owner, name);
  const value = requireInteger(given, subject);
  if (fits(value, type)) return canonical(value, type);
  const cure =
    value === 1 << 31 && !type.signed ? "1 << 31 is negative: write 2 ** 31" : "set another repr";
  throw new RangeError(
    `${subject} is ${show(value)}, which does not fit ${describeRange(type)}; ${cure}`,
  );
}

/** A frozen object in which only `entries` are found: no `toString`, and `__proto__` is a key. */
export function frozenRecord<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.freeze(Object.setPrototypeOf(Object.fromEntries(entries), null));
}
