// What a stored number means, under the options that it is read with:
//
//     lane  ->  float?  ->  no data?  ->  dictionary?  ->  item  ->  enum and policy  ->  variant

import { laneHolding, numberIn, storableRange } from "../base/field.js";
import { bitsOfFloat, precisionOf } from "../base/floats.js";
import { canonical, fits, isInteger, liesWithin, type Value } from "../base/int-type.js";
import type { Codes, Definition } from "../enum/definition.js";
import { knownVariant, type Variant, valueOfVariant, variantNamed } from "../enum/scalar.js";
import type { Layout } from "./layout.js";
import { isMark, type Marks, storedMarks } from "./no-data.js";

/** What becomes of a value with no variant. A number is the index of the variant to use. */
export type Policy = "keep" | "throw" | "skip" | number;

/** The options about meaning, checked. */
export interface Rules {
  readonly policy: Policy;
  readonly noData?: { readonly marks: Marks; readonly name: string } | undefined;
  /** Names, which may be none of the enum's, and integers. */
  readonly dictionary?: readonly (string | Value)[] | undefined;
}

export interface Reading extends Rules {
  readonly def: Definition;
  readonly layout: Layout;
  /** What the engines look lanes up in. A lane that it lacks may still have a variant. */
  readonly codes: Codes;
  /** Whether each lane is a value of the enum as it is. */
  readonly isPlain: boolean;
}

export function createReading(def: Definition, layout: Layout, rules: Rules): Reading {
  const { policy, dictionary } = rules;
  let { noData } = rules;
  if (!noData && !dictionary && !layout.isFloat)
    return { def, layout, policy, codes: def, isPlain: true };
  noData &&= {
    marks: storedMarks(noData.marks, precisionOf(layout), layout.lane),
    name: noData.name,
  };
  const reading = { def, layout, policy, noData, dictionary, codes: def, isPlain: false };
  return { ...reading, codes: dictionary ? codesOf(reading) : lastCodesOf(reading) };
}

/**
 * Some writers store a negative varint in 32 bits. Lanes of that size read it so by themselves, but
 * those that were widened to hold a mark for no data do not.
 */
export function numberOfLane({ def, layout, dictionary }: Reading, lane: Value): Value {
  const isWidened = layout.encoding === "varint" && layout.lane.size === 8 && def.type.size < 8;
  const isNegative = isWidened && def.type.signed && !dictionary && BigInt(lane) >> 31n === 1n;
  return isNegative ? BigInt.asIntN(32, BigInt(lane)) : numberIn(layout, lane);
}

/** A name or a number, which the enum has not yet been asked about. Undefined is past the dictionary. */
function itemIn(reading: Reading, lane: Value): string | Value | undefined {
  const { layout, noData, dictionary } = reading;
  const number = numberOfLane(reading, lane);
  const isWidenedMark = layout.encoding === "varint" && isMark(noData?.marks, lane);
  if (isWidenedMark || isMark(noData?.marks, number)) return noData?.name;
  return dictionary && isInteger(number) ? dictionary[Number(number)] : number;
}

/** The name of an item, whatever the policy is. */
function nameOfItem(def: Definition, item: unknown): string | undefined {
  return typeof item === "string" ? variantNamed(def, item) : knownVariant(def, item);
}

/** The variant of a lane under the policy, or undefined if the lane is an error. */
export function variantIn(reading: Reading, lane: Value): Variant | undefined {
  const { def, policy } = reading;
  const item = itemIn(reading, lane);
  const name = nameOfItem(def, item);
  if (name !== undefined || policy === "throw") return name;
  const isValue = isInteger(item) && fits(item, def.type);
  if (typeof policy === "number")
    return isValue || typeof item === "string" ? def.names[policy] : undefined;
  return isValue ? canonical(item, def.type) : undefined;
}

/** As `variantIn`, for a lane that is no error, but an unknown stays one even if the policy replaces it. */
export function variantBeforePolicy(reading: Reading, lane: Value): Variant {
  const { def } = reading;
  const item = itemIn(reading, lane);
  const isUnknown = typeof item !== "string" && nameOfItem(def, item) === undefined;
  return isUnknown ? canonical(item as Value, def.type) : (variantIn(reading, lane) as string);
}

