// What a stored number means in a field of an enum:
//
//     lane  ->  float?  ->  no data?  ->  dictionary?  ->  item  ->  enum and policy  ->  variant

import { bitsOfFloat, precisionOf } from "../base/floats.js";
import { canonical, fits, isInteger, liesWithin, type Value } from "../base/int-type.js";
import { checkOptions, isIterable, type Options, oneOf, requireRecord } from "../base/options.js";
import { laneHolding, numberIn, type StoredBits, storableRange } from "../base/stored-bits.js";
import { shorten, show, suggestName, tagOf } from "../base/wording.js";
import { type Codes, type Definition, definitionOf } from "../enum/definition.js";
import type { Variant, Wanted } from "../enum/scalar.js";
import { knownVariant, valueOfVariant, variantNamed } from "../enum/scalar.js";
import { integerOfText } from "../enum/text.js";
import { isMark, resolveMarks, storedMarks } from "../layout/no-data.js";
import type { EnumField, Place, Policy, Rules } from "./node.js";

export function enumField(
  place: Place,
  enumeration: object,
  stored: StoredBits,
  rules: Rules,
): EnumField {
  const def = definitionOf(enumeration);
  const { policy, dictionary, noData: given } = rules;
  const marks = given && storedMarks(given.marks, precisionOf(stored), stored.lane);
  const noData = marks && { marks, name: given.name };
  const isPlain = !noData && !dictionary && !stored.isFloat;
  const { name, order, offset } = place;
  const field: EnumField = {
    kind: "enum",
    name,
    order,
    offset,
    stored,
    enumeration,
    def,
    policy,
    noData,
    dictionary,
    codes: def,
    isPlain,
  };
  return isPlain ? field : { ...field, codes: dictionary ? codesOf(field) : lastCodesOf(field) };
}

/**
 * Some writers store a negative varint in 32 bits. Lanes of that size read it so by themselves, but
 * those that were widened to hold a mark for no data do not.
 */
export function numberOfLane({ def, stored, dictionary }: EnumField, lane: Value): Value {
  const isWidened = stored.encoding === "varint" && stored.lane.size === 8 && def.type.size < 8;
  const isNegative = isWidened && def.type.signed && !dictionary && BigInt(lane) >> 31n === 1n;
  return isNegative ? BigInt.asIntN(32, BigInt(lane)) : numberIn(stored, lane);
}

/** A name or a number, which the enum has not yet been asked about. Undefined is past the dictionary. */
function itemIn(field: EnumField, lane: Value): string | Value | undefined {
  const { stored, noData, dictionary } = field;
  const number = numberOfLane(field, lane);
  const isWidenedMark = stored.encoding === "varint" && isMark(noData?.marks, lane);
  if (isWidenedMark || isMark(noData?.marks, number)) return noData?.name;
  return dictionary && isInteger(number) ? dictionary[Number(number)] : number;
}

/** The name of an item, whatever the policy is. */
function nameOfItem(def: Definition, item: unknown): string | undefined {
  return typeof item === "string" ? variantNamed(def, item) : knownVariant(def, item);
}

/** The variant of a lane under the policy, or undefined if the lane is an error. */
export function variantIn(field: EnumField, lane: Value): Variant | undefined {
  const { def, policy } = field;
  const item = itemIn(field, lane);
  const name = nameOfItem(def, item);
  if (name !== undefined || policy === "throw") return name;
  const isValue = isInteger(item) && fits(item, def.type);
  if (typeof policy === "number")
    return isValue || typeof item === "string" ? def.names[policy] : undefined;
  return isValue ? canonical(item, def.type) : undefined;
}

/** As `variantIn`, for a lane that is no error, but an unknown stays one even if the policy replaces it. */
export function variantBeforePolicy(field: EnumField, lane: Value): Variant {
  const { def } = field;
  const item = itemIn(field, lane);
  const isUnknown = typeof item !== "string" && nameOfItem(def, item) === undefined;
  return isUnknown ? canonical(item as Value, def.type) : (variantIn(field, lane) as string);
}

/** False only if the field can hold no lane that is an error. */
export function mayHoldBadLane(field: EnumField): boolean {
  const { def, stored, policy, dictionary } = field;
  const range = storableRange(stored);
  if (policy !== "throw" && !dictionary && !stored.isFloat) return !liesWithin(range, def.type);
  if (stored.bitWidth > 8 || field.codes.indexByValue.size < 2 ** stored.bitWidth) return true;
  for (let lane = range.min; lane <= range.max; lane++) {
    if (variantIn(field, lane) === undefined) return true;
  }
  return false;
}

/**
 * Every lane that the field can hold and that reads as a wanted variant, if they can be listed.
 * Some may repeat.
 */
export function lanesReadingAs(field: EnumField, wanted: Wanted): Value[] | undefined {
  const { def, stored, policy, noData, dictionary } = field;
  const isUsed = typeof policy === "number" && wanted.has(def.names[policy]);
  // A lane that was widened for a mark has two forms of each negative number.
  const mayBeWidened = noData && stored.encoding === "varint";
  if (isUsed || dictionary || stored.isFloat || mayBeWidened) return undefined;
  const lanes: Value[] = [];
  for (const variant of wanted) {
    const lane = laneHolding(stored, valueOfVariant(def, variant));
    const isAsItIs = !noData && typeof variant === "string";
    if (lane !== undefined && (isAsItIs || variantIn(field, lane) === variant)) lanes.push(lane);
  }
  const alternatives =
    def.indexByValue.size > def.names.length ? def.indexByValue.keys() : undefined;
  if (!alternatives && !noData) return lanes;
  for (const number of [...(alternatives ?? []), ...(noData?.marks ?? [])]) {
    const lane = laneHolding(stored, number);
    if (lane !== undefined && wanted.has(variantIn(field, lane) as Variant)) lanes.push(lane);
  }
  return lanes;
}

