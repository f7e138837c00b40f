// Parquet's hybrid of repeated and bit-packed runs.

import type { Definition } from "../../../enum/definition.js";
import type { Span } from "../../../layout/offsets.js";
import { hasWideIndices, type Progress, type Window } from "../../engine.js";
import { lanesToPositions } from "../../repeats.js";
import { wasm } from "../instance.js";
import { findMisses, type Lanes, lanesAt, lookUpWindow, windowAt } from "../lanes.js";
import {
  INDICES,
  LANES,
  REPEATS,
  REPORT,
  STORED,
  WINDOW_BYTES,
  WINDOW_VALUES,
  WORK,
} from "../memory.js";
import { lookUpFor } from "../plan/look-up.js";
import { copyIn } from "../transfer.js";
import { bitPattern } from "./packed.js";

/** A run of one value, with the longest header. */
const MAX_BYTES_PER_VALUE = 9;

interface Walk extends Progress {
  /** With one lane for each long repeated run. */
  readonly lanes: Lanes;
  readonly repeatCount: number;
}

function walkRuns({ layout, bytes, at }: Span, most: number): Walk {
  const { lane, bitWidth } = layout;
  const length = Math.min(bytes.length - at, most * MAX_BYTES_PER_VALUE, WINDOW_BYTES);
  copyIn(bytes, at, length, wasm.stored);
  const pattern = bitWidth > 0 && lane.size === 1 ? bitPattern(bitWidth, 0, false).address : 0;
  const { kernels, report } = wasm;
  const count = kernels.unpackRuns(
    STORED,
    LANES,
    length,
    bitWidth,
    most,
    WINDOW_VALUES,
    pattern,
    REPEATS,
    REPORT,
  );
  const lanes = lanesAt(LANES, lane, report[0], bitWidth);
  return { count, lanes, repeatCount: report[1], byteLength: report[2], spill: report[3] };
}

export function readRunsByWindow(def: Definition, span: Span, first: number): Window {
  const walk = walkRuns(span, Math.min(span.count, WINDOW_VALUES));
  const { count, lanes, repeatCount } = walk;
  const { type, bits } = lanes;
  const { run } = lookUpFor(def, type);
  if (repeatCount === 0) {
    const missCount = run(LANES, INDICES, count) ? findMisses(def, INDICES, lanes, first) : 0;
    return windowAt(def, INDICES, walk, type, missCount);
  }
  const { spreadRepeats } = wasm.kernels;
  const mayMiss = run(LANES, WORK, lanes.count);
  spreadRepeats(WORK, INDICES, lanes.count, REPEATS, repeatCount, hasWideIndices(def) ? 2 : 1);
  if (!mayMiss) return windowAt(def, INDICES, walk, type, 0);
  spreadRepeats(LANES, WORK, lanes.count, REPEATS, repeatCount, type.size);
  return windowAt(
    def,
    INDICES,
    walk,
    type,
    findMisses(def, INDICES, lanesAt(WORK, type, count, bits), first),
  );
}

export function checkRunsByWindow(def: Definition, span: Span): Window {
  const walk = walkRuns(span, span.count);
  const { missCount } = lookUpWindow(def, walk.lanes, 0);
  lanesToPositions(wasm.missPositions, missCount, wasm.repeats, walk.repeatCount);
  return windowAt(def, INDICES, walk, walk.lanes.type, missCount);
}
