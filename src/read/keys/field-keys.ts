// The keys of one field. It tries its strategies in turn, the quickest first, and never goes back.

import { intTypeOfSize, type Value } from "../../base/int-type.js";
import { indexSizeOf, type KeyRule, lanesAt } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { InternTable } from "../../engine/heap-tables.js";
import { makeKeys } from "../../engine/js/keys.js";
import { distance } from "../../engine/look-up-tables.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { Codes } from "../../enum/definition.js";
import type { Batch } from "../batch.js";
import type { Meaning } from "../meaning.js";
import type { Source } from "../source.js";
import type { KeyMaker, KeySpace, NamedRows } from "./key-space.js";
import { extentFor, Hashing, MAX_QUICK_KEYS, NO_FIELDS } from "./key-space.js";

type Strategy =
  /** A lane of up to 16 bits is its own key. */
  | "lanes"
  /** The index of the variant, for as long as no selected row is an unknown. */
  | "indices"
  /** The distance from a base. Each time a lane is out of reach, it tries again with more keys. */
  | "offsets"
  /** Names keep their index, and other lanes are numbered as they come. */
  | "hashedLanes";

/** Wide lanes of an enum try its indices before a hash too, since a look-up is the quicker. */
function strategiesFor(source: Source, rows: number, wantsFew: boolean): Strategy[] {
  const { keyCount, lane, meaning } = source;
  if (meaning.encoding) return ["hashedLanes"];
  const first: Strategy[] = startsWithIndices(source, rows, wantsFew) ? ["indices"] : [];
  if (keyCount !== undefined) return [...first, "lanes"];
  if (lane.size === 2) return [...first, "offsets", "lanes"];
  return [...first, "offsets", ...(meaning.codes ? ["indices" as const] : []), "hashedLanes"];
}

/** Up to here, a look-up costs less than clearing and reading a table for every byte does. */
const FEW_ROWS = 256;

/** Whether indices are the first strategy to try. */
function startsWithIndices(source: Source, rows: number, wantsFew: boolean): boolean {
  const { meaning, keyCount } = source;
  if (!meaning.codes) return false;
  // A field that can fail has been looked up for its check.
  if (meaning.canFail) return true;
  if (keyCount !== undefined) return wantsFew || rows <= FEW_ROWS;
  // Only indices of 8 bits have vector kernels.
  return indexSizeOf(meaning.codes) === 1 || meaning.otherwise !== undefined;
}

/** Keys of 32 bits are not numbered anew, so their table pays only if there are this many rows for each. */
const ROWS_PER_WIDE_KEY = 3;

function mostOffsets({ lane, isFloat }: Meaning, rows: number): number {
  if (lane.size === 2) return 256;
  return !isFloat && rows >= ROWS_PER_WIDE_KEY * MAX_QUICK_KEYS ? MAX_QUICK_KEYS : 65_536;
}

/** `wantsFew` is for a caller that has work to do for every key, and not only for those that occur. */
export function keysOf(source: Source, wantsFew = false): KeyMaker {
  source.keyMaker ??= new FieldKeys(source, wantsFew);
  return source.keyMaker;
}

class FieldKeys implements KeyMaker {
  space: KeySpace = NO_FIELDS;
  private readonly source: Source;
  /** Those that have yet to be tried. They are chosen at the first batch. */
  private strategies: Strategy[] | undefined = undefined;
  private readonly wantsFew: boolean;
  private hashing: Hashing | undefined = undefined;
  private serial = -1;
  private address = 0;

  constructor(source: Source, wantsFew: boolean) {
    this.wantsFew = wantsFew;
    this.source = source;
  }

  keys(batch: Batch): number {
    if (this.serial === batch.serial) return this.address;
    this.serial = batch.serial;
    this.strategies ??= strategiesFor(this.source, batch.count, this.wantsFew);
    this.address = this.tryKeys(batch);
    while (this.address === 0) {
      const wider = this.space.kind === "offsets" && this.offsetSpace(batch, 2 * this.space.size);
      this.space = wider || this.spaceFor(batch, this.strategies.shift() as Strategy);
      this.address = this.tryKeys(batch);
    }
    return this.address;
  }

  dispose(): void {
    this.hashing?.space.table.store.dispose();
  }

  /** Returns 0 if the batch has a lane that the space has no key for. */
  private tryKeys(batch: Batch): number {
    const { source, space } = this;
    switch (space.kind) {
      case "lanes":
        return ownKeys(batch, source, space.width);
      case "indices":
        if (space.otherwise === undefined && source.countMisses(batch) > 0) return 0;
        return source.indices(batch).address;
      case "offsets":
        return offsetKeys(batch, source, space.rule) || this.adoptOutlier(batch, space);
      case "hashedLanes":
        return this.hashedKeys(batch, space);
      default:
        return 0;
    }
  }

  private spaceFor(batch: Batch, strategy: Strategy): KeySpace {
    const { lane, bits, keyCount, laneBytes, meaning } = this.source;
    switch (strategy) {
      case "lanes": {
        const size = keyCount ?? 2 ** (lane.signed ? 8 * lane.size : bits.bitWidth);
        return { kind: "lanes", size, width: size > 256 ? 2 : 1, meaning };
      }
      case "indices": {
        const { codes, otherwise } = meaning;
        const [{ names }, width] = [codes as Codes, indexSizeOf(codes as Codes)];
        return { kind: "indices", size: names.length + 1, width, names, otherwise };
      }
      case "offsets":
        return this.offsetSpace(batch, 256) ?? NO_FIELDS;
      default: {
        const names = meaning.codes?.names ?? [];
        const table = new InternTable(laneBytes);
        const { size, width } = extentFor(names.length + 1);
        return { kind: "hashedLanes", size, width, meaning, names, table };
      }
    }
  }

