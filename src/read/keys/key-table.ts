// An element for each key of a field: whether it meets a condition, or its colour. So an answer is
// worked out once for a key, and not for each row.

import type { IntegerArray, IntegerArrayClass } from "../../base/arrays.js";
import { inputChanged } from "../../base/views.js";
import { heap, unsigned } from "../../engine/heap.js";
import { KernelTable } from "../../engine/heap-tables.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { Variant } from "../../enum/scalar.js";
import type { Batch } from "../batch.js";
import type { Source } from "../source.js";
import { type KeyAnswers, Verdicts } from "./answers.js";
import { keysOf } from "./field-keys.js";
import { type KeyMaker, type KeySpace, NO_FIELDS, variantOfKey } from "./key-space.js";

/** From here on, searching the rows for their keys takes longer than naming 256 offsets does. */
const MANY_ROWS = 16_384;

/** The address of a key for each row, and the element for each key. */
export interface KeyedRows {
  readonly keys: number;
  readonly width: number;
  readonly elements: IntegerArray;
}

export class KeyTable {
  /** The row whose variant was asked about last. */
  row = 0;
  readonly answers: KeyAnswers;
  private readonly source: Source;
  private readonly maker: KeyMaker;
  private readonly Class: IntegerArrayClass;
  private space: KeySpace = NO_FIELDS;
  private elements: IntegerArray;
  private highestKey = 0;
  /** The elements as the engines get them. It is undefined from a change until they are next needed. */
  private published: KernelTable | undefined = undefined;
  /** 1 for each key that has no element yet. It is undefined if no good row can have such a key. */
  private pending: KernelTable | undefined = undefined;

  constructor(source: Source, Class: IntegerArrayClass, answers: KeyAnswers) {
    this.source = source;
    this.maker = keysOf(source, true);
    this.Class = Class;
    this.answers = answers;
    this.elements = new Class(0);
  }

  /** Gives an element to the key of each selected row. The rows have been checked. */
  update(batch: Batch): void {
    // Only a column that someone has written over can still have a bad row.
    if (!this.tryUpdate(batch)) throw inputChanged();
  }

  /** As `update`, for rows that have not been checked. It stops at one that is bad, and returns false. */
  tryUpdate(batch: Batch): boolean {
    this.row = 0;
    const keys = this.keysOf(batch);
    if (!this.pending) return true;
    const start = mark();
    const hits = batch.engine.matchKeys(keys, this.space.width, batch.count, this.pending);
    const rows = allocate(4 * batch.count);
    const found = batch.listHits(hits, rows);
    const areGood = found === 0 || this.enterRows(keys, rows, found);
    release(start);
    return areGood;
  }

  /** Keeps the selected rows whose element is 1, or with `invert` the others. */
  keepMatches(batch: Batch, invert: boolean): void {
    const keys = this.maker.keys(batch);
    this.published ??= new KernelTable(this.elements);
    batch.bits();
    const start = mark();
    batch.keep(batch.engine.matchKeys(keys, this.space.width, batch.count, this.published), invert);
    release(start);
  }

  /** The keys and elements with which to map every row. The rows have been checked. */
  keyed(batch: Batch): KeyedRows {
    this.update(batch);
    this.published ??= new KernelTable(this.elements.subarray(0, this.highestKey + 1));
    return {
      keys: this.maker.keys(batch),
      width: this.space.width,
      elements: this.published.elements,
    };
  }

  private keysOf(batch: Batch): number {
    const keys = this.maker.keys(batch);
    if (this.maker.space !== this.space) this.start(this.maker.space, batch.count);
    return keys;
  }

  /** Where there are few keys, their elements are made at once, so that batches need no search. */
  private start(space: KeySpace, rows: number): void {
    if (this.space === NO_FIELDS && this.answers instanceof Verdicts) this.askAboutNames();
    const pending = new Uint8Array(Math.max(256, space.size));
    this.space = space;
    this.elements = new this.Class(pending.length);
    this.highestKey = 0;
    this.published = undefined;
    const { kind } = space;
    const areFew =
      space.width === 1 && (kind === "offsets" ? rows >= MANY_ROWS : !("table" in space));
    if (!areFew) pending.fill(1);
    // A key with no variant is a bad value, or the number of a string that has yet to come.
    const mayYetOccur = kind === "offsets" || (kind === "lanes" && this.source.meaning.canFail);
    for (let key = 0; areFew && key < space.size; key++) {
      const variant = variantOfKey(space, key);
      if (variant === undefined) pending[key] = Number(mayYetOccur);
      else if (this.answers.isFree(variant)) this.enter(key, variant);
      else pending[key] = 1;
    }
    this.pending = pending.includes(1) ? new KernelTable(pending) : undefined;
  }

  /** A condition on a field of up to 8 bits is asked about every name that the field can hold. */
  private askAboutNames(): void {
    const { keyCount = 0, meaning } = this.source;
    const space = { kind: "lanes", size: keyCount, width: 1, meaning } as const;
    for (let key = 0; key < space.size; key++) {
      const variant = variantOfKey(space, key);
      if (typeof variant === "string") this.answers.answerFor(variant);
    }
  }

  private enterRows(keys: number, rows: number, count: number): boolean {
    const pending = (this.pending as KernelTable).elements;
    const { width } = this.space;
    const keyView = unsigned(width);
    for (let i = 0; i < count; i++) {
      const row = heap.u32[(rows >> 2) + i];
      const key = keyView[keys / width + row];
      if (pending[key] === 0) continue;
      const variant = variantOfKey(this.space, key);
      if (variant === undefined) return false;
      this.row = row;
      this.enter(key, variant);
      pending[key] = 0;
    }
    this.pending = new KernelTable(pending);
    return true;
  }

  private enter(key: number, variant: Variant): void {
    this.elements[key] = this.answers.answerFor(variant);
    this.highestKey = Math.max(this.highestKey, key);
    this.published = undefined;
  }
}
