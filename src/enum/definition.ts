// Checks the table and the options of an enum, into plain data.

import { remember } from "../base/collections.js";
import { ascending, type Bounds, type Value } from "../base/int-type.js";
import { checkOptions, flag, oneOf, requireRecord } from "../base/options.js";
import { shorten, show, suggestName, wrongDefinition } from "../base/wording.js";
import type { Entry, Identity } from "./table.js";
import {
  fail,
  identify,
  isAllShort,
  memberBounds,
  memberValue,
  showValue,
  tableEntries,
} from "./table.js";

/** A checked enum as plain data. Nothing changes it once it is returned from this file. */
export interface Definition extends Identity {
  /** By index. */
  readonly names: string[];
  /** The main value of each variant, by index. */
  readonly values: Value[];
  /** Includes alternatives. */
  readonly indexByValue: Map<Value, number>;
  /** The values that a new variant may take over. */
  readonly inAlternativeRanges: Set<Value>;
  readonly isOpen: boolean;
  /** Whether a name that repeats a value becomes an alias. */
  readonly hasAutoAliases: boolean;
  /** Includes aliases. */
  readonly indexByName: Map<string, number>;
  readonly ranges: readonly NamedRange[];
}

/**
 * The key under which an enum holds its definition. It is registered, so that other copies of the
 * package find it. The number goes up whenever the shape of a definition changes.
 */
export const DEFINITION: unique symbol = Symbol.for("enumwire.enum.1");

/** The same for a flag set. */
export const FLAG_SET: unique symbol = Symbol.for("enumwire.flags.1");

export function definitionOf(enumeration: unknown): Definition {
  const def = (enumeration as { [DEFINITION]?: Definition } | undefined)?.[DEFINITION];
  if (def) return def;
  throw wrongDefinition("an enum", "closedEnum or openEnum", enumeration);
}

// Every index, that of unknowns too, must fit a Uint16Array.
const MAX_VARIANTS = 65_535;

const OPTIONS = ["repr", "name", "aliases", "alternatives", "ascii", "ranges"];

export function define(table: unknown, given: unknown, isOpen: boolean): Definition {
  const options = checkOptions(given, OPTIONS);
  const { aliases = {}, alternatives = {}, ranges = {} } = options;
  const { name, type } = identify(options, "Enum");
  const isAscii = flag(options.ascii, "ascii") ?? false;
  const entries = tableEntries(table, 0n, isAscii);
  const identity = { name, type, isAscii, hasShortText: isAscii && isAllShort(entries, type) };
  const def: Definition = {
    ...identity,
    isOpen,
    hasAutoAliases: typeof aliases === "string" && oneOf(aliases, "aliases", ["auto"]) === "auto",
    names: [],
    values: [],
    indexByName: new Map(),
    indexByValue: new Map(),
    inAlternativeRanges: new Set(),
    ranges: defineRanges(identity, ranges),
  };
  const targets = new Map(
    def.hasAutoAliases ? [] : Object.entries(requireRecord(aliases, "aliases")),
  );
  for (const entry of entries) if (!targets.has(entry[0])) addName(def, entry);
  for (const [alias, target] of targets) def.indexByName.set(alias, requireVariant(def, target));
  for (const entry of entries) if (targets.has(entry[0])) checkAliasEntry(def, entry);
  for (const [name, items] of Object.entries(requireRecord(alternatives, "alternatives"))) {
    addAlternatives(def, name, requireVariant(def, name), items);
  }
  return def;
}

/** A copy of `base` with more variants. An array's names are numbered on from the highest value. */
export function extend(base: Definition, table: unknown): Definition {
  const highest = sortedValues(base).at(-1) ?? -1;
  const entries = tableEntries(table, BigInt(highest) + 1n, base.isAscii);
  const def: Definition = {
    ...base,
    // An enum with no variant has not yet shown how long its text is.
    hasShortText: base.names.length > 0 ? !!base.hasShortText : isAllShort(entries, base.type),
    names: [...base.names],
    values: [...base.values],
    indexByName: new Map(base.indexByName),
    indexByValue: new Map(base.indexByValue),
    inAlternativeRanges: new Set(base.inAlternativeRanges),
  };
  for (const entry of entries) addName(def, entry);
  return def;
}

/** Makes `build` run once for an enum. Its open and its closed form share their `names`. */
export function oncePerEnum<T>(build: (def: Definition) => T): (def: Definition) => T {
  const cache = new WeakMap<object, T>();
  return (def) => remember(cache, def.names, () => build(def));
}

/** Every value that has a variant. */
export const sortedValues: (def: Definition) => readonly Value[] = oncePerEnum((def) =>
  [...def.indexByValue.keys()].sort(ascending),
);

