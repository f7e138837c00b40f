// The enum that users get, and its members.

import type { Repr } from "../base/byte-types.js";
import { remember } from "../base/collections.js";
import { ascending, type Value } from "../base/int-type.js";
import { memberOf } from "../base/options.js";
import { INSPECT, listFirst, shorten, show } from "../base/wording.js";
import { DEFINITION, type Definition, define, extend, oncePerEnum, rangeOf } from "./definition.js";
import type { ClosedEnum, OpenEnum } from "./enum-types.js";
import type { Variant } from "./scalar.js";
import {
  indexOfVariant,
  knownVariant,
  resolveVariant,
  valueOfVariant,
  variantNamed,
  variantOfValue,
} from "./scalar.js";
import { readField, writeField } from "./struct-field.js";
import { frozenRecord, showValue } from "./table.js";
import type { Aliases, EnumOptions, MembersOf, NamesIn, NoAliases, Table } from "./table-types.js";
import { formatVariant, parseLoose, parseVariant } from "./text.js";

/**
 * Defines an enum that throws on a value which it does not know.
 *
 * @param table `{ Name: value }`, `{ value: "Name" }`, a `Map`, an array of names from 0, or a TypeScript enum.
 * @throws TypeError or RangeError for a bad definition.
 */
export function closedEnum<
  const T extends Table,
  R extends Repr = "u8",
  const A extends Aliases<T> = NoAliases,
  RangeName extends string = string,
>(
  table: T,
  options?: EnumOptions<T, R, A, RangeName>,
): ClosedEnum<NamesIn<T, A>, R, MembersOf<T, A>, RangeName, A extends "auto" ? true : boolean>;
export function closedEnum(table: unknown, options?: unknown): object {
  return createEnum(define(table, options, false));
}

/**
 * Defines an enum that keeps values which it does not know, as `Unknown` variants.
 *
 * @param table `{ Name: value }`, `{ value: "Name" }`, a `Map`, an array of names from 0, or a TypeScript enum.
 * @throws TypeError or RangeError for a bad definition.
 */
export function openEnum<
  const T extends Table,
  R extends Repr = "u8",
  const A extends Aliases<T> = NoAliases,
  RangeName extends string = string,
>(
  table: T,
  options?: EnumOptions<T, R, A, RangeName>,
): OpenEnum<NamesIn<T, A>, R, MembersOf<T, A>, RangeName, A extends "auto" ? true : boolean>;
export function openEnum(table: unknown, options?: unknown): object {
  return createEnum(define(table, options, true));
}

/** The members are closures, so that `values.map(E.from)` and `sort(E.compare)` work. */
function createEnum(def: Definition, twin?: object): object {
  const { names, values, indexByName, indexByValue, isOpen } = def;
  if (!isOpen && names.length === 0) {
    throw new RangeError(`${shorten(def.name)} is closed and has no variant; add one or open it`);
  }
  const byName = <T>(items: readonly T[]): Record<string, T> =>
    frozenRecord(Array.from(indexByName, ([name, index]) => [name, items[index]]));
  const turned = (): object => (twin ??= createEnum({ ...def, isOpen: !isOpen }, self));
  const self: object = Object.freeze({
    name: def.name,
    repr: def.type.name,
    byteLength: def.type.size,
    isOpen,
    names: Object.freeze([...names]),
    unknownIndex: names.length,
    variants: byName(names),
    values: byName(values),
    from(value: Value): Variant {
      const index = indexByValue.get(value);
      return index === undefined ? variantOfValue(def, value) : names[index];
    },
    tryFrom: (value: unknown): string | undefined => knownVariant(def, value),
    toValue: (variant: unknown): Value => valueOfVariant(def, variant),
    isKnown: (input: string): boolean =>
      indexByName.has(input) && variantNamed(def, input) === input,
    indexOf: (variant: unknown): number => indexOfVariant(def, variant),
    compare: (a: unknown, b: unknown): number =>
      ascending(valueOfVariant(def, a), valueOfVariant(def, b)),
    format: (variant: unknown): string => formatVariant(def, variant),
    parse: (input: unknown): Variant => parseVariant(def, input),
    parseLoose: (input: unknown): Variant => parseLoose(def, input),
    rangeOf: (variant: unknown): string | undefined =>
      rangeOf(def.ranges, valueOfVariant(def, variant)),
    match: (variant: unknown, cases: object, otherwise?: unknown): unknown =>
      match(def, variant, cases, otherwise),
    read: (bytes: unknown, at: unknown, layout?: unknown): Variant =>
      readField(def, bytes, at, layout),
    write: (bytes: unknown, at: unknown, variant: unknown, layout?: unknown): void =>
      writeField(def, bytes, at, variant, layout),
    open: (): object => (isOpen ? self : turned()),
    closed: (): object => (isOpen ? turned() : self),
    extend: (table: unknown): object => createEnum(extend(def, table)),
    "~standard": Object.freeze({
      version: 1,
      vendor: "enumwire",
      validate: (input: unknown): object => validate(def, input),
    }),
    [DEFINITION]: def,
    [INSPECT]: (): string => describe(def),
  });
  return self;
}

function validate(def: Definition, input: unknown): object {
  try {
    return { value: parseVariant(def, input) };
  } catch (error) {
    return { issues: [{ message: (error as Error).message }] };
  }
}

function describe(def: Definition): string {
  const { name, isOpen, type, names, values } = def;
  const member = (i: number): string => `${shorten(names[i])}: ${showValue(def, values[i])}`;
  const members = listFirst(names.length, member);
  return `${shorten(name)} (${isOpen ? "open" : "closed"} ${type.name}) { ${members} }`;
}

type Handler = (variant: Variant) => unknown;

function match(def: Definition, given: unknown, cases: object, otherwise: unknown): unknown {
  const variant = resolveVariant(def, given);
  const handler = typeof variant === "string" ? caseFor(def, cases, variant) : undefined;
  if (typeof handler === "function") return handler.call(cases, variant);
  if (handler == null && typeof otherwise === "function") return (otherwise as Handler)(variant);
  throw new TypeError(`match needs a case for ${show(formatVariant(def, variant))}, or otherwise`);
}

/** A case under the variant's own name comes before one under an alias. */
function caseFor(def: Definition, cases: object, name: string): unknown {
  let handler = memberOf(cases, name);
  for (const alias of aliasesByName(def).get(name) ?? []) handler ??= memberOf(cases, alias);
  return handler;
}

const aliasesByName = oncePerEnum(({ names, indexByName }) => {
  const aliases = new Map<string, string[]>();
  for (const [alias, index] of indexByName) {
    if (alias !== names[index]) remember(aliases, names[index], () => []).push(alias);
  }
  return aliases;
});
