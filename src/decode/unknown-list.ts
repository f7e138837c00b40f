import type { IntType } from "../base/int-type.js";
import { copyIntegers, copyOf } from "../base/integer-array.js";
import { allocateUnknowns } from "../column/unknowns.js";
import type { LookedUp } from "../engine/engine.js";
import type { Unknowns } from "../engine/mapping.js";

/** So that a burst of unknowns at the start of a huge input does not reserve room for all of it. */
const MAX_GROWTH = 128;

/** The most memory that is kept from one list for the next. */
const MAX_SPARE_BYTES = 2 ** 22;

/**
 * Touching new memory takes several times as long as a copy does. So a list grows in memory that the
 * last one has used, and only its final copy is new. That gains a third where half are unknown.
 */
let spare: { readonly type: IntType; readonly store: Unknowns } | undefined;

/** The unknowns of one column, as they are found. */
export class UnknownList {
  private length = 0;
  private store: Unknowns | undefined;
  private readonly type: IntType;
  private readonly total: number;

  /** `total` is the most values that the column can have. */
  constructor(type: IntType, total: number) {
    this.type = type;
    this.total = total;
    if (spare?.type !== type) return;
    this.store = spare.store;
    spare = undefined;
  }

  /** Adds the misses of a window that starts at position `first`. */
  add({ count, missCount, missPositions, missValues }: LookedUp, first: number): void {
    const { positions, values } = this.reserve(this.length + missCount, first + count);
    positions.set(missPositions.subarray(0, missCount), this.length);
    copyIntegers(missValues.subarray(0, missCount), values, this.length);
    this.length += missCount;
  }

  finish(): Unknowns | undefined {
    const { length, store, type } = this;
    if (!store) return undefined;
    const room = store.positions.length;
    const isSmall = room * (4 + type.size) <= MAX_SPARE_BYTES;
    if (isSmall) spare = { type, store };
    const positions = store.positions.subarray(0, length);
    const values = store.values.subarray(0, length);
    if (!isSmall && length >= 0.75 * room) return { positions, values };
    return { positions: copyOf(positions), values: copyOf(values) };
  }

  /** Expects the rest of the input to be like the `seen` values, so one allocation usually does. */
  private reserve(needed: number, seen: number): Unknowns {
    const old = this.store;
    if (old && needed <= old.positions.length) return old;
    const expected = needed * Math.min((1.2 * this.total) / seen, MAX_GROWTH);
    const most = needed + this.total - seen;
    const store = allocateUnknowns(this.type, Math.min(Math.ceil(expected), most));
    if (old) {
      store.positions.set(old.positions.subarray(0, this.length));
      store.values.set(old.values.subarray(0, this.length));
    }
    this.store = store;
    return store;
  }
}
