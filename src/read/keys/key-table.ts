// An element for each key of a field: whether it meets a condition, or its colour. So an answer is
// worked out once for a key, and not for each row.

import { grown, type IntegerArray, type IntegerArrayClass } from "../../base/arrays.js";
import { remember } from "../../base/collections.js";
import type { Value } from "../../base/int-type.js";
import { inputChanged } from "../../base/views.js";
import { heap, unsigned } from "../../engine/heap.js";
import { InternTable, KernelTable } from "../../engine/heap-tables.js";
import { numberOfValue } from "../../engine/js/keys.js";
import { allocate, mark, release } from "../../engine/stack.js";
import type { Variant, Wanted } from "../../enum/scalar.js";
import type { Batch } from "../batch.js";
import type { Source } from "../source.js";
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
    const { elements } = this.published;
    return { keys: this.maker.keys(batch), width: this.space.width, elements };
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

// The answers, one for each variant, that fill a table by key.

export type Predicate = (variant: Variant) => unknown;

export interface KeyAnswers {
  /** Set once an answer could not be given. Later answers then mean nothing. */
  readonly failure?: object | undefined;
  /**
   * Whether `answerFor` would call none of the caller's code. If it would, only variants that occur
   * are asked.
   */
  isFree(variant: Variant): boolean;
  answerFor(variant: Variant): Value;
}

/** 1 for the variants in a set. */
export function membership(wanted: Wanted): KeyAnswers {
  return { isFree: () => true, answerFor: (variant) => Number(wanted.has(variant)) };
}

/** Asks at most once about each variant, however many lanes and keys stand for it. */
export abstract class AskedOnce implements KeyAnswers {
  private readonly byName = new Map<string, Value>();
  /** There may be millions of unknowns, which would be too many for a Map. */
  private unknowns: InternTable | undefined = undefined;
  private answers: IntegerArray;

  constructor(Class: IntegerArrayClass) {
    this.answers = new Class(8);
  }

  protected abstract ask(variant: Variant): Value;

  isFree(variant: Variant): boolean {
    return this.byName.has(variant as string);
  }

  answerFor(variant: Variant): Value {
    if (typeof variant === "string") return remember(this.byName, variant, () => this.ask(variant));
    this.unknowns ??= new InternTable(typeof variant === "number" ? 4 : 8);
    const known = this.unknowns.size;
    const number = numberOfValue(this.unknowns, variant);
    if (number < known) return this.answers[number];
    if (number >= this.answers.length) this.answers = grown(this.answers, 2 * number);
    try {
      this.answers[number] = this.ask(variant);
    } catch (error) {
      // It has a number by now, but no answer.
      this.forgetUnknownsPast(0);
      throw error;
    }
    return this.answers[number];
  }

  /** If there are more than `most`, each will be asked about again. */
  forgetUnknownsPast(most: number): void {
    if ((this.unknowns?.size ?? 0) <= most) return;
    this.unknowns?.store.dispose();
    this.unknowns = undefined;
    this.answers = this.answers.slice(0, 8);
  }
}

/** 1 for the variants that pass a callback. */
export class Verdicts extends AskedOnce {
  private readonly test: Predicate;

  constructor(test: Predicate) {
    super(Uint8Array);
    this.test = test;
  }

  protected ask(variant: Variant): number {
    const { test } = this;
    const verdict = test(variant);
    // A promise is truthy, so every row would meet the condition.
    if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== "function")
      return verdict ? 1 : 0;
    throw new TypeError("A condition must answer at once, but its function gave a promise");
  }
}
