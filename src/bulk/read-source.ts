// What `decode` and `findUnknown` share: one reader over one whole input.

import type { Engine } from "../engine/engine.js";
import { MAX_VALUES_PER_CALL, requireOneCall, type Source } from "../layout/input.js";
import { isVarint } from "../layout/layout.js";
import type { Reader, Refused, Sink } from "./reader.js";

/**
 * How many values there are to read, or an upper bound if that is at most `room`: counting varints
 * takes a pass of its own. A `count` beyond the input does not raise it.
 */
export function countValues(
  reader: Reader,
  engine: Engine,
  bytes: Uint8Array,
  room: number,
): number {
  requireOneCall(reader.layout.count ?? 0);
  const most = reader.available(bytes.length);
  const needsPass = isVarint(reader.layout) && most > Math.min(room, MAX_VALUES_PER_CALL);
  const count = needsPass ? reader.countIn(engine, bytes, 0) : most;
  requireOneCall(count);
  return count;
}

/** Reads to the end of the source, or to the first value that is refused. */
export function readSource(
  reader: Reader,
  engine: Engine,
  { bytes, isElements, misfit }: Source,
  sink: Sink,
): Refused | undefined {
  const refused = reader.read(engine, bytes, 0, sink);
  if (refused) return isElements ? { ...refused, swapped: undefined } : refused;
  if (misfit !== undefined) {
    return { value: misfit, position: reader.position, byteOffset: bytes.length };
  }
  reader.finish(bytes.length);
  return undefined;
}
