import { copyOf, type IntegerArray } from "../../base/arrays.js";
import { NO_BYTES } from "../../base/stored-bits.js";
import { bytesOf, type ViewClass } from "../../base/views.js";
import { copyOut } from "../../engine/heap.js";

/**
 * The most that a result grows at once. Many hits at the start of a huge input must not reserve
 * room for all.
 */
const MAX_GROWTH = 128;

/** The most memory that is kept from one result for the next. */
const MAX_SPARE_BYTES = 2 ** 23;

/**
 * Touching new memory takes several times as long as a copy does. So a result of unknown size grows in
 * memory that an earlier one has used, and only its final copy is new.
 */
const spares = { stores: [] as Uint8Array[], bytes: 0 };

/** One typed array of a result, as the batches of a piece give it. */
export class Output<T extends IntegerArray> {
  private readonly Class: ViewClass<T> & (new (length: number) => T);
  /** How many bytes each unit of a piece's length can give. */
  readonly rowBytes: number;
  private length = 0;
  private store: Uint8Array = NO_BYTES;
  /** The array that is filled, where its size is known at the start. */
  private target: T | undefined = undefined;
  /** The length of the piece. */
  private rows = 0;

  constructor(Class: Output<T>["Class"], rowBytes: number = Class.BYTES_PER_ELEMENT) {
    this.Class = Class;
    this.rowBytes = rowBytes;
  }

  /** It fills `into`, or else an array for the `selected` rows. If their number is not known, the result grows. */
  open(rows: number, selected?: number, into?: ArrayBufferView): void {
    const { Class, rowBytes } = this;
    const size =
      selected === undefined || into ? undefined : (selected * rowBytes) / Class.BYTES_PER_ELEMENT;
    this.target = size === undefined ? (into as T | undefined) : new Class(size);
    this.store = this.target ? bytesOf(this.target) : NO_BYTES;
    this.length = 0;
    this.rows = rows;
  }

  /** Adds bytes of the heap. They bring the result up to `seen` of the piece's length. */
  add(address: number, length: number, seen: number): void {
    if (this.length + length > this.store.length) this.reserve(this.length + length, seen);
    copyOut(address, length, this.store, this.length);
    this.length += length;
  }

  addFrom(bytes: Uint8Array, seen: number): void {
    const { length } = bytes;
    if (this.length + length > this.store.length) this.reserve(this.length + length, seen);
    this.store.set(bytes, this.length);
    this.length += length;
  }

  /**
   * Gives the part of the target that was filled, or a new array of just the result. With `mayHaveSlack`,
   * a large result stays in its store, if little of that is wasted.
   */
  finish(mayHaveSlack = false): T {
    const { Class, store, length, target } = this;
    this.store = NO_BYTES;
    this.target = undefined;
    if (target) {
      const filled =
        length === store.length ? target : target.subarray(0, length / target.BYTES_PER_ELEMENT);
      return filled as T;
    }
    if (store === NO_BYTES) return new Class(0);
    if (spares.bytes + store.length <= MAX_SPARE_BYTES) {
      spares.stores.push(store);
      spares.bytes += store.length;
    }
    const isTight = mayHaveSlack && length > MAX_SPARE_BYTES && length >= 0.75 * store.length;
    const result = new Class(store.buffer as ArrayBuffer, 0, length / Class.BYTES_PER_ELEMENT);
    return isTight ? result : copyOf(result);
  }

  /** Expects the rest of the piece to be like the rows that were seen, so one allocation usually does. */
  private reserve(needed: number, seen: number): void {
    if (this.store === NO_BYTES && spares.stores.length > 0) {
      this.store = spares.stores.pop() as Uint8Array;
      spares.bytes -= this.store.length;
      if (needed <= this.store.length) return;
    }
    const expected = needed * Math.min((1.2 * this.rows) / seen, MAX_GROWTH);
    const most = needed + (this.rows - seen) * this.rowBytes;
    const store = new Uint8Array(Math.min(Math.ceil(expected), most));
    store.set(this.store.subarray(0, this.length));
    this.store = store;
  }
}

/** A result that a fault has cut short is only a part of its target, and is copied. */
export function withOwnBuffer<T extends IntegerArray>(result: T): T {
  return result.byteLength < result.buffer.byteLength ? copyOf(result) : result;
}
