// The keys of one field. It tries its strategies in turn, the quickest first, and never goes back.

import type { KeyRule } from "../../engine/engine.js";
import { indexSizeOf } from "../../engine/engine.js";
import { InternTable } from "../../engine/intern-table.js";
import { makeKeys } from "../../engine/js/keys.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { PlanField } from "../../plan/field.js";
import type { Batch } from "../batch.js";
import type { Source } from "../source.js";
import { Hashing } from "./hashing.js";
import { extentFor, type KeyMaker, type KeySpace, NO_FIELDS } from "./key-space.js";

type Strategy =
  /** A lane of up to 16 bits is its own key. */
  | { readonly kind: "lanes" }
  /** The index of the variant, for as long as no selected row is an unknown. */
  | { readonly kind: "indices" }
  /**
   * Whole numbers that lie close together, and one other value, such as a mark for no data. They are
   * those from 0, or those around 0 or the value in the first or the middle row.
   */
  | {
      readonly kind: "offsets";
      readonly width: number;
      readonly around: "nothing" | "zero" | "first" | "middle";
    }
  | { readonly kind: "hashedLanes" };

const LANES: Strategy = { kind: "lanes" };
const INDICES: Strategy = { kind: "indices" };
const HASHED: Strategy = { kind: "hashedLanes" };
const [BYTES, WORDS] = [1, 2].map((width) =>
  (["nothing", "first", "middle"] as const).map(
    (around): Strategy => ({ kind: "offsets", width, around }),
  ),
);

const SIGNED_WORDS: Strategy = { kind: "offsets", width: 2, around: "zero" };

const FOR_BYTES = [INDICES, LANES];
const FOR_16_BITS = [INDICES, ...BYTES, LANES];
const FOR_INTEGERS = [INDICES, ...BYTES, ...WORDS, SIGNED_WORDS, INDICES, HASHED];
const FOR_FLOATS = [INDICES, BYTES[0], WORDS[0], HASHED];
const FOR_TEXT = [INDICES, HASHED];

function strategiesFor({ keyCount, lane, isFloat, textBytes }: PlanField): readonly Strategy[] {
  if (textBytes > 0) return FOR_TEXT;
  if (keyCount !== undefined || lane.size === 1) return FOR_BYTES;
  return isFloat ? FOR_FLOATS : lane.size === 2 ? FOR_16_BITS : FOR_INTEGERS;
}

/** Up to here, a look-up costs less than clearing and reading a table for every byte does. */
const FEW_ROWS = 256;

/** Where the look-up is not the quickest way to keys, it still comes before hashing. */
function startsWithIndices({ meaning, keyCount }: PlanField, rows: number): boolean {
  const isForBytes = keyCount !== undefined;
  if (isForBytes && rows > FEW_ROWS && !meaning.canFail) return false;
  // A field that can fail has been looked up for its check. Only indices of 8 bits have vector kernels.
  return meaning.codes !== undefined && (meaning.canFail || indexSizeOf(meaning.codes) === 1);
}

export function keysOf(source: Source): KeyMaker {
  source.keyMaker ??= new FieldKeys(source);
  return source.keyMaker;
}

class FieldKeys implements KeyMaker {
  space: KeySpace = NO_FIELDS;
  private readonly source: Source;
  private readonly strategies: readonly Strategy[];
  /** The number of the next strategy to try. */
  private next = 0;
  private hashing: Hashing | undefined = undefined;
  private serial = -1;
  private address = 0;

  constructor(source: Source) {
    this.source = source;
    this.strategies = strategiesFor(source.field);
  }

  keys(batch: Batch): number {
    if (this.serial === batch.serial) return this.address;
    this.serial = batch.serial;
    if (this.next === 0 && !startsWithIndices(this.source.field, batch.count)) this.next++;
    this.address = this.tryKeys(batch);
    while (this.address === 0) {
      this.space = this.spaceFor(batch, this.strategies[this.next++]);
      this.address = this.tryKeys(batch);
    }
    return this.address;
  }

  /** Returns 0 if the batch has a lane that the space has no key for. */
  private tryKeys(batch: Batch): number {
    const { source, space } = this;
    switch (space.kind) {
      case "lanes":
        return ownKeys(batch, source, space.width);
      case "indices":
        return source.countMisses(batch) === 0 ? source.indices(batch).address : 0;
      case "offsets":
        return offsetKeys(batch, source, space.rule) || this.adoptOutlier(batch, space);
      case "hashedLanes":
        return this.hashedKeys(batch, space);
      default:
        return 0;
    }
  }

  private spaceFor(batch: Batch, strategy: Strategy): KeySpace {
    const { field } = this.source;
    const { lane, bits, keyCount } = field;
    switch (strategy.kind) {
      case "lanes": {
        const size = keyCount ?? 2 ** (lane.signed ? 8 * lane.size : bits.bitWidth);
        return { kind: "lanes", size, width: size > 256 ? 2 : 1, field };
      }
      case "indices": {
        const { codes } = field.meaning;
        if (!codes) return NO_FIELDS;
        const { names } = codes;
        return { kind: "indices", size: names.length + 1, width: indexSizeOf(codes), names };
      }
      case "offsets": {
        const { width, around } = strategy;
        const size = 256 ** width;
        const row = around === "first" ? 0 : batch.count >> 1;
        const centre = around === "zero" ? 0 : this.source.laneAt(batch, row);
        const lowest = around === "nothing" ? 0n : BigInt(centre) - BigInt(size / 2 - 1);
        const base = BigInt.asUintN(8 * lane.size, lowest);
        const rule = { width, isFloat: field.isFloat, base, outlier: base };
        return { kind: "offsets", size, width, field, rule };
      }
      default:
        return {
          kind: "hashedLanes",
          ...extentFor(0),
          field,
          table: new InternTable(field.laneBytes),
        };
    }
  }

  /** Gives the highest key to the first lane that is out of reach, unless another has it. */
  private adoptOutlier(batch: Batch, space: Extract<KeySpace, { kind: "offsets" }>): number {
    const { source } = this;
    const { rule } = space;
    if (rule.outlier !== rule.base) return 0;
    const { size } = source.field.lane;
    const lanes = source.fullLanes(batch);
    const start = mark();
    const row = makeKeys(lanes, size, batch.count, rule, allocate(2 * batch.count));
    release(start);
    const outlier = BigInt.asUintN(8 * size, BigInt(source.laneAt(batch, row)));
    this.space = { ...space, rule: { ...rule, outlier } };
    return offsetKeys(batch, source, this.space.rule);
  }

  private hashedKeys(batch: Batch, space: Extract<KeySpace, { kind: "hashedLanes" }>): number {
    this.hashing ??= new Hashing(space);
    const keys = this.hashing.keys(batch, this.source.fullLanes(batch));
    this.space = this.hashing.space;
    return keys;
  }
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
  const keys = batch.engine.toKeys(lanes, source.field.lane.size, batch.count, rule);
  if (keys === 0) release(start);
  return keys;
}
