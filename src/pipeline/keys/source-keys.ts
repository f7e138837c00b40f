// The keys of one source. A byte is its own key. Wider lanes try these in turn, and never go back:
//
//   1. Keys of 8 bits: whole numbers below 255, and one other value, such as a mark for no data.
//   2. Keys of 16 bits, in the same way.
//   3. A hash table.

import { asFloats, bitsOfFloat, type LaneType } from "../../base/floats.js";
import { canonical, type Value } from "../../base/int-type.js";
import {
  bitsArrayOf,
  type IntegerArray,
  type IntegerArrayClass,
} from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { isOwnKey, type KeyArray } from "../../engine/operations.js";
import type { Pass } from "../pass.js";
import type { Reader, Source } from "../source.js";
import { type GetKeys, hashing, type KeySpace, type Keys } from "./key-space.js";

/** Undefined if the window has a lane that this way of making keys cannot take. */
type TryKeys = () => Keys | undefined;

export function keysOf(pass: Pass, source: Source): GetKeys {
  const reader = pass.readerOf(source);
  return pass.shared(reader, () => {
    const ways = waysFor(pass, source, reader);
    let tryKeys: TryKeys = () => undefined;
    return pass.perWindow(() => {
      for (;;) {
        const keys = tryKeys();
        if (keys) return keys;
        tryKeys = (ways.shift() as () => TryKeys)();
      }
    });
  });
}

function waysFor(pass: Pass, source: Source, reader: Reader): (() => TryKeys)[] {
  const own = (): TryKeys => ownKeys(source, reader);
  if (source.lane.size === 1) return [own];
  const bytes = (): TryKeys => smallKeys(pass, source, reader, Uint8Array);
  if (source.lane.size === 2) return [bytes, own];
  const words = (): TryKeys => smallKeys(pass, source, reader, Uint16Array);
  return [bytes, words, () => hashedKeys(pass, source, reader)];
}

/** The lane that a key stands for where lanes are their own keys. */
export function laneOfKey({ lane, isFloat }: LaneType, key: number): Value {
  if (isFloat) return bitsOfFloat(key, lane.size);
  return canonical(key > lane.max ? key - 256 ** lane.size : key, lane);
}

function ownKeys(source: Source, { lanes }: Reader): TryKeys {
  const { size } = source.lane;
  const array = recast(lanes(), bitsArrayOf(size)) as KeyArray;
  const keys = {
    array,
    space: { size: 256 ** size, lanesOf: (key: number) => [laneOfKey(source, key)] },
  };
  return () => {
    lanes();
    return keys;
  };
}

function smallKeys(pass: Pass, source: Source, reader: Reader, Class: IntegerArrayClass): TryKeys {
  const top = 256 ** Class.BYTES_PER_ELEMENT - 1;
  let outlier = source.keyCount ? laneOfKey(source, top) : undefined;
  const space: KeySpace = {
    size: top + 1,
    lanesOf: (key) => [key === top ? (outlier as Value) : laneOfKey(source, key)],
  };
  const keys = { array: pass.slot(Class) as KeyArray, space };
  const convert = (): boolean => {
    const bits = BigInt.asUintN(8 * source.lane.size, BigInt(outlier ?? 0));
    return pass.operations.toKeys(reader.lanes(), source.isFloat, bits, keys.array, pass.count);
  };
  return () => {
    const bytes = top === 255 ? reader.bytes?.() : undefined;
    if (bytes) return { array: bytes, space };
    if (convert()) return keys;
    if (outlier !== undefined) return undefined;
    outlier = firstOutlier(reader.lanes(), source.isFloat, top);
    return convert() ? keys : undefined;
  };
}

function firstOutlier(lanes: IntegerArray, isFloat: boolean, top: number): Value {
  const numbers = isFloat ? asFloats(lanes) : lanes;
  let row = 0;
  while (isOwnKey(Number(numbers[row]), top)) row++;
  return lanes[row];
}

function hashedKeys(pass: Pass, { lane }: Source, { lanes }: Reader): TryKeys {
  const lows = recast(lanes(), Int32Array);
  const halves = {
    lows,
    highs: lane.size === 8 ? lows.subarray(1) : undefined,
    step: lane.size / 4,
  };
  const hash = hashing(pass, (low, high) => {
    if (lane.size === 4) return [lane.signed ? low : low >>> 0];
    return [(BigInt(lane.signed ? high : high >>> 0) << 32n) | BigInt(low >>> 0)];
  });
  return () => {
    lanes();
    return hash(halves);
  };
}
