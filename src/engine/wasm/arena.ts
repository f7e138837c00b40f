// The pipeline's part of WASM memory, handed out as on a stack. So a pass that a callback starts takes
// the room above the pass that called it, and leaves that one's window and totals alone.

import type { IntegerArray, IntegerArrayClass } from "../../base/integer-array.js";
import { OUT_OF_ROOM } from "../operations.js";
import { wasm } from "./instance.js";
import { ARENA, ARENA_BYTES, LINE } from "./memory.js";

/** Kernels run up to a block past the end of their data, and a copy may start anywhere in a line. */
const SLACK = 3 * LINE;

let used = 0;

export function allocate(Class: IntegerArrayClass, length: number, cleared = false): IntegerArray {
  const bytes = length * Class.BYTES_PER_ELEMENT;
  if (used + bytes + SLACK > ARENA_BYTES) throw OUT_OF_ROOM;
  const address = ARENA + used;
  used += Math.ceil(bytes / LINE) * LINE + SLACK;
  if (cleared) new Uint8Array(wasm.buffer, address, bytes).fill(0);
  return new Class(wasm.buffer, address, length);
}

export function scoped<T>(run: () => T): T {
  const before = used;
  try {
    return run();
  } finally {
    used = before;
  }
}
