// How often each value of one field occurs.

import type { IntType, Value } from "../../base/int-type.js";
import { elementTypeOf, grown, type IntegerArray } from "../../base/integer-array.js";
import { Interner } from "../../base/interner.js";
import type { Engine } from "../../engine/engine.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { Numbers } from "../../plan/meaning.js";
import { areFewBytes, countFewBytes } from "../few-bytes.js";
import { arrayInput, callOn, type FieldInput } from "../inputs.js";
import { type GroupCollector, Groups } from "./groups.js";
import type { Call } from "./rows.js";
import { type Enums, merged, type Tally } from "./tally.js";

function collectGroups({ run, length }: Call, collector: GroupCollector): void {
  const groups = new Groups(run.outputs, 1, length, collector);
  run.feed(groups, length);
  groups.close();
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

/** Up to this many groups wait in plain arrays, which are the quicker. */
const MAX_PLAIN = 2 ** 18;

class VariantCounts implements GroupCollector {
  private readonly enums: Enums;
  private readonly type: IntType;
  /** Once `many` is in use, this holds only the names. */
  private tally: Tally | undefined = undefined;
  private many: IntegerCounts | undefined = undefined;

  constructor(def: Definition | undefined, type: IntType) {
    this.enums = [def];
    this.type = type;
  }

  add(groups: Tally): void {
    if (!this.many && groups.counts.length + (this.tally?.counts.length ?? 0) > MAX_PLAIN) {
      this.many = new IntegerCounts(this.type);
      this.tally &&= takeIntegers(this.tally, this.many);
    }
    this.tally = merged(
      this.tally,
      this.many ? takeIntegers(groups, this.many) : groups,
      this.enums,
    );
  }

  addTo(map: Map<Variant, number>): Map<Variant, number> {
    const { tally } = this;
    for (let i = 0; tally && i < tally.counts.length; i++)
      map.set(tally.variants[0][i], tally.counts[i]);
    this.many?.addTo(map);
    return map;
  }
}

/** Returns the names that are left. */
function takeIntegers({ variants: [variants], counts }: Tally, integers: IntegerCounts): Tally {
  const names: Tally = { variants: [[]], counts: [], totals: [] };
  variants.forEach((variant, i) => {
    if (typeof variant === "string") {
      names.variants[0].push(variant);
      names.counts.push(counts[i]);
    } else {
      integers.add(variant, counts[i]);
    }
  });
  return names;
}

/**
 * Counts the call's one output, and adds the counts to `before`: names in index order, then
 * integers ascending.
 */
export function countVariants(
  call: Call,
  def: Definition | undefined,
  before: Map<Variant, number> = new Map(),
): Map<Variant, number> {
  const counts = new VariantCounts(def, call.run.outputs[0].field.meaning.type);
  collectGroups(call, counts);
  return counts.addTo(before);
}

/** The input for an array of integers that the library has made. */
export function integersInput(integers: IntegerArray): FieldInput {
  const lane = elementTypeOf(integers) as IntType;
  return arrayInput(undefined, new Numbers(lane), { lane, isFloat: false }, integers);
}

/** How often each integer occurs, ascending. They are added to `counts`, if it is given. */
export function countIntegers(
  integers: IntegerArray,
  engine: Engine,
  counts: Map<Variant, number> = new Map(),
): Map<Value, number> {
  if (areFewBytes(integers)) {
    const few = countFewBytes(integers, engine);
    for (let i = 0; i < few.keys.length; i++) counts.set(few.keys[i], few.counts[i]);
    return counts as Map<Value, number>;
  }
  const call = callOn(integersInput(integers), integers.length, engine);
  return countVariants(call, undefined, counts) as Map<Value, number>;
}

class ValueList implements GroupCollector {
  values: IntegerArray;
  length = 0;

  constructor(values: IntegerArray) {
    this.values = values;
  }

  add({ variants: [integers] }: Tally): void {
    const needed = this.length + integers.length;
    if (needed > this.values.length)
      this.values = grown(this.values, Math.max(needed, 2 * this.length));
    this.values.set(integers as Value[], this.length);
    this.length = needed;
  }
}

/** The integers that occur, ascending. There may be millions, so no Map or Set holds them. */
export function distinctIntegers(integers: IntegerArray, engine: Engine): IntegerArray {
  const list = new ValueList(integers.slice(0, 16));
  collectGroups(callOn(integersInput(integers), integers.length, engine), list);
  const found = list.values.subarray(0, list.length).sort();
  let length = 0;
  for (let i = 0; i < found.length; i++) {
    if (found[i] !== found[length - 1]) found[length++] = found[i];
  }
  return found.subarray(0, length);
}