/** The engines' tables take at most this many lanes. Any others are looked up one by one. */
const MAX_CODES = 65_536;

/** Whether `codes` has every lane with a name, and any other stands for just its own integer. */
export function missesAreUnknowns(field: EnumField): boolean {
  const { def, stored, noData, dictionary, isPlain } = field;
  if (isPlain) return true;
  if (dictionary || stored.isFloat || stored.encoding === "varint") return false;
  return def.indexByValue.size + (noData?.marks.size ?? 0) <= MAX_CODES;
}

/** Whether every miss is an unknown that is kept, with its lane as its integer. */
export function keepsMisses(field: EnumField, canFail: boolean = mayHoldBadLane(field)): boolean {
  return field.policy === "keep" && !canFail && missesAreUnknowns(field);
}

function codesOf(field: EnumField): Codes {
  const { def, stored, noData, dictionary } = field;
  const indexByValue = new Map<Value, number>();
  const marks = [...(noData?.marks ?? [])];
  for (const number of [...marks, ...(dictionary ?? def.indexByValue).keys()].slice(0, MAX_CODES)) {
    const lane = laneHolding(stored, number);
    const name = lane === undefined ? undefined : nameOfItem(def, itemIn(field, lane));
    if (name !== undefined) indexByValue.set(lane as Value, def.indexByName.get(name) as number);
  }
  const floatOutlier = stored.isFloat
    ? BigInt(bitsOfFloat(Number(marks[0] ?? 255), stored.size))
    : undefined;
  return { names: def.names, type: stored.lane, indexByValue, floatOutlier };
}

/** The tiles of a raster come with the same options, so an enum keeps its last table. */
const lastCodes = new WeakMap<object, { field: EnumField; codes: Codes }>();

function lastCodesOf(field: EnumField): Codes {
  const { names } = field.def;
  const last = lastCodes.get(names);
  if (last && haveSameCodes(last.field, field)) return last.codes;
  const codes = codesOf(field);
  lastCodes.set(names, { field, codes });
  return codes;
}

function haveSameCodes(a: EnumField, b: EnumField): boolean {
  for (const mark of a.noData?.marks ?? []) if (!b.noData?.marks.has(mark)) return false;
  return (
    a.stored.lane.name === b.stored.lane.name &&
    a.stored.isFloat === b.stored.isFloat &&
    a.stored.bitWidth === b.stored.bitWidth &&
    a.stored.encoding === b.stored.encoding &&
    a.noData?.name === b.noData?.name &&
    a.noData?.marks.size === b.noData?.marks.size
  );
}

// Checks the options that say what the stored numbers of an enum mean.

const POLICIES = ["keep", "throw", "skip"] as const;

export function resolveRules(def: Definition, { onUnknown, noData, dictionary }: Options): Rules {
  return {
    policy: resolvePolicy(def, onUnknown),
    noData: resolveNoData(def, noData),
    dictionary: dictionary === undefined ? undefined : resolveDictionary(def, dictionary),
  };
}

function resolvePolicy(def: Definition, option: unknown): Policy {
  if (option === undefined) return def.isOpen ? "keep" : "throw";
  if (typeof option === "object" && option !== null) {
    if ("use" in option && Object.keys(option).length <= 1)
      return indexToUse(def, option.use, "onUnknown");
    throw new TypeError('onUnknown must be "keep", "throw", "skip" or { use: "Name" }');
  }
  const policy = oneOf(option, "onUnknown", POLICIES);
  if (policy !== "keep" || def.isOpen) return policy;
  throw new TypeError(
    `onUnknown "keep" needs an open enum, but ${shorten(def.name)} is closed; use its open()`,
  );
}

function indexToUse(def: Definition, name: unknown, option: string): number {
  const index = def.indexByName.get(name as string);
  if (index !== undefined) return index;
  throw new RangeError(`${option} cannot use ${show(name)}; ${suggestName(name, def.names)}`);
}

function resolveNoData(def: Definition, option: unknown): Rules["noData"] {
  if (option === undefined) return undefined;
  const { value, use } = checkOptions(requireRecord(option, "noData"), ["value", "use"]);
  const name = def.names[indexToUse(def, use, "noData")];
  const marks = resolveMarks(value, "The value of noData");
  return marks && { marks, name };
}

/** Nothing is asked of the enum yet, since an item with no variant counts only where it is used. */
function resolveDictionary(def: Definition, option: unknown): (string | Value)[] {
  if (!isIterable(option) || tagOf(option) === "Map") {
    throw new TypeError(`dictionary must be a list of names or integers, got ${show(option)}`);
  }
  return Array.from(option, (item, index) => {
    if (typeof item === "string")
      return def.indexByName.has(item) ? item : (integerOfText(def, item) ?? item);
    if (isInteger(item)) return item;
    throw new TypeError(
      `Item ${index} of dictionary must be a name or an exact integer, got ${show(item)}`,
    );
  });
}
