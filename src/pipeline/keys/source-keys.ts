// The keys of one source. A byte is its own key. Wider lanes try these in turn, and never go back:
//
//   1. Keys of 8 bits: 255 whole numbers in a row, and one other value, such as a mark for no data.
//      The numbers are those from 0, or else those around the window's first or middle value.
//   2. Keys of 16 bits, in the same way.
//   3. A hash table.

import { bitsOfFloat, type LaneType } from "../../base/floats.js";
import { canonical, type Value } from "../../base/int-type.js";
import { bitsArrayOf, type IntegerArrayClass } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { makeKeys } from "../../engine/js/operations.js";
import type { KeyArray } from "../../engine/operations.js";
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
  const shares = source.isFloat ? [undefined] : [undefined, 0, 0.5];
  const small = (Class: IntegerArrayClass): (() => TryKeys)[] =>
    shares.map((share) => () => smallKeys(pass, source, reader, Class, share));
  if (source.lane.size === 2) return [...small(Uint8Array), own];
  return [...small(Uint8Array), ...small(Uint16Array), () => hashedKeys(pass, source, reader)];
}

/** The lane that a key stands for, where keys count from `base`. */
export function laneOfKey({ lane, isFloat }: LaneType, key: number, base = 0n): Value {
  if (isFloat) return bitsOfFloat(key, lane.size);
  if (base === 0n && key <= lane.max) return canonical(key, lane);
  return canonical(
    (lane.signed ? BigInt.asIntN : BigInt.asUintN)(8 * lane.size, base + BigInt(key)),
    lane,
  );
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

/** With `share`, the keys lie around the value that is so far into the window. */
function smallKeys(
  pass: Pass,
  source: Source,
  reader: Reader,
  Class: IntegerArrayClass,
  share: number | undefined,
): TryKeys {
  const top = 256 ** Class.BYTES_PER_ELEMENT - 1;
  const bitsOf = (lane: Value): bigint => BigInt.asUintN(8 * source.lane.size, BigInt(lane));
  const middle = share === undefined ? top >> 1 : reader.lanes()[Math.floor(share * pass.count)];
  const base = bitsOf(BigInt(middle) - BigInt(top >> 1));
  let outlier = source.keyCount ? laneOfKey(source, top) : undefined;
  const rule = { isFloat: source.isFloat, base, outlier: outlier ? bitsOf(outlier) : base };
  const space: KeySpace = {
    size: top + 1,
    lanesOf: (key) => [key === top ? (outlier as Value) : laneOfKey(source, key, base)],
  };
  const array = pass.slot(Class) as KeyArray;
  const convert = (): boolean => pass.operations.toKeys(reader.lanes(), rule, array, pass.count);
  return () => {
    const bytes = top === 255 && base === 0n ? reader.bytes?.() : undefined;
    if (bytes || convert()) return { array: bytes ?? array, space };
    if (outlier !== undefined) return undefined;
    outlier = reader.lanes()[makeKeys(reader.lanes(), rule, array, pass.count)];
    rule.outlier = bitsOf(outlier);
    return convert() ? { array, space } : undefined;
  };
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
