// More values that read as a variant.

import type { Bounds, Value } from "../base/int-type.js";
import { show } from "../base/wording.js";
import { showValue } from "./ascii.js";
import type { Identity } from "./identity.js";
import { fail, memberBounds, memberValue } from "./table.js";

/** As much of a definition as alternatives change. */
export interface ValueTable extends Identity {
  /** By index. */
  readonly names: string[];
  /** The main value of each variant, by index. */
  readonly values: Value[];
  /** Includes alternatives. */
  readonly indexByValue: Map<Value, number>;
  /** The values that a new variant may take over. */
  readonly inAlternativeRanges: Set<Value>;
}

const USAGE = "needs alternatives such as [5, [10, 20]], with each range from low to high";
const OVERLAP = "remove the overlap from alternatives";

/** So that the tables of an enum fit WASM memory. */
const MAX_VALUES = 65_536;

export function addAlternatives(
  def: ValueTable,
  name: string,
  index: number,
  items: unknown,
): void {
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
function addRange(def: ValueTable, name: string, index: number, { min, max }: Bounds): void {
  if (BigInt(max) - BigInt(min) >= MAX_VALUES) tooManyValues(def, name);
  for (let value = min; value <= max; value++) {
    if (isOwnValue(def, value)) continue;
    claim(def, value, index, OVERLAP);
    def.inAlternativeRanges.add(value);
  }
}

export function isOwnValue({ values, indexByValue }: ValueTable, value: Value): boolean {
  return values[indexByValue.get(value) ?? values.length] === value;
}

/** Gives the value to a variant, unless another has it. */
export function claim(def: ValueTable, value: Value, index: number, fix: string): void {
  const { names, indexByValue } = def;
  const owner = indexByValue.get(value);
  if (owner !== undefined) {
    fail(
      def,
      names[index],
      `repeats the value ${showValue(def, value)} of ${show(names[owner])}; ${fix}`,
    );
  }
  if (indexByValue.size === MAX_VALUES) tooManyValues(def, names[index]);
  indexByValue.set(value, index);
}

function tooManyValues(def: ValueTable, name: string): never {
  const fix =
    'to read all other values as one variant, set onUnknown: { use: "Name" }; a span in ranges only gets a name';
  fail(def, name, `is past the limit of ${MAX_VALUES} values; ${fix}`);
}
