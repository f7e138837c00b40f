// How often each value of one field occurs.

import { ascending, type IntType, type Value } from "../../base/int-type.js";
import { elementTypeOf, grown, type IntegerArray } from "../../base/integer-array.js";
import { Interner } from "../../base/interner.js";
import { sortWith } from "../../base/sort.js";
import type { EngineChoice } from "../../engine/select.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { Numbers } from "../../plan/meaning.js";
import { arrayInput, callOn, type FieldInput } from "../inputs.js";
import { type GroupCollector, Groups } from "./groups.js";
import type { Call } from "./rows.js";

/** Known variants come in index order, and then unknowns or plain numbers ascending. */
export function compareVariants(def: Definition | undefined, a: Variant, b: Variant): number {
  if (typeof a !== "string" && typeof b !== "string") return ascending(a, b);
  return rankOf(def, a) - rankOf(def, b);
}

function rankOf(def: Definition | undefined, variant: Variant): number {
  return typeof variant === "string" ? (def?.indexByName.get(variant) as number) : 65_536;
}

function collectGroups({ run, length }: Call, collector: GroupCollector): void {
  const groups = new Groups(run.outputs, 1, length, collector);
  run.feed(groups, length);
  groups.flush();
}

/** V8's limit, which holds here for every runtime. */
const MAX_MAP_SIZE = 2 ** 24;

/** The counts of unknowns or plain numbers. There may be millions, so they wait in typed arrays. */
class IntegerCounts {
  private readonly type: IntType;
  private readonly interner = new Interner();
  private counts: Float64Array = new Float64Array(8);

  constructor(type: IntType) {
    this.type = type;
  }

  add(value: Value, count: number): void {
    const number = this.interner.numberOfValue(value);
    if (number === this.counts.length) {
      requireMapRoom(number + 1);
      this.counts = grown(this.counts, 2 * number);
    }
    this.counts[number] += count;
  }

  /** Ascending. */
  addTo(map: Map<Variant, number>): void {
    const { interner, counts } = this;
    requireMapRoom(map.size + interner.size);
    const values = interner.valuesOf(this.type).sort();
    for (let i = 0; i < values.length; i++)
      map.set(values[i], counts[interner.numberOfValue(values[i])]);
  }
}

function requireMapRoom(size: number): void {
  if (size <= MAX_MAP_SIZE) return;
  throw new RangeError(
    "counts gives a Map, which holds at most 2^24 variants, but there are more; count fewer values at a time",
  );
}

/** This many wait in a plain array. Making typed arrays would double the time of a small call. */
const FEW_INTEGERS = 256;

type Tally = [variant: Variant, count: number];

class VariantCounts implements GroupCollector {
  private readonly def: Definition | undefined;
  private readonly type: IntType;
  private readonly names: Map<Variant, number>;
  /** Keys mostly come in the order of their names, and the Map then needs no sorting. */
  private isInOrder = true;
  private lastIndex = -1;
  private readonly few: Tally[] = [];
  private many: IntegerCounts | undefined = undefined;

  constructor(def: Definition | undefined, type: IntType, names: Map<Variant, number>) {
    this.def = def;
    this.type = type;
    this.names = names;
  }

  add(group: readonly Variant[], count: number): void {
    const variant = group[0];
    if (typeof variant === "string") {
      this.addName(variant, count);
    } else if (this.few.length < FEW_INTEGERS) {
      this.few.push([variant, count]);
    } else {
      this.many ??= new IntegerCounts(this.type);
      this.many.add(variant, count);
    }
  }

  toMap(): Map<Variant, number> {
    const { def, names, few, many } = this;
    const counts = this.isInOrder ? names : new Map(sortWith([...names], compareTallies, def));
    for (const [value, count] of sortWith(few, compareTallies, def)) {
      if (many) many.add(value as Value, count);
      else counts.set(value, count + (counts.get(value) ?? 0));
    }
    many?.addTo(counts);
    return counts;
  }

  private addName(name: string, count: number): void {
    const index = rankOf(this.def, name);
    this.isInOrder &&= index > this.lastIndex;
    this.lastIndex = index;
    this.names.set(name, this.isInOrder ? count : count + (this.names.get(name) ?? 0));
  }
}

function compareTallies(def: Definition | undefined, a: Tally, b: Tally): number {
  return compareVariants(def, a[0], b[0]);
}

/** Of the call's one output, in the order of `compareVariants`. They come after those in `before`. */
export function countVariants(
  call: Call,
  def: Definition | undefined,
  before: Map<Variant, number> = new Map(),
): Map<Variant, number> {
  const counts = new VariantCounts(def, call.run.outputs[0].field.meaning.type, before);
  collectGroups(call, counts);
  return counts.toMap();
}

/** One of our own arrays of integers. */
export function integersInput(integers: IntegerArray): FieldInput {
  const lane = elementTypeOf(integers) as IntType;
  return arrayInput(undefined, new Numbers(lane), { lane, isFloat: false }, integers);
}

/** How often each integer occurs, ascending. They are added to `counts`, if it is given. */
export function countIntegers(
  integers: IntegerArray,
  choice: EngineChoice,
  counts?: Map<Variant, number>,
): Map<Value, number> {
  const call = callOn(integersInput(integers), integers.length, choice);
  return countVariants(call, undefined, counts) as Map<Value, number>;
}

class ValueList implements GroupCollector {
  values: IntegerArray;
  length = 0;

  constructor(values: IntegerArray) {
    this.values = values;
  }

  add(group: readonly Variant[]): void {
    if (this.length === this.values.length) this.values = grown(this.values, 2 * this.length);
    this.values[this.length++] = group[0] as Value;
  }
}

/** The integers that occur, ascending. There may be millions, so they never meet a Map. */
export function distinctIntegers(integers: IntegerArray, choice: EngineChoice): IntegerArray {
  const list = new ValueList(integers.slice(0, 16));
  collectGroups(callOn(integersInput(integers), integers.length, choice), list);
  const found = list.values.subarray(0, list.length).sort();
  let length = 0;
  for (let i = 0; i < found.length; i++) {
    if (found[i] !== found[length - 1]) found[length++] = found[i];
  }
  return found.subarray(0, length);
}
