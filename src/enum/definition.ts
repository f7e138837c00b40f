import { ascending, canonical, type Value } from "../base/int-type.js";
import { shorten, show, suggestName } from "../base/messages.js";
import { checkOptions, requireRecord } from "../base/options.js";
import {
  type Entry,
  type Identity,
  identify,
  memberName,
  memberValue,
  tableEntries,
} from "./table.js";

/** A checked enum as plain data. Nothing changes it once it is returned from this file. */
export interface Definition extends Identity {
  readonly isOpen: boolean;
  /** By index. */
  readonly names: string[];
  /** The main value of each variant, by index. */
  readonly values: Value[];
  /** Includes aliases. */
  readonly indexByName: Map<string, number>;
  /** Includes alternatives. */
  readonly indexByValue: Map<Value, number>;
}

/** The key under which an enum holds its definition. */
export const DEFINITION: unique symbol = Symbol("enumwire");

export function definitionOf(enumeration: unknown): Definition {
  const def = (enumeration as { [DEFINITION]?: Definition } | undefined)?.[DEFINITION];
  if (def) return def;
  throw new TypeError(`Expected an enum from closedEnum or openEnum, got ${show(enumeration)}`);
}

// Every index, that of unknowns too, must fit a Uint16Array.
const MAX_VARIANTS = 65_535;
const MAX_VALUES = 65_536;

export function define(table: unknown, given: unknown, isOpen: boolean): Definition {
  const options = checkOptions(given, ["repr", "name", "aliases", "alternatives"]);
  const { aliases = {}, alternatives = {} } = options;
  const def: Definition = {
    ...identify(options, "Enum"),
    isOpen,
    names: [],
    values: [],
    indexByName: new Map(),
    indexByValue: new Map(),
  };
  const targets = new Map(Object.entries(requireRecord(aliases, "aliases")));
  const entries = tableEntries(table, 0n);
  for (const entry of entries) if (!targets.has(entry[0])) addVariant(def, entry);
  for (const [alias, target] of targets) def.indexByName.set(alias, requireVariant(def, target));
  for (const entry of entries) if (targets.has(entry[0])) checkAliasEntry(def, entry);
  for (const entry of Object.entries(requireRecord(alternatives, "alternatives"))) {
    addAlternatives(def, entry);
  }
  return def;
}

/** A copy of `base` with more variants. An array's names are numbered on from the highest value. */
export function extend(base: Definition, table: unknown): Definition {
  const def: Definition = {
    ...base,
    names: [...base.names],
    values: [...base.values],
    indexByName: new Map(base.indexByName),
    indexByValue: new Map(base.indexByValue),
  };
  const highest = sortedValues(base).pop() ?? -1;
  for (const entry of tableEntries(table, BigInt(highest) + 1n)) addVariant(def, entry);
  return def;
}

/** Every value that has a variant. */
export function sortedValues(def: Definition): Value[] {
  return [...def.indexByValue.keys()].sort(ascending);
}

function addVariant(def: Definition, [name, given]: Entry): void {
  if (def.indexByName.has(name)) fail(def, name, "is defined twice; rename one");
  if (def.names.length === MAX_VARIANTS) {
    fail(def, name, `is past the limit of ${MAX_VARIANTS} variants; split the enum`);
  }
  const value = memberValue(def, name, given);
  const index = def.names.push(name) - 1;
  def.values.push(value);
  def.indexByName.set(name, index);
  requireRoom(def, name, 1);
  claim(def, value, index, "change it or list it in aliases");
}

/** The index of the variant that an option refers to, which must not be an alias itself. */
function requireVariant(def: Definition, name: unknown): number {
  const index = def.indexByName.get(name as string);
  if (index !== undefined && def.names[index] === name) return index;
  throw new RangeError(
    `${shorten(def.name)} has no variant ${show(name)} for aliases or alternatives; ${suggestName(name, def.names)}`,
  );
}

function checkAliasEntry(def: Definition, [alias, given]: Entry): void {
  const index = def.indexByName.get(alias) as number;
  if (memberValue(def, alias, given) !== def.values[index]) {
    fail(def, alias, `is an alias of ${show(def.names[index])}; give it the same value`);
  }
}

function addAlternatives(def: Definition, [name, items]: Entry): void {
  const index = requireVariant(def, name);
  const main = def.values[index];
  const usage = "needs alternatives such as [5, [10, 20]], with each range from low to high";
  if (!Array.isArray(items)) fail(def, name, usage, TypeError);
  for (const item of items) {
    const ends: unknown[] = Array.isArray(item) ? item : [item, item];
    if (ends.length !== 2) fail(def, name, usage, TypeError);
    const [low, high] = Array.from(ends, (end) => BigInt(memberValue(def, name, end)));
    if (low > high) fail(def, name, usage);
    // A range may run across the variant's own value, as 200 to 299 does for OK: 200.
    requireRoom(def, name, Number(high - low) + (low <= main && main <= high ? 0 : 1));
    for (let next = low; next <= high; next++) {
      const value = canonical(next, def.type);
      if (value !== main) claim(def, value, index, "remove the overlap from alternatives");
    }
  }
}

function requireRoom(def: Definition, name: string, count: number): void {
  if (def.indexByValue.size + count > MAX_VALUES) {
    fail(def, name, `is past the limit of ${MAX_VALUES} values; use smaller ranges`);
  }
}

function claim(def: Definition, value: Value, index: number, cure: string): void {
  const owner = def.indexByValue.get(value);
  if (owner !== undefined) {
    fail(def, def.names[index], `repeats the value ${value} of ${show(def.names[owner])}; ${cure}`);
  }
  def.indexByValue.set(value, index);
}

function fail(
  def: Definition,
  name: string,
  problem: string,
  Kind: new (message: string) => Error = RangeError,
): never {
  throw new Kind(`${memberName(def, name)} ${problem}`);
}
