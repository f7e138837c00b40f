// How often each value of one field occurs.

import { ascending, type IntType, type Value } from "../../base/int-type.js";
import { elementTypeOf, grown, type IntegerArray } from "../../base/integer-array.js";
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

type Tally = [variant: Variant, count: number];

/** Keys mostly come in the order of their names, and those then go straight into the Map. */
class VariantCounts implements GroupCollector {
  private readonly def: Definition | undefined;
  private readonly counts = new Map<Variant, number>();
  private lastIndex = -1;
  /** Unknowns or plain numbers, and the names that came too late. */
  private readonly others: Tally[] = [];

  constructor(def: Definition | undefined) {
    this.def = def;
  }

  add(group: readonly Variant[], count: number): void {
    const variant = group[0];
    const index = typeof variant === "string" ? rankOf(this.def, variant) : -1;
    if (index <= this.lastIndex) {
      this.others.push([variant, count]);
    } else {
      this.counts.set(variant, count);
      this.lastIndex = index;
    }
  }

  toMap(): Map<Variant, number> {
    const { def, counts, others } = this;
    sortWith(others, compareTallies, def);
    const hasLateNames = others.length > 0 && typeof others[0][0] === "string";
    if (!hasLateNames) return addTallies(counts, others);
    return addTallies(new Map(), sortWith([...counts, ...others], compareTallies, def));
  }
}

function compareTallies(def: Definition | undefined, a: Tally, b: Tally): number {
  return compareVariants(def, a[0], b[0]);
}

function addTallies(counts: Map<Variant, number>, tallies: readonly Tally[]): Map<Variant, number> {
  for (const [variant, count] of tallies) counts.set(variant, count + (counts.get(variant) ?? 0));
  return counts;
}

/** Of the call's one output, in the order of `compareVariants`. */
export function countVariants(call: Call, def?: Definition): Map<Variant, number> {
  const counts = new VariantCounts(def);
  collectGroups(call, counts);
  return counts.toMap();
}

/** One of our own arrays of integers. */
export function integersInput(integers: IntegerArray): FieldInput {
  const lane = elementTypeOf(integers) as IntType;
  return arrayInput(undefined, new Numbers(lane), { lane, isFloat: false }, integers);
}

/** How often each integer occurs, ascending. */
export function countIntegers(integers: IntegerArray, choice: EngineChoice): Map<Value, number> {
  const call = callOn(integersInput(integers), integers.length, choice);
  return countVariants(call) as Map<Value, number>;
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