function addName(def: Definition, [name, given]: Entry): void {
  if (def.indexByName.has(name)) fail(def, name, "is defined twice; rename one");
  const value = memberValue(def, name, given);
  if (def.hasAutoAliases && isOwnValue(def, value)) {
    def.indexByName.set(name, def.indexByValue.get(value) as number);
    return;
  }
  if (def.names.length === MAX_VARIANTS) {
    fail(def, name, `is past the limit of ${MAX_VARIANTS} variants; split the enum`);
  }
  if (def.inAlternativeRanges.delete(value)) def.indexByValue.delete(value);
  const fix = isOwnValue(def, value)
    ? 'change it, list it in aliases, or set aliases: "auto"'
    : "change it";
  const index = def.names.push(name) - 1;
  def.values.push(value);
  def.indexByName.set(name, index);
  claim(def, value, index, fix);
}

/** The index of the variant that an option refers to. It must not be an alias that an option made. */
function requireVariant(def: Definition, name: unknown): number {
  const index = def.indexByName.get(name as string);
  if (index !== undefined && (def.hasAutoAliases || def.names[index] === name)) return index;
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

/** As much of an enum as the engines need. Options such as `noData` make one that no enum has. */
export interface Codes extends Pick<Definition, "names" | "type" | "indexByValue"> {
  /** Set if the values are the bits of floats: the bits of the one that may be no small whole number. */
  readonly floatOutlier?: bigint | undefined;
}

// More values that read as a variant.

const USAGE = "needs alternatives such as [5, [10, 20]], with each range from low to high";
const OVERLAP = "remove the overlap from alternatives";

/** So that the tables of an enum fit WASM memory. */
const MAX_VALUES = 65_536;

function addAlternatives(def: Definition, name: string, index: number, items: unknown): void {
  if (!Array.isArray(items)) fail(def, name, USAGE, TypeError);
  for (const item of items) {
    if (Array.isArray(item)) {
      addRange(def, name, index, memberBounds(def, name, item, USAGE));
      continue;
    }
    const value = memberValue(def, name, item);
    if (value !== def.values[index]) claim(def, value, index, OVERLAP);
  }
}

/** A range passes over the own value of any variant, as 200 to 299 does for Ok: 200 and Created: 201. */
function addRange(def: Definition, name: string, index: number, { min, max }: Bounds): void {
  if (BigInt(max) - BigInt(min) >= MAX_VALUES) tooManyValues(def, name);
  for (let value = min; value <= max; value++) {
    if (isOwnValue(def, value)) continue;
    claim(def, value, index, OVERLAP);
    def.inAlternativeRanges.add(value);
  }
}

function isOwnValue({ values, indexByValue }: Definition, value: Value): boolean {
  return values[indexByValue.get(value) ?? values.length] === value;
}

/** Gives the value to a variant, unless another has it. */
function claim(def: Definition, value: Value, index: number, fix: string): void {
  const { names, indexByValue } = def;
  const owner = indexByValue.get(value);
  if (owner !== undefined) {
    const problem = `repeats the value ${showValue(def, value)} of ${show(names[owner])}`;
    fail(def, names[index], `${problem}; ${fix}`);
  }
  if (indexByValue.size === MAX_VALUES) tooManyValues(def, names[index]);
  indexByValue.set(value, index);
}

function tooManyValues(def: Definition, name: string): never {
  const fix =
    'to read all other values as one variant, set onUnknown: { use: "Name" }; a span in ranges only gets a name';
  fail(def, name, `is past the limit of ${MAX_VALUES} values; ${fix}`);
}

// Names for ranges of values. They have no part in conversion, so a range may be of any width.

export interface NamedRange extends Bounds {
  readonly name: string;
}

/** The checked `ranges` option, in ascending order. */
function defineRanges(owner: Identity, table: unknown): NamedRange[] {
  const ranges = Object.entries(requireRecord(table, "ranges")).map(([name, ends]) => ({
    name,
    ...memberBounds(owner, name, ends, "needs a range such as [10, 20], from low to high"),
  }));
  ranges.sort((a, b) => ascending(a.min, b.min));
  ranges.forEach(({ name, min }, i) => {
    const before = ranges[i - 1];
    if (!before || min > before.max) return;
    const problem = `overlaps the range ${show(before.name)} at ${showValue(owner, min)}`;
    fail(owner, name, `${problem}; part them`);
  });
  return ranges;
}

export function rangeOf(ranges: readonly NamedRange[], value: Value): string | undefined {
  for (let low = 0, high = ranges.length; low < high; ) {
    const middle = (low + high) >>> 1;
    const { name, min, max } = ranges[middle];
    if (value < min) high = middle;
    else if (value > max) low = middle + 1;
    else return name;
  }
  return undefined;
}
