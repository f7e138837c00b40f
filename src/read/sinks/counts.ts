// How often each value of one field occurs.

import { grown, type IntegerArray, integersAs, sortedOnce } from "../../base/arrays.js";
import { throwAny } from "../../base/errors.js";
import { ascending, type IntType, type Value } from "../../base/int-type.js";
import { ALL_ROWS, type Engine } from "../../engine/engine.js";
import { InternTable } from "../../engine/heap-tables.js";
import { numberOfValue } from "../../engine/js/keys.js";
import { enter, leave, push } from "../../engine/stack.js";
import { byteCounters, type CountedKeys, listBytes } from "../../engine/totals.js";
import type { Variant } from "../../enum/scalar.js";
import type { EnumField, NumberField } from "../../field/node.js";
import { keepsMisses } from "../../field/variants.js";
import { integersInput } from "../inputs.js";
import type { FieldInput } from "../reader.js";
import { Run } from "../run.js";
import { type GroupCollector, Groups } from "./groups.js";

function collectGroups({ reader, source }: FieldInput, add: GroupCollector["add"]): void {
  const groups = new Groups([source], 1, reader.open(), { add });
  throwAny(new Run(reader, groups).read());
  groups.close();
}

export type Counts = Map<Variant, number>;

/** V8's limit, which holds here for every runtime. */
const MAX_MAP_SIZE = 2 ** 24;

function requireMapRoom(size: number): void {
  if (size <= MAX_MAP_SIZE) return;
  throw new RangeError(
    "counts gives a Map, which holds at most 2^24 variants, but there are more; count fewer values at a time",
  );
}

/** The counts of unknowns or plain numbers. There may be millions, so they wait in typed arrays. */
class IntegerCounts {
  private readonly type: IntType;
  private readonly table: InternTable;
  private counts: Float64Array = new Float64Array(8);

  constructor(type: IntType) {
    this.type = type;
    this.table = new InternTable(Math.max(4, type.size));
  }

  add(value: Value, count: number): void {
    const number = numberOfValue(this.table, value);
    requireMapRoom(number + 1);
    if (number === this.counts.length) this.counts = grown(this.counts, 2 * number);
    this.counts[number] += count;
  }

  /** Ascending. */
  moveTo(map: Counts): void {
    const { type, table, counts } = this;
    requireMapRoom(map.size + table.size);
    const items = table.store.views.integers[type.size === 8 ? "u64" : "u32"];
    const first = table.addressOf(0) / table.itemSize;
    const values = integersAs(type, items.subarray(first, first + table.size)).sort();
    for (let i = 0; i < values.length; i++)
      map.set(values[i], counts[numberOfValue(table, values[i])]);
    table.store.dispose();
  }
}

/**
 * Counts the input's field, and adds the counts to `map`: names in index order, then integers
 * ascending.
 */
export function countVariants(input: FieldInput, map: Counts = new Map()): Counts {
  const field = input.source.field as EnumField | NumberField;
  const def = field.kind === "enum" ? field.def : undefined;
  const byIndex = new Map<number, number>();
  let integers: IntegerCounts | undefined;
  const add = (variant: Variant, count: number): void => {
    if (typeof variant === "string") {
      const index = def?.indexByName.get(variant) as number;
      byIndex.set(index, (byIndex.get(index) ?? 0) + count);
    } else {
      integers ??= new IntegerCounts(def?.type ?? field.stored.lane);
      integers.add(variant, count);
    }
  };
  collectGroups(input, ({ variants: [variants], counts }) => {
    for (let i = 0; i < counts.length; i++) add(variants[i], counts[i]);
  });
  for (const index of [...byIndex.keys()].sort(ascending))
    map.set(def?.names[index] as string, byIndex.get(index) as number);
  integers?.moveTo(map);
  return map;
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
  return countVariants(integersInput(integers, engine), counts) as Map<Value, number>;
}

/** The integers that occur, ascending. There may be millions, so no Map or Set holds them. */
export function distinctIntegers(integers: IntegerArray, engine: Engine): IntegerArray {
  let [list, listed] = [integers.slice(0, 16), 0];
  collectGroups(integersInput(integers, engine), ({ variants: [values] }) => {
    if (listed + values.length > list.length) list = grown(list, 2 * listed + values.length);
    list.set(values as Value[], listed);
    listed += values.length;
  });
  return sortedOnce(list.subarray(0, listed));
}

// Counts a small input of bytes without a `Run`, which would take longer to set up than the counting.

/** Past this, setting up a run is under a fifth of the call. */
const MAX_FEW_BYTES = 16_384;

export function areFewBytes(array: object): array is Uint8Array {
  return array instanceof Uint8Array && array.length > 0 && array.length <= MAX_FEW_BYTES;
}

/** The bytes that occur, ascending, and their counts. */
function countFewBytes(bytes: Uint8Array, engine: Engine): CountedKeys {
  const frame = enter();
  const table = byteCounters();
  engine.count(push(bytes, 0, bytes.length), 1, bytes.length, ALL_ROWS, table);
  const counted = listBytes(engine, table);
  table.dispose();
  leave(frame);
  return counted;
}

/** As `countVariants`. It gives up at an unknown that is not kept, so that policies are in one place. */
export function countFewVariants(
  bytes: Uint8Array,
  field: EnumField,
  engine: Engine,
): Counts | undefined {
  const { names, indexByValue } = field.codes;
  const { keys, counts } = countFewBytes(bytes, engine);
  const areKept = keepsMisses(field);
  const byIndex: number[] = [];
  for (let i = 0; i < keys.length; i++) {
    const index = indexByValue.get(keys[i]);
    if (index === undefined && !areKept) return undefined;
    // Several codes may have one name.
    if (index !== undefined) byIndex[index] = (byIndex[index] ?? 0) + counts[i];
  }
  const found = new Map<Variant, number>();
  for (let i = 0; i < byIndex.length; i++) if (byIndex[i]) found.set(names[i], byIndex[i]);
  for (let i = 0; i < keys.length; i++)
    if (!indexByValue.has(keys[i])) found.set(keys[i], counts[i]);
  return found;
}
