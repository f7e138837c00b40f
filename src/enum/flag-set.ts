import type { IntegerOf, Repr } from "../base/byte-types.js";
import { canonical, describeRange, fits, requireInteger, type Value } from "../base/int-type.js";
import { checkOptions } from "../base/options.js";
import { INSPECT, listFirst, shorten, suggestName } from "../base/wording.js";
import { FLAG_SET } from "./definition.js";
import { invalidValue } from "./scalar.js";
import type { Identity } from "./table.js";
import { frozenRecord, identify, keyedEntries, memberName, memberValue } from "./table.js";
import type { ByName, KeyedTable, KeysIn, NameKey } from "./table-types.js";

/** Named bits that combine. Values are plain integers, and no operation drops an unnamed bit. */
export interface FlagSet<T = Record<string, number>, R extends Repr = Repr> {
  /** The bits of each flag. */
  readonly values: { readonly [K in keyof ByName<T> as NameKey<ByName<T>, K>]: IntegerOf<R> };
  /** Whether all of the flag's bits are set in `value`. */
  has(value: number | bigint, name: KeysIn<T>): boolean;
  /** The flags that `value` has, in declaration order. A flag of no bits is left out. */
  namesOf(value: number | bigint): KeysIn<T>[];
  /** The bits of `value` that `namesOf` does not account for. */
  unknownBits(value: number | bigint): IntegerOf<R>;
  /** The bits of all the named flags together. */
  toValue(names: Iterable<KeysIn<T>>): IntegerOf<R>;
  /** Text such as `"A | B | 0x80"`, or `"0x0"` for no bits. */
  format(value: number | bigint): string;
  /**
   * The value of a `format` text.
   * @throws InvalidValueError for anything else.
   */
  parse(text: string): IntegerOf<R>;
}

/** Any flag set, whatever its names. */
export interface AnyFlagSet {
  readonly values: object;
  unknownBits(value: number | bigint): number | bigint;
}

export type ReprOfFlags<T> = T extends FlagSet<infer _Table, infer R> ? R : never;

/** Flags are held as unsigned bigints, on which bits 31 and 63 are like any other. */
export interface Flags extends Identity {
  readonly masks: ReadonlyMap<string, bigint>;
}

const HEX = /^0x[\da-f]+$/i;

/**
 * Defines named bits that combine. A flag may have several bits, and flags may overlap.
 *
 * @param table `{ Name: bits }`, `{ bits: "Name" }`, a `Map` or a numeric TypeScript enum.
 * @throws TypeError or RangeError for a bad definition.
 */
export function flagSet<const T extends KeyedTable, R extends Repr = "u8">(
  table: T,
  options?: {
    /** The integer type, `"u8"` by default. */
    readonly repr?: R | undefined;
    /** The flag set's name in errors. */
    readonly name?: string | undefined;
  },
): FlagSet<T, R>;
export function flagSet(table: unknown, options?: unknown): object {
  const flags = defineFlags(table, options);
  return Object.freeze({
    values: frozenRecord(Array.from(flags.masks, ([name, mask]) => [name, toValue(flags, mask)])),
    has: (value: unknown, name: unknown): boolean =>
      covers(toBits(flags, value), maskOf(flags, name)),
    namesOf: (value: unknown): string[] => split(flags, value).names,
    unknownBits: (value: unknown): Value => toValue(flags, split(flags, value).rest),
    toValue: (names: Iterable<unknown>): Value => combine(flags, names),
    format: (value: unknown): string => format(flags, value),
    parse: (text: unknown): Value => parse(flags, text),
    [FLAG_SET]: flags,
    [INSPECT]: (): string => describe(flags),
  });
}

/** Undefined for anything but a flag set. */
export function flagsOf(value: unknown): Flags | undefined {
  return (value as { [FLAG_SET]?: Flags } | undefined)?.[FLAG_SET];
}

function defineFlags(table: unknown, options: unknown): Flags {
  const identity = identify(checkOptions(options, ["repr", "name"]), "Flags");
  const masks = new Map<string, bigint>();
  for (const [name, value] of keyedEntries(table)) {
    if (name === "" || name !== name.trim() || name.includes("|") || HEX.test(name)) {
      throw new RangeError(
        `${memberName(identity, name)} would not parse back; use a name that is not empty or hex, without "|" or outer spaces`,
      );
    }
    masks.set(name, toBits(identity, memberValue(identity, name, value)));
  }
  return { ...identity, masks };
}

function toBits(owner: Identity, given: unknown): bigint {
  const { type } = owner;
  const value = requireInteger(given, shorten(owner.name));
  if (fits(value, type)) return BigInt.asUintN(type.size * 8, BigInt(value));
  const hint = type.name === "u32" && value < 0 ? ". After | or &, add >>> 0" : "";
  throw invalidValue(owner, "cannot hold", value, `expected ${describeRange(type)}${hint}`);
}

function toValue({ type }: Flags, bits: bigint): Value {
  return canonical(type.signed ? BigInt.asIntN(type.size * 8, bits) : bits, type);
}

function covers(bits: bigint, mask: bigint): boolean {
  return (bits & mask) === mask;
}

export function maskOf(flags: Flags, name: unknown): bigint {
  const mask = flags.masks.get(name as string);
  if (mask !== undefined) return mask;
  throw invalidValue(flags, "has no flag named", name, suggestName(name, [...flags.masks.keys()]));
}

/** The flags that are wholly set, and the bits left over, such as half of a two-bit flag. */
function split(flags: Flags, value: unknown): { names: string[]; rest: bigint } {
  const bits = toBits(flags, value);
  const names: string[] = [];
  let rest = bits;
  for (const [name, mask] of flags.masks) {
    if (mask === 0n || !covers(bits, mask)) continue;
    names.push(name);
    rest &= ~mask;
  }
  return { names, rest };
}

function combine(flags: Flags, names: Iterable<unknown>): Value {
  if (typeof names === "string") throw new TypeError("toValue needs a list of names, got a string");
  let bits = 0n;
  for (const name of names) bits |= maskOf(flags, name);
  return toValue(flags, bits);
}

function format(flags: Flags, value: unknown): string {
  const { names, rest } = split(flags, value);
  if (rest !== 0n || names.length === 0) names.push(`0x${rest.toString(16)}`);
  return names.join(" | ");
}

function parse(flags: Flags, text: unknown): Value {
  if (typeof text !== "string")
    throw invalidValue(flags, "cannot parse", text, "expected a string");
  let bits = 0n;
  for (const padded of text.split("|")) {
    const part = padded.trim();
    bits |= HEX.test(part) ? BigInt(part) : maskOf(flags, part);
  }
  const width = flags.type.size * 8;
  if (bits >> BigInt(width) === 0n) return toValue(flags, bits);
  throw invalidValue(flags, "cannot hold", text, `expected at most ${width} bits`);
}

function describe({ name, type, masks }: Flags): string {
  const members = Array.from(masks, ([flag, mask]) => `${shorten(flag)}: 0x${mask.toString(16)}`);
  const summary = listFirst(members.length, (index) => members[index]);
  return `${shorten(name)} (flags ${type.name}) { ${summary} }`;
}
