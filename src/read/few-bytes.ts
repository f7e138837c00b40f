// Counts a small input of bytes without a `Run`, which would take longer to set up than the counting.

import { byteCounters, type CountedKeys, listBytes } from "../engine/counters.js";
import { ALL_ROWS, type Engine } from "../engine/engine.js";
import { enter, leave, push } from "../engine/stack.js";
import type { Variant } from "../enum/scalar.js";
import type { EnumField } from "../field/node.js";
import { keepsMisses } from "../field/variants.js";

/** Past this, setting up a run is under a fifth of the call. */
const MAX_FEW_BYTES = 16_384;

export function areFewBytes(array: object): array is Uint8Array {
  return array instanceof Uint8Array && array.length > 0 && array.length <= MAX_FEW_BYTES;
}

/** The bytes that occur, ascending, and their counts. */
export function countFewBytes(bytes: Uint8Array, engine: Engine): CountedKeys {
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
): Map<Variant, number> | undefined {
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
