// How often each value of one source occurs.

import { ascending, type IntType, type Value } from "../../base/int-type.js";
import { elementTypeOf, grown, type IntegerArray } from "../../base/integer-array.js";
import type { EngineChoice } from "../../engine/select.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { type Plan, planOf } from "../pass.js";
import { runPass } from "../run.js";
import { meaningOfNumbers } from "../source.js";
import { arraySource } from "../sources/records.js";
import { grouping } from "./groups.js";

/** Known variants come in index order, and then unknowns or plain numbers ascending. */
export function variantOrder(def: Definition | undefined): (a: Variant, b: Variant) => number {
  const indexOf = (variant: Variant): number => def?.indexByName.get(variant as string) ?? 65_536;
  return (a, b) =>
    typeof a === "string" || typeof b === "string" ? indexOf(a) - indexOf(b) : ascending(a, b);
}

/** Of the plan's one source, in the order of `variantOrder`. */
export function countVariants(plan: Plan, def?: Definition): Map<Variant, number> {
  const counts = runPass(plan, (pass) => {
    const found = new Map<Variant, number>();
    return grouping(pass, plan.sources, [], {
      add: ([variant], count) => found.set(variant, (found.get(variant) ?? 0) + count),
      finish: () => found,
    });
  });
  const sorted = new Map<Variant, number>();
  for (const variant of [...counts.keys()].sort(variantOrder(def))) {
    sorted.set(variant, counts.get(variant) as number);
  }
  return sorted;
}

/** The plan to read one of our own arrays of integers. */
export function planOfIntegers(integers: IntegerArray, choice: EngineChoice): Plan {
  const lane = elementTypeOf(integers) as IntType;
  const source = arraySource(integers, { lane, isFloat: false }, meaningOfNumbers(lane));
  return planOf(source, integers.length, choice);
}

/** How often each integer occurs, ascending. */
export function countIntegers(integers: IntegerArray, choice: EngineChoice): Map<Value, number> {
  return countVariants(planOfIntegers(integers, choice)) as Map<Value, number>;
}

/** The integers that occur, ascending. There may be millions, so they never meet a Map. */
export function distinctIntegers(integers: IntegerArray, choice: EngineChoice): IntegerArray {
  const plan = planOfIntegers(integers, choice);
  const found = runPass(plan, (pass) => {
    let values = integers.slice(0, 16);
    let length = 0;
    return grouping(pass, plan.sources, [], {
      add([value]) {
        if (length === values.length) values = grown(values, 2 * length);
        values[length++] = value as Value;
      },
      finish: () => values.subarray(0, length).sort(),
    });
  });
  let length = 0;
  for (let i = 0; i < found.length; i++)
    if (found[i] !== found[length - 1]) found[length++] = found[i];
  return found.subarray(0, length);
}