  private offsetSpace(batch: Batch, least: number): KeySpace | undefined {
    const { meaning } = this.source;
    const rule = fitOffsets(batch, this.source, least, mostOffsets(meaning, batch.expected));
    return rule && { kind: "offsets", size: rule.top + 1, width: rule.width, meaning, rule };
  }

  /** Gives the highest key to the first lane that is out of reach, unless that key is taken. */
  private adoptOutlier(batch: Batch, space: Extract<KeySpace, { kind: "offsets" }>): number {
    const { source } = this;
    const { rule } = space;
    if (rule.outlier !== rule.base) return 0;
    const { size } = source.lane;
    const lanes = source.fullLanes(batch);
    const start = mark();
    const row = makeKeys(lanes, size, batch.count, rule, allocate(rule.width * batch.count));
    release(start);
    const outlier = BigInt.asUintN(8 * size, BigInt(source.laneAt(batch, row)));
    this.space = { ...space, rule: { ...rule, outlier } };
    return offsetKeys(batch, source, this.space.rule);
  }

  private hashedKeys(batch: Batch, space: Extract<KeySpace, { kind: "hashedLanes" }>): number {
    const { source } = this;
    const { codes } = source.meaning;
    this.hashing ??= new Hashing(space, space.names.length);
    const lanes = source.fullLanes(batch);
    const keys = this.hashing.keys(batch, lanes, codes && namedRows(batch, source, codes));
    this.space = this.hashing.space;
    return keys;
  }
}

function namedRows(batch: Batch, source: Source, codes: Codes): NamedRows {
  const type = intTypeOfSize(indexSizeOf(codes), false);
  const indices = lanesAt(source.indices(batch).address, type);
  return { indices, others: source.countMisses(batch) > 0 ? source.misses(batch) : undefined };
}

function ownKeys(batch: Batch, source: Source, width: number): number {
  const lanes = source.lanes(batch, width === 1);
  return lanes.type.size === width ? lanes.address : batch.engine.resize(lanes, batch.count, width);
}

function offsetKeys(batch: Batch, source: Source, rule: KeyRule): number {
  const { address, type, highest } = source.lanes(batch, false);
  // Varints of one byte, as most enums are, come as such keys.
  if (type.name === "u8" && highest < 255 && rule.width === 1 && rule.base === 0n) return address;
  const lanes = source.fullLanes(batch);
  const start = mark();
  const keys = batch.engine.toKeys(lanes, source.lane.size, batch.count, rule);
  if (keys === 0) release(start);
  return keys;
}

// Fits a table to whole numbers that lie close together. One other value, such as a mark for no data, may
// lie anywhere.

const SAMPLES = 32;
/** The rows that were not sampled reach a little further. */
const SLACK = 1.25;

/** The two lowest and the two highest distinct values of some lanes. */
type Ends = Record<"lowest" | "low" | "high" | "highest", Value>;

/**
 * A rule for the batch's lanes, as far as a sample tells, with at least `least` keys. Undefined if it would
 * take more than `most`.
 */
function fitOffsets(
  batch: Batch,
  source: Source,
  least: number,
  most: number,
): KeyRule | undefined {
  const { lane, isFloat } = source.meaning;
  if (least > most) return undefined;
  // Floats have keys only from 0 on.
  if (isFloat) return ruleFor(least > 256 ? 65_536 : 256, 0n, true);
  const { lowest, low, high, highest } = endsOf(batch, source);
  let best = { from: lowest, to: highest, size: sizeFor(lowest, highest, least) };
  for (const [from, to] of [
    [low, highest],
    [lowest, high],
  ]) {
    const size = sizeFor(from, to, least);
    if (size < best.size) best = { from, to, size };
  }
  const { from, to, size } = best;
  if (size > most) return undefined;
  // Codes mostly start at 0, and varints of one byte are then keys as they come.
  if (from >= 0 && SLACK * Number(to) < size - 1) return ruleFor(size, 0n, false);
  const margin = Math.floor((size - 2 - distance(from, to)) / 2);
  return ruleFor(size, BigInt.asUintN(8 * lane.size, BigInt(from) - BigInt(margin)), false);
}

function ruleFor(size: number, base: bigint, isFloat: boolean): KeyRule {
  const width = size <= 256 ? 1 : size <= 65_536 ? 2 : 4;
  return { width, top: size - 1, isFloat, base, outlier: base };
}

function sizeFor(from: Value, to: Value, least: number): number {
  const needed = SLACK * distance(from, to) + 2;
  let size = least;
  while (size < needed) size *= 2;
  return size;
}

function endsOf(batch: Batch, source: Source): Ends {
  const { lane } = source;
  const lanes = heap.integers[lane.name];
  const first = source.fullLanes(batch) / lane.size;
  const last = lanes[first + batch.count - 1];
  const ends = { lowest: last, low: last, high: last, highest: last };
  // An odd step does not fall in with the rows of a raster.
  const step = Math.floor(batch.count / SAMPLES) | 1;
  for (let row = 0; row < batch.count; row += step) widen(ends, lanes[first + row]);
  return ends;
}

function widen(ends: Ends, value: Value): void {
  const { lowest, low, high, highest } = ends;
  const isOneValue = lowest === highest;
  if (value < lowest) {
    ends.low = lowest;
    ends.lowest = value;
  } else if (value > lowest && (value < low || isOneValue)) {
    ends.low = value;
  }
  if (value > highest) {
    ends.high = highest;
    ends.highest = value;
  } else if (value < highest && (value > high || isOneValue)) {
    ends.high = value;
  }
}