/** False only if the layout can hold no lane that is an error. */
export function mayHoldBadLane(reading: Reading): boolean {
  const { def, layout, policy, dictionary } = reading;
  const range = storableRange(layout);
  if (policy !== "throw" && !dictionary && !layout.isFloat) return !liesWithin(range, def.type);
  if (layout.bitWidth > 8 || reading.codes.indexByValue.size < 2 ** layout.bitWidth) return true;
  for (let lane = range.min; lane <= range.max; lane++) {
    if (variantIn(reading, lane) === undefined) return true;
  }
  return false;
}

/**
 * Every lane that the layout can hold and that reads as a wanted variant, if they can be listed.
 * Some may repeat.
 */
export function lanesReadingAs(
  reading: Reading,
  wanted: ReadonlySet<Variant>,
): Value[] | undefined {
  const { def, layout, policy, noData, dictionary } = reading;
  const isUsed = typeof policy === "number" && wanted.has(def.names[policy]);
  // A lane that was widened for a mark has two forms of each negative number.
  const mayBeWidened = noData && layout.encoding === "varint";
  if (isUsed || dictionary || layout.isFloat || mayBeWidened) return undefined;
  const lanes: Value[] = [];
  for (const variant of wanted) {
    const lane = laneHolding(layout, valueOfVariant(def, variant));
    const isAsItIs = !noData && typeof variant === "string";
    if (lane !== undefined && (isAsItIs || variantIn(reading, lane) === variant)) lanes.push(lane);
  }
  const alternatives =
    def.indexByValue.size > def.names.length ? def.indexByValue.keys() : undefined;
  if (!alternatives && !noData) return lanes;
  for (const number of [...(alternatives ?? []), ...(noData?.marks ?? [])]) {
    const lane = laneHolding(layout, number);
    if (lane !== undefined && wanted.has(variantIn(reading, lane) as Variant)) lanes.push(lane);
  }
  return lanes;
}

/** The engines' tables take at most this many lanes. Any others are looked up one by one. */
const MAX_CODES = 65_536;

/** Whether `codes` has every lane with a name, and any other stands for just its own integer. */
export function missesAreUnknowns({ def, layout, noData, dictionary, isPlain }: Reading): boolean {
  if (isPlain) return true;
  if (dictionary || layout.isFloat || layout.encoding === "varint") return false;
  return def.indexByValue.size + (noData?.marks.size ?? 0) <= MAX_CODES;
}

/** Whether every miss is an unknown that is kept, with its lane as its integer. */
export function keepsMisses(reading: Reading, canFail: boolean = mayHoldBadLane(reading)): boolean {
  return reading.policy === "keep" && !canFail && missesAreUnknowns(reading);
}

function codesOf(reading: Reading): Codes {
  const { def, layout, noData, dictionary } = reading;
  const indexByValue = new Map<Value, number>();
  const marks = [...(noData?.marks ?? [])];
  for (const number of [...marks, ...(dictionary ?? def.indexByValue).keys()].slice(0, MAX_CODES)) {
    const lane = laneHolding(layout, number);
    const name = lane === undefined ? undefined : nameOfItem(def, itemIn(reading, lane));
    if (name !== undefined) indexByValue.set(lane as Value, def.indexByName.get(name) as number);
  }
  const floatOutlier = layout.isFloat
    ? BigInt(bitsOfFloat(Number(marks[0] ?? 255), layout.size))
    : undefined;
  return { names: def.names, type: layout.lane, indexByValue, floatOutlier };
}

/** The tiles of a raster come with the same options, so an enum keeps its last table. */
const lastCodes = new WeakMap<object, { reading: Reading; codes: Codes }>();

function lastCodesOf(reading: Reading): Codes {
  const { names } = reading.def;
  const last = lastCodes.get(names);
  if (last && haveSameCodes(last.reading, reading)) return last.codes;
  const codes = codesOf(reading);
  lastCodes.set(names, { reading, codes });
  return codes;
}

function haveSameCodes(a: Reading, b: Reading): boolean {
  for (const mark of a.noData?.marks ?? []) if (!b.noData?.marks.has(mark)) return false;
  return (
    a.layout.lane.name === b.layout.lane.name &&
    a.layout.isFloat === b.layout.isFloat &&
    a.layout.bitWidth === b.layout.bitWidth &&
    a.layout.encoding === b.layout.encoding &&
    a.noData?.name === b.noData?.name &&
    a.noData?.marks.size === b.noData?.marks.size
  );
}
