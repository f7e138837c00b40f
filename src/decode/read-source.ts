// What `decode` and `findUnknown` share: one cursor over one whole input.

import { requireInteger } from "../base/int-type.js";
import type { Cursor } from "../cursor/cursor.js";
import type { Engine } from "../engine/engine.js";
import {
  arrayBlock,
  MAX_VALUES_PER_CALL,
  requireOneCall,
  type StoredInput,
} from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import type { Reading } from "../layout/reading.js";
import { type Refused, readPiece, type Sink } from "./reader.js";

const ARRAY_BLOCK = 8192;

/**
 * How many values there are to read, or an upper bound if that is at most `room`: counting varints or
 * runs takes a pass of its own. A `count` beyond the input does not raise it.
 */
export function countValues(
  cursor: Cursor,
  engine: Engine,
  source: StoredInput,
  room: number,
): number {
  requireOneCall(cursor.layout.count ?? 0);
  const most = cursor.available(source.byteLength);
  const needsPass = hasVariableSize(cursor.layout) && most > Math.min(room, MAX_VALUES_PER_CALL);
  const count = needsPass ? cursor.countIn(engine, [{ bytes: source.bytes, base: 0 }]) : most;
  requireOneCall(count);
  return count;
}

/** Reads to the end of the source, or to the first value that is refused. */
export function readSource(
  reading: Reading,
  cursor: Cursor,
  engine: Engine,
  source: StoredInput,
  sink: Sink,
): Refused | undefined {
  const { array, bytes, byteLength, isElements } = source;
  const refused = array
    ? readArray(reading, cursor, engine, source, sink)
    : readPiece(reading, cursor, engine, { bytes, base: 0 }, sink);
  if (refused) return isElements ? { ...refused, swapped: undefined } : refused;
  cursor.finish(byteLength);
  return undefined;
}

function readArray(
  reading: Reading,
  cursor: Cursor,
  engine: Engine,
  { array = [], byteLength }: StoredInput,
  sink: Sink,
): Refused | undefined {
  const total = cursor.available(byteLength);
  while (cursor.position < total) {
    const { position, next: byteOffset } = cursor;
    const bytes = arrayBlock(reading, array, position, Math.min(total - position, ARRAY_BLOCK));
    if (bytes.length === 0) {
      const value = requireInteger(array[position], `Position ${position}`);
      return { value, position, byteOffset };
    }
    const refused = readPiece(reading, cursor, engine, { bytes, base: byteOffset }, sink);
    if (refused) return refused;
  }
  return undefined;
}
