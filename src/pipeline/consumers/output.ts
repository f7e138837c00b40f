import {
  copyOf,
  grown,
  type IntegerArray,
  type IntegerArrayClass,
} from "../../base/integer-array.js";
import type { Pass } from "../pass.js";
import { countRows } from "./rows.js";

/** How much of their results all outputs of a pass gather in the engine's memory. */
const GATHERED_BYTES = 2 ** 22;

/**
 * A result whose length is not known at the start. Touching new memory costs more than a pass does. So
 * the elements gather in the engine's memory, and if they outgrow that, the rest is counted first.
 */
export class Output {
  private readonly pass: Pass;
  private readonly Class: IntegerArrayClass;
  private readonly perRow: number | undefined;
  private readonly buffer: IntegerArray;
  /** Past this, the buffer may not have room for one more window. */
  private readonly limit: number;
  private used = 0;
  private result: IntegerArray | undefined;
  private written = 0;

  /** `perRow` is how many elements a chosen row gives. Without it, a row gives one or none. */
  constructor(pass: Pass, Class: IntegerArrayClass, perRow?: number) {
    const { length, filters, sources } = pass.plan;
    const share = GATHERED_BYTES / Class.BYTES_PER_ELEMENT / Math.max(1, sources.length);
    const isKnown = perRow !== undefined && filters.length === 0;
    this.pass = pass;
    this.Class = Class;
    this.perRow = perRow;
    this.limit = isKnown
      ? 0
      : Math.floor(Math.min(length * (perRow ?? 1), perRow ? share : share / 16));
    this.buffer = pass.operations.allocate(
      Class,
      this.limit + Math.min(length, pass.capacity) * (perRow ?? 1),
    );
    if (isKnown) this.result = new Class(length * perRow);
  }

  /** How many elements it has. */
  get length(): number {
    return this.written + this.used;
  }

  /** Gives the place for the current window's `count` elements. */
  next(count: number): IntegerArray {
    if (this.used > this.limit) this.flush();
    this.used += count;
    return this.buffer.subarray(this.used - count);
  }

  finish(): IntegerArray {
    if (!this.result) return copyOf(this.buffer.subarray(0, this.used));
    if (this.result.length !== this.length)
      this.result = grown(this.result.subarray(0, this.written), this.length);
    this.result.set(this.buffer.subarray(0, this.used), this.written);
    return this.result;
  }

  private flush(): void {
    const { pass, perRow, length } = this;
    if (!this.result || this.result.length < length) {
      const rest = perRow ? perRow * pass.shared(Output, () => countAhead(pass))() : length;
      this.result = grown(this.result ?? new this.Class(0), length + rest);
    }
    this.result.set(this.buffer.subarray(0, this.used), this.written);
    this.written = length;
    this.used = 0;
  }
}

/** Gives how many rows are chosen from the current window on. The outputs of a pass share one count. */
function countAhead(pass: Pass): () => number {
  return pass.perWindow(() => countRows(pass.plan, pass.first));
}
