// An element for each key of a source: whether it meets a condition, its colour, its index. Making a
// key's element is also where its value is checked, so that happens once for a key, not for a row.

import type { Value } from "../../base/int-type.js";
import type { IntegerArray, IntegerArrayClass } from "../../base/integer-array.js";
import { bitOf, type Operations } from "../../engine/operations.js";
import type { Variant } from "../../enum/scalar.js";
import type { Pass } from "../pass.js";
import type { Source } from "../source.js";
import type { GetKeys, KeySpace } from "./key-space.js";
import { keysOf, laneOfKey } from "./source-keys.js";

export type ElementOf = (variant: Variant, lane: Value) => Value;

export class KeyTable {
  readonly keys: GetKeys;
  elements!: IntegerArray;
  private readonly pass: Pass;
  private readonly source: Source;
  private readonly Class: IntegerArrayClass;
  private readonly elementOf: ElementOf;
  private readonly asksUser: boolean;
  private space: KeySpace | undefined;
  /** 1 for each key that has no element yet. It is undefined if there is no such key. */
  private pending: Uint8Array | undefined;
  private highestKey = 0;
  private mapper: ReturnType<Operations["mapper"]> | undefined;

  /** With `asksUser`, `elementOf` is not called for an unknown that does not occur. */
  constructor(
    pass: Pass,
    source: Source,
    Class: IntegerArrayClass,
    elementOf: ElementOf,
    asksUser = false,
  ) {
    this.keys = keysOf(pass, source);
    this.pass = pass;
    this.source = source;
    this.Class = Class;
    this.elementOf = elementOf;
    this.asksUser = asksUser;
  }

  /** Gives an element to the key of each chosen row, up to the first that is refused. */
  update(): void {
    this.start();
    this.enterNewKeys();
  }

  /** `update` and `lookUp` in one. A look-up that meets no 0 has met no new key, which saves a search. */
  map(elements: IntegerArray): void {
    this.start();
    if (!this.lookUp(elements)) return;
    this.enterNewKeys();
    if (!this.mapper) this.lookUp(elements);
  }

  private enterNewKeys(): void {
    const { pass, source, pending } = this;
    const { operations, hits, count } = pass;
    const { array, space } = this.keys();
    if (!pending) return;
    operations.matchKeys(array, pending, hits, count);
    if (operations.keep(hits, pass.rows, false, count) === 0) return;
    const places = pass.shared(KeyTable, () => pass.slot(Uint32Array) as Uint32Array);
    const found = operations.list(hits, 0, places, count);
    for (let i = 0; i < found; i++) {
      const row = places[i];
      if (pending[array[row]] === 0) continue;
      const [lane] = space.lanesOf(array[row]);
      const variant = source.variantOf(lane);
      if (variant === undefined) {
        pass.fail(row, source.refuse(lane, pass.first + row, source.field));
        return;
      }
      this.enter(array[row], this.elementOf(variant, lane));
      pending[array[row]] = 0;
    }
  }

  /** The element of each row of the window. Those of rows that are not chosen mean nothing. */
  lookUp(elements: IntegerArray): boolean {
    const { operations, count } = this.pass;
    this.mapper ??= operations.mapper(this.elements.subarray(0, this.highestKey + 1));
    return this.mapper(this.keys().array, elements, count);
  }

  private enter(key: number, element: Value): void {
    this.elements[key] = element;
    this.highestKey = Math.max(this.highestKey, key);
    this.mapper = undefined;
  }

  /** Where there are few keys, their elements are made at once, so that windows need no search. */
  private start(): void {
    checkMisfits(this.pass, this.source);
    const { space } = this.keys();
    if (space === this.space) return;
    const { operations } = this.pass;
    const { keyCount, variantOf } = this.source;
    const size = Math.max(256, space.size);
    const pending = operations.allocate(Uint8Array, size) as Uint8Array;
    pending.fill(keyCount ? 0 : 1);
    this.space = space;
    this.elements = operations.allocate(this.Class, size, true);
    this.highestKey = 0;
    this.mapper = undefined;
    for (let key = 0; key < (keyCount ?? 0); key++) {
      const lane = laneOfKey(this.source, key);
      const variant = variantOf(lane);
      if (variant === undefined || (this.asksUser && typeof variant !== "string")) pending[key] = 1;
      else this.enter(key, this.elementOf(variant, lane));
    }
    this.pending = pending.includes(1) ? pending : undefined;
  }
}

/** The step that looks for a refused value of the source among the chosen rows. */
export function checkOf(pass: Pass, source: Source): () => void {
  pass.readerOf(source);
  if (!source.canRefuse) return () => checkMisfits(pass, source);
  const table = new KeyTable(pass, source, Uint8Array, () => 0);
  return () => table.update();
}

export function checkMisfits(pass: Pass, source: Source): void {
  const { misfits } = pass.readerOf(source);
  if (!misfits) return;
  for (const [row, errorFor] of misfits) {
    if (bitOf(pass.rows, row)) pass.fail(row, errorFor(source.field));
  }
}
