// Tables of counts by key, which both engines add to.

import type { Engine } from "./engine.js";
import { heap } from "./heap.js";
import { Accumulator } from "./heap-tables.js";
import { enter, leave } from "./stack.js";

/** Some keys that have rows, ascending, and how many each has. */
export interface CountedKeys {
  readonly keys: number[];
  readonly counts: number[];
}

/** For keys of one byte, which take turns among four sets. */
export function byteCounters(): Accumulator {
  return new Accumulator(4 * 1024);
}

export function listBytes(engine: Engine, table: Accumulator): CountedKeys {
  const { u32 } = heap;
  const frame = enter();
  const { address, count } = engine.listCounts(table);
  const keys = new Array<number>(count);
  const counts = new Array<number>(count);
  for (let i = 0, at = address >> 2; i < count; i++, at += 2) {
    keys[i] = u32[at];
    counts[i] = u32[at + 1];
  }
  leave(frame);
  return { keys, counts };
}

export function listCounters({ views, address }: Accumulator, end: number): CountedKeys {
  const { u32 } = views;
  const found: CountedKeys = { keys: [], counts: [] };
  for (let key = 0, at = address >> 2; key < end; key++, at++) {
    if (u32[at] === 0) continue;
    found.keys.push(key);
    found.counts.push(u32[at]);
  }
  return found;
}
