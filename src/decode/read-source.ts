// What `decode` and `findUnknown` share: one reader over one whole input.

import { requireInteger } from "../base/int-type.js";
import type { Engine } from "../engine/engine.js";
import { arrayBlock, MAX_VALUES_PER_CALL, requireOneCall, type Source } from "../layout/input.js";
import { isVarint } from "../layout/layout.js";
import type { Reader, Refused, Sink } from "./reader.js";

const ARRAY_BLOCK = 8192;

/**
 * How many values there are to read, or an upper bound if that is at most `room`: counting varints
 * takes a pass of its own. A `count` beyond the input does not raise it.
 */
export function countValues(reader: Reader, engine: Engine, source: Source, room: number): number {
  requireOneCall(reader.layout.count ?? 0);
  const most = reader.available(source.byteLength);
  const needsPass = isVarint(reader.layout) && most > Math.min(room, MAX_VALUES_PER_CALL);
  const count = needsPass ? reader.countIn(engine, source.bytes, 0) : most;
  requireOneCall(count);
  return count;
}

/** Reads to the end of the source, or to the first value that is refused. */
export function readSource(
  reader: Reader,
  engine: Engine,
  source: Source,
  sink: Sink,
): Refused | undefined {
  const { array, bytes, byteLength, isElements } = source;
  const refused = array
    ? readArray(reader, engine, array, sink)
    : reader.read(engine, bytes, 0, sink);
  if (refused) return isElements ? { ...refused, swapped: undefined } : refused;
  reader.finish(byteLength);
  return undefined;
}

function readArray(
  reader: Reader,
  engine: Engine,
  array: readonly unknown[],
  sink: Sink,
): Refused | undefined {
  const { type } = reader.def;
  const total = reader.available(array.length * type.size);
  while (reader.position < total) {
    const { position, next: byteOffset } = reader;
    const block = arrayBlock(array, position, Math.min(total - position, ARRAY_BLOCK), type);
    if (block.length === 0) {
      return {
        value: requireInteger(array[position], `Position ${position}`),
        position,
        byteOffset,
      };
    }
    const refused = reader.read(engine, block, byteOffset, sink);
    if (refused) return refused;
  }
  return undefined;
}
