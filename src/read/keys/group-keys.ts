// One key for the variants of several fields.

import type { KeyRule } from "../../engine/engine.js";
import { heap, unsigned } from "../../engine/heap.js";
import { Accumulator, InternTable } from "../../engine/heap-tables.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import type { Source } from "../source.js";
import { keysOf } from "./field-keys.js";
import type { KeyMaker, KeySpace } from "./key-space.js";
import { extentFor, Hashing, NO_FIELDS, spanOf } from "./key-space.js";

/** With more fields to total, it pays to keep their tables small. */
const FEW_TABLES = 8;

/**
 * For the first `count` of the sources. Keys of a space that is larger than `most` are numbered anew,
 * since few of them occur.
 */
export function groupKeys(sources: readonly Source[], count: number, most: number): KeyMaker {
  if (count === 0) return ONE_GROUP;
  let keys = keysOf(sources[0], sources.length - count > FEW_TABLES);
  for (let i = 1; i < count; i++) {
    keys = new PairedKeys(new DenseKeys(keys, 256), new DenseKeys(keysOf(sources[i]), 256));
  }
  return new DenseKeys(keys, most);
}

const ONE_GROUP: KeyMaker = {
  space: NO_FIELDS,
  keys({ count }) {
    const zeros = allocate(count);
    heap.u8.fill(0, zeros, zeros + count);
    return zeros;
  },
};

const AS_BYTES: KeyRule = { width: 1, top: 255, isFloat: false, base: 0n, outlier: 0n };

class DenseKeys implements KeyMaker {
  space: KeySpace = NO_FIELDS;
  private readonly inner: KeyMaker;
  private readonly most: number;

  constructor(inner: KeyMaker, most: number) {
    this.inner = inner;
    this.most = most;
  }

  keys(batch: Batch): number {
    const keys = this.inner.keys(batch);
    const inner = this.inner.space;
    if (inner.size <= this.most || inner.width !== 2 || "table" in inner) {
      this.space = inner;
      return keys;
    }
    let { space } = this;
    if (space.kind !== "renumbered" || space.inner !== inner) {
      const table = new Accumulator(4 * inner.size, { isCleared: false });
      const numbering = { table, keyCount: inner.size, size: 0 };
      space = { kind: "renumbered", ...extentFor(0), inner, numbering };
    }
    const numbers = batch.engine.renumber(keys, batch.count, space.numbering);
    const { size } = space.numbering;
    if (size > space.size) {
      const room = size > 16_384 ? 65_536 : size > 4096 ? 16_384 : 4096;
      space = { ...space, size: Math.min(room, inner.size), width: 2 };
    }
    this.space = space;
    return space.width === 2 ? numbers : batch.engine.toKeys(numbers, 2, batch.count, AS_BYTES);
  }

  dispose(): void {
    if (this.space.kind === "renumbered") this.space.numbering.table.dispose();
    this.inner.dispose?.();
  }
}

class PairedKeys implements KeyMaker {
  space: KeySpace = NO_FIELDS;
  private readonly first: KeyMaker;
  private readonly second: KeyMaker;
  private hashing: Hashing | undefined = undefined;

  constructor(first: KeyMaker, second: KeyMaker) {
    this.first = first;
    this.second = second;
  }

  keys(batch: Batch): number {
    const firsts = this.first.keys(batch);
    const seconds = this.second.keys(batch);
    const { space: first } = this.first;
    const { space: second } = this.second;
    const { space } = this;
    if (!("first" in space) || space.first !== first || space.second !== second)
      this.start(first, second);
    // The first field has the high part, so groups are read in about the order of a summary's rows.
    if (!this.hashing) {
      return second.width === 1
        ? batch.engine.zipKeys(seconds, firsts, batch.count)
        : zipWide(firsts, seconds, spanOf(second), batch.count);
    }
    const pairs = allocate(8 * batch.count);
    widen(firsts, first.width, batch.count, pairs);
    widen(seconds, second.width, batch.count, pairs + 4);
    const keys = this.hashing.keys(batch, pairs);
    this.space = this.hashing.space;
    return keys;
  }

  dispose(): void {
    this.hashing?.space.table.store.dispose();
    this.second.dispose?.();
    this.first.dispose?.();
  }

  private start(first: KeySpace, second: KeySpace): void {
    const size = first.size * spanOf(second);
    if (first.width === 1 && size <= 65_536) {
      this.hashing = undefined;
      this.space = { kind: "zipped", size, width: 2, first, second };
    } else {
      const table = new InternTable(8);
      this.hashing = new Hashing({ kind: "hashedPairs", ...extentFor(0), first, second, table });
    }
  }
}

/** As `Engine.zipKeys`, for low keys of 16 bits that are below `span`. */
function zipWide(highs: number, lows: number, span: number, count: number): number {
  const { u8, u16 } = heap;
  const dst = allocate(2 * count);
  const [from, to] = [lows >> 1, dst >> 1];
  for (let row = 0; row < count; row++) u16[to + row] = u8[highs + row] * span + u16[from + row];
  return dst;
}

/** Writes each key as one word of a pair. */
function widen(keys: number, width: number, count: number, dst: number): void {
  const { u32 } = heap;
  const keyView = unsigned(width);
  const first = keys >> (width >> 1);
  for (let row = 0; row < count; row++) u32[(dst >> 2) + 2 * row] = keyView[first + row];
}
