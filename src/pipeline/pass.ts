// The state of one pass over the rows: the current window, and which of its rows are chosen.

import type { Value } from "../base/int-type.js";
import type { IntegerArray, IntegerArrayClass } from "../base/integer-array.js";
import { remember } from "../base/remember.js";
import type { Engine } from "../engine/engine.js";
import { jsEngine } from "../engine/js/js-engine.js";
import { jsOperations } from "../engine/js/operations.js";
import type { BitRange, FloatRange, Operations, Rows } from "../engine/operations.js";
import type { EngineChoice } from "../engine/select.js";
import { wasmOperations } from "../engine/wasm/operations.js";
import { wasmEngine } from "../engine/wasm/wasm-engine.js";
import type { Variant } from "../enum/scalar.js";
import type { PassWindow, Reader, Source } from "./source.js";

/** Small enough that a window stays in the second cache from one step to the next. */
const WINDOW_BYTES = 65_536;
const MIN_ROWS = 8192;

/** One condition on one source. */
export type Condition = { readonly source: Source } & (
  | { readonly wanted: ReadonlySet<Variant> }
  | { readonly ask: (variant: Variant) => Value }
  | { readonly clauses: readonly Clause[] }
);

/** Met by the lanes that are in any of the ranges, or if it is negated, in none. */
export interface Clause {
  readonly ranges: readonly (BitRange | FloatRange)[];
  readonly isNegated?: boolean | undefined;
}

/** What one call reads. */
export interface Plan {
  /** How many rows there are. It is only a bound where varints have not been counted. */
  readonly length: number;
  readonly choice: EngineChoice;
  /** The conditions of each `where`, in order. */
  readonly filters: readonly (readonly Condition[])[];
  /** The sources that the consumer reads. */
  readonly sources: readonly Source[];
  /** The bytes that the consumer writes for each row, if they are many. */
  readonly rowBytes?: number;
}

/** Takes the chosen rows of each window, and keeps what its answer needs. */
export interface Consumer<T> {
  /** Looks at the chosen rows for a value that is refused. */
  check(): void;
  take(): void;
  finish(): T;
}

export function planOf(source: Source, length: number, choice: EngineChoice): Plan {
  return { length, choice, filters: [], sources: [source] };
}

export class Pass implements PassWindow {
  readonly plan: Plan;
  readonly operations: Operations;
  readonly engine: Engine;
  readonly capacity: number;
  /** Whether a consumer must check every value as it goes, so that the first bad one is found. */
  readonly isStrict: boolean;
  /** Set by a consumer that leaves a check until later. */
  hasPutOffChecks = false;
  first = 0;
  count = 0;
  /** The chosen rows of the window, and how many they are. */
  readonly rows: Rows;
  chosen = 0;
  /** Where a match leaves its result. */
  readonly hits: Rows;
  /** The error of the earliest bad row that has been found. */
  fault: Error | undefined;
  readonly readers = new Map<Source, Reader>();
  private readonly memo = new Map<object, unknown>();

  constructor(plan: Plan, onWasm: boolean, isStrict: boolean) {
    this.plan = plan;
    this.operations = onWasm ? wasmOperations : jsOperations;
    this.engine = onWasm ? wasmEngine : jsEngine;
    this.capacity = capacityFor(plan);
    this.isStrict = isStrict;
    this.rows = this.newRows();
    this.hits = this.newRows();
  }

  newRows(): Rows {
    return this.operations.allocate(Int32Array, this.capacity / 32) as Rows;
  }

  slot(Class: IntegerArrayClass): IntegerArray {
    return this.operations.allocate(Class, this.capacity);
  }

  perWindow<T>(compute: () => T): () => T {
    let first = -1;
    let result: T;
    return () => {
      if (first !== this.first) result = compute();
      first = this.first;
      return result;
    };
  }

  shared<T>(key: object, create: () => T): T {
    return remember(this.memo, key, create) as T;
  }

  /** Every source must be opened before the first window. */
  readerOf(source: Source): Reader {
    return remember(this.readers, source, () => source.open(this));
  }

  /** Makes the next `count` rows the window, and chooses them all. */
  moveTo(first: number, count: number): void {
    if (this.chosen !== count || this.count !== count) this.keepBelow(count, this.rows.fill(-1));
    this.first = first;
    this.count = count;
    this.chosen = count;
  }

  /** Keeps the chosen rows that are among the hits, or with `invert` those that are not. */
  keep(hits: Rows, invert: boolean): void {
    this.chosen = this.operations.keep(this.rows, hits, invert, this.count);
  }

  /** Notes a bad row. The checks go on with the rows before it, where a bad one would come first. */
  fail(row: number, error: Error): void {
    this.fault = error;
    this.keepBelow(row, this.rows);
    this.keep(this.rows, false);
  }

  private keepBelow(row: number, rows: Rows): void {
    rows.fill(0, (row >> 5) + 1);
    if (row < this.capacity) rows[row >> 5] &= ~(-1 << (row & 31));
  }
}

function capacityFor({ length, filters, sources, rowBytes = 1 }: Plan): number {
  let widest = rowBytes;
  for (const source of sources) widest = Math.max(widest, source.rowBytes);
  for (const { source } of filters.flat()) widest = Math.max(widest, source.rowBytes);
  // Each window has a fixed cost, so one of wide rows may be up to four times as large.
  const bytes = Math.min(Math.max(WINDOW_BYTES, MIN_ROWS * widest), 4 * WINDOW_BYTES);
  return Math.max(64, Math.min(bytes / widest, length + 63) & ~63);
}
