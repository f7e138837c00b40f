// Parquet's hybrid of repeated and bit-packed runs.

import type { Span } from "../../layout/offsets.js";
import { readRun } from "../../layout/runs.js";
import type { LookedUp, Progress } from "../engine.js";
import { lanesToPositions } from "../repeats.js";
import { unpackBits } from "./grid.js";
import { collectMisses, type JsTable, jsWindow, lookUpLanes } from "./look-up.js";
import { i32Lanes, JS_WINDOW, jsIndices, jsMissPositions } from "./scratch.js";

const repeats = new Uint32Array(2 * JS_WINDOW);

interface Walk extends Progress {
  readonly laneCount: number;
  readonly repeatCount: number;
}

/** Unpacks runs up to `most` values, a full window of lanes, or a run that is cut or malformed. */
function walkRuns({ layout, bytes, at: start }: Span, most: number): Walk {
  const { bitWidth } = layout;
  let [at, count, laneCount, repeatCount, spill] = [start, 0, 0, 0, 0];
  while (count < most && laneCount < JS_WINDOW && spill === 0) {
    const run = readRun(bytes, at, bitWidth);
    if (typeof run !== "object") break;
    let taken = Math.min(run.length, most - count);
    if (run.value === undefined) {
      const there = Math.floor((8 * (bytes.length - run.body)) / bitWidth);
      taken = Math.min(taken, there, JS_WINDOW - laneCount);
      unpackBits(layout, bytes, run.body, 0, laneCount, taken);
      laneCount += taken;
    } else {
      repeats[2 * repeatCount] = laneCount;
      repeats[2 * repeatCount++ + 1] = taken;
      i32Lanes[laneCount++] = run.value;
    }
    count += taken;
    if (taken < run.length) spill = taken;
    else at = run.end;
  }
  return { count, byteLength: at - start, spill, laneCount, repeatCount };
}

/** Writes the repeats out in place, from the back. */
function spread(items: Uint16Array | Int32Array, { count, laneCount, repeatCount }: Walk): void {
  let to = count;
  let from = laneCount;
  for (let repeat = repeatCount - 1; repeat >= 0; repeat--) {
    const lane = repeats[2 * repeat];
    while (from > lane + 1) items[--to] = items[--from];
    const item = items[--from];
    for (let left = repeats[2 * repeat + 1]; left > 0; left--) items[--to] = item;
  }
}

export function unpackRuns(span: Span): Progress {
  const walk = walkRuns(span, Math.min(span.count, JS_WINDOW));
  spread(i32Lanes, walk);
  return walk;
}

export function readRuns(table: JsTable, span: Span, first: number): LookedUp {
  const walk = walkRuns(span, Math.min(span.count, JS_WINDOW));
  const mayMiss = lookUpLanes(table, walk.laneCount);
  spread(jsIndices, walk);
  if (mayMiss) spread(i32Lanes, walk);
  return jsWindow(table, walk, mayMiss ? collectMisses(table, walk.count, first) : 0);
}

export function checkRuns(table: JsTable, span: Span): LookedUp {
  const walk = walkRuns(span, span.count);
  const missCount = lookUpLanes(table, walk.laneCount)
    ? collectMisses(table, walk.laneCount, 0)
    : 0;
  lanesToPositions(jsMissPositions, missCount, repeats, walk.repeatCount);
  return jsWindow(table, walk, missCount);
}
