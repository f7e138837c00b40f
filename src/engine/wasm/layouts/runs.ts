// Parquet's hybrid of repeated and bit-packed runs.

import type { Codes } from "../../../enum/definition.js";
import type { Span } from "../../../layout/offsets.js";
import { hasWideIndices, type LookedUp, type Progress } from "../../engine.js";
import { lanesToPositions } from "../../repeats.js";
import { wasm } from "../instance.js";
import { findMisses, highestOf, type Lanes, lanesAt, lookUpWindow, windowAt } from "../lanes.js";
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
import { areIndices, lookUpFor } from "../plan/look-up.js";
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
  const byteLength = report[2];
  const spill = report[3];
  const highest = highestOf(bitWidth);
  const lanes = { address: LANES, type: lane, count: report[0], highest, byteLength, spill };
  return { count, lanes, repeatCount: report[1], byteLength, spill };
}

export function unpackRunLanes(span: Span): Lanes {
  const { count, lanes, repeatCount } = walkRuns(span, Math.min(span.count, WINDOW_VALUES));
  if (repeatCount === 0) return lanes;
  wasm.kernels.spreadRepeats(LANES, WORK, lanes.count, REPEATS, repeatCount, lanes.type.size);
  return { ...lanes, address: WORK, count };
}

export function readRunsByWindow(codes: Codes, span: Span, first: number): LookedUp {
  const walk = walkRuns(span, Math.min(span.count, WINDOW_VALUES));
  const { count, lanes, repeatCount } = walk;
  const { type } = lanes;
  if (repeatCount === 0) return lookUpWindow(codes, lanes, first);
  const plan = lookUpFor(codes, type);
  const { spreadRepeats } = wasm.kernels;
  const isReady = areIndices(plan, lanes, lanes.count);
  const mayMiss = !isReady && plan.run(LANES, WORK, lanes.count);
  const indexSize = hasWideIndices(codes) ? 2 : 1;
  spreadRepeats(isReady ? LANES : WORK, INDICES, lanes.count, REPEATS, repeatCount, indexSize);
  if (!mayMiss) return windowAt(codes, INDICES, walk, type, 0);
  spreadRepeats(LANES, WORK, lanes.count, REPEATS, repeatCount, type.size);
  return windowAt(codes, INDICES, walk, type, findMisses(codes, lanesAt(WORK, type, count), first));
}

export function checkRunsByWindow(codes: Codes, span: Span): LookedUp {
  const walk = walkRuns(span, span.count);
  const { missCount } = lookUpWindow(codes, walk.lanes, 0);
  lanesToPositions(wasm.missPositions, missCount, wasm.repeats, walk.repeatCount);
  return windowAt(codes, INDICES, walk, walk.lanes.type, missCount);
}
