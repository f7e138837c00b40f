// The short cut for the commonest input: whole bytes or 16-bit words, one after the other. It is
// twelve times as fast as the general loop. V8 is far quicker with arrays that are constants, so the
// window is first copied into those of this file.

import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { LookedUp } from "../engine.js";
import { type JsTable, jsWindow } from "./look-up.js";
import { i32Lanes, JS_WINDOW, jsMissPositions } from "./scratch.js";

const words = new Uint16Array(JS_WINDOW);
const bytes = new Uint8Array(words.buffer);
const indices = new Uint8Array(JS_WINDOW);

/** The index of each byte, with MISS added for those that have no variant. */
const byByte = new Uint16Array(256);
const MISS = 256;
let loaded: JsTable | undefined;

/** Below this many values, the copy costs more than it saves. */
const MIN_VALUES = 128;

export function isContiguous(table: JsTable, { layout, count }: Span): boolean {
  return count >= MIN_VALUES && table.unknownIndex < MISS && isPlain(layout);
}

function isPlain({ stride, lane, bitWidth, bigEndian }: Layout): boolean {
  return stride === lane.size && stride <= 2 && bitWidth === 8 * stride && !bigEndian;
}

export function readContiguous(table: JsTable, span: Span, first: number): LookedUp {
  const { stride, lane } = span.layout;
  const count = Math.min(span.count, JS_WINDOW);
  bytes.set(span.bytes.subarray(span.at, span.at + count * stride));
  const mayMiss = stride === 1 ? lookUpBytes(table, count) : lookUpWords(table, count);
  const spare = lane.signed ? 32 - 8 * stride : 0;
  const missCount = mayMiss ? collect(table.unknownIndex, count, first, stride, spare) : 0;
  return { ...jsWindow(table, { count, byteLength: 0, spill: 0 }, missCount), indices };
}

// Both loops take four values a turn, and so up to three stale ones, which at worst seem to miss.

function lookUpBytes(table: JsTable, count: number): boolean {
  if (loaded !== table) {
    const { unknownIndex } = table;
    table.byByte?.forEach((index, byte) => {
      byByte[byte] = index === unknownIndex ? index + MISS : index;
    });
    loaded = table;
  }
  let seen = 0;
  for (let i = 0; i < count; i += 4) {
    const a = byByte[bytes[i]];
    const b = byByte[bytes[i + 1]];
    const c = byByte[bytes[i + 2]];
    const d = byByte[bytes[i + 3]];
    indices[i] = a;
    indices[i + 1] = b;
    indices[i + 2] = c;
    indices[i + 3] = d;
    seen |= a | b | c | d;
  }
  return seen >= MISS;
}

function lookUpWords(table: JsTable, count: number): boolean {
  const direct = table.direct as Uint16Array;
  const min = table.min | 0;
  const last = (direct.length - 1) | 0;
  const lastKnown = (table.unknownIndex - 1) | 0;
  let signs = 0;
  for (let i = 0; i < count; i += 4) {
    const a = direct[Math.min((words[i] - min) & 0xffff, last)];
    const b = direct[Math.min((words[i + 1] - min) & 0xffff, last)];
    const c = direct[Math.min((words[i + 2] - min) & 0xffff, last)];
    const d = direct[Math.min((words[i + 3] - min) & 0xffff, last)];
    indices[i] = a;
    indices[i + 1] = b;
    indices[i + 2] = c;
    indices[i + 3] = d;
    signs |= (lastKnown - a) | (lastKnown - b) | (lastKnown - c) | (lastKnown - d);
  }
  return signs < 0;
}

/** `spare` is how far a value must go up and down again to get its sign. */
function collect(
  unknown: number,
  count: number,
  first: number,
  size: number,
  spare: number,
): number {
  let missCount = 0;
  for (let i = 0; i < count; i++) {
    if (indices[i] !== unknown) continue;
    jsMissPositions[missCount] = first + i;
    i32Lanes[missCount++] = ((size === 1 ? bytes[i] : words[i]) << spare) >> spare;
  }
  return missCount;
}
