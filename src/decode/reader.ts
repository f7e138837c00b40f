import type { Value } from "../base/int-type.js";
import type { Cursor, Piece } from "../cursor/cursor.js";
import type { Engine, LookedUp } from "../engine/engine.js";
import { readSwapped } from "../enum/field-refusals.js";
import type { Reading } from "../layout/reading.js";
import { refuseLane } from "../layout/refuse-lane.js";

/** Takes the windows that a reader finds. */
export interface Sink {
  /** The position, in the whole input, from which the positions of misses count. */
  readonly start: number;
  /** Whether it only looks at misses. The engine then need not write out a repeated run. */
  readonly onlyChecks: boolean;
  /** Returns which of the window's misses it refuses, or -1 to go on. */
  accept(window: LookedUp, first: number): number;
}

/** The value at which a read stopped. */
export interface Refused {
  readonly value: Value;
  readonly position: number;
  readonly byteOffset: number;
  /** What the other byte order would have given. */
  readonly swapped?: Value | undefined;
}

/** Reads the values of one enum from a piece, up to the first that the sink refuses. */
export function readPiece(
  { codes }: Reading,
  cursor: Cursor,
  engine: Engine,
  piece: Piece,
  sink: Sink,
): Refused | undefined {
  let refused: Refused | undefined;
  cursor.walk(piece, (span) => {
    const first = sink.onlyChecks ? 0 : cursor.position - sink.start;
    const window = sink.onlyChecks ? engine.check(codes, span) : engine.read(codes, span, first);
    if (window.count === 0) {
      const value = cursor.explain(span);
      if (value !== undefined) {
        refused = { value, position: cursor.position, byteOffset: cursor.next };
      }
      return undefined;
    }
    const miss = sink.accept(window, first);
    if (miss < 0) return window;
    const skipped = window.missPositions[miss] - first;
    const byteOffset = cursor.locate(cursor.bookmark(), span, skipped);
    const { layout } = cursor;
    const isFixed = layout.encoding === "fixed";
    const swapped = isFixed ? readSwapped(piece.bytes, byteOffset - piece.base, layout) : undefined;
    refused = {
      value: window.missValues[miss],
      position: cursor.position + skipped,
      byteOffset,
      swapped,
    };
    return undefined;
  });
  return refused;
}

export function refusalError(reading: Reading, refused: Refused): Error {
  const { value, position, byteOffset, swapped } = refused;
  return refuseLane(reading, value, { position, byteOffset }, swapped);
}
