// The totals of one integer by one byte, for records with no condition. This is the commonest summary of
// records, and the steps of a batch take 1.5 times as long for it as one loop. The loop adds while it waits
// for memory, but the steps cannot start until their copy is done.

import { once } from "../../base/collections.js";
import type { StoredInteger, TotalsTable } from "../../engine/engine.js";
import { addRanks } from "../../engine/js/totals.js";
import { swapped } from "../../engine/js/unpack.js";
import { isWideBool } from "../../field/node.js";
import type { KeySpace } from "../keys/key-space.js";
import { RecordReader } from "../readers/record-reader.js";
import type { Source } from "../source.js";

/** Smaller records cost little to copy. With larger ones, offsets in a batch could pass 31 bits. */
const [MIN_STRIDE, MAX_STRIDE] = [8, 4096];
/** For fewer rows, looking through the counters takes longer than the loop saves. */
const MIN_ROWS = 256;

/** For a summary by the first source of the second, of about `length` rows. Undefined if it does not suit. */
export function inPlaceTotals(by: Source, of: Source, length: number): InPlaceTotals | undefined {
  const { loader: reader } = by;
  if (!(reader instanceof RecordReader) || of.loader !== reader) return undefined;
  if (length < MIN_ROWS || isWideBool(by.field)) return undefined;
  const { lane, bits, missing } = of;
  // A field that can fail has been gathered for its check.
  const isByte = by.integer?.size === 1 && !by.lane.signed && !by.meaning.canFail;
  const isWord = lane.size === 4 && bits.bitWidth === 32 && !bits.isFloat && missing.length === 0;
  const suits = isByte && isWord && reader.rowBytes >= MIN_STRIDE && reader.rowBytes <= MAX_STRIDE;
  if (!suits) return undefined;
  const slots = openSlots();
  const size = by.keyCount as number;
  const form = {
    stride: reader.rowBytes,
    keyAt: (by.integer as StoredInteger).offset,
    numberAt: (of.integer as StoredInteger).offset,
    isBigEndian: bits.bigEndian,
    flip: lane.signed ? 0 : 1 << 31,
  };
  const keyOf = (slot: number): number => (slot >> by.bits.bitOffset) & (size - 1);
  const add = (totals: TotalsTable): void => {
    for (const { bytes, at, count } of reader.parts)
      addRecords(form, new DataView(bytes.buffer, bytes.byteOffset + at), count, slots.add);
    slots.moveTo(totals, keyOf);
  };
  return { space: { kind: "lanes", size, width: 1, meaning: by.meaning }, add };
}

export interface InPlaceTotals {
  readonly space: KeySpace;
  /** All of the batch's rows must be selected. */
  add(totals: TotalsTable): void;
}

interface RecordForm {
  readonly stride: number;
  readonly keyAt: number;
  readonly numberAt: number;
  readonly isBigEndian: boolean;
  /** XORed with an unsigned number, this gives a signed one in the same order. */
  readonly flip: number;
}

/** Totals by a whole byte. They are empty between batches. */
interface Slots {
  add(slot: number, number: number): void;
  /** Empties each slot into the totals of its key. */
  moveTo(totals: TotalsTable, keyOf: (slot: number) => number): void;
}

/** Made once, since V8 is far quicker with arrays that only one closure has. */
const openSlots = /* @__PURE__ */ once((): Slots => {
  // Rows take turns between the two halves, so that none waits for the last.
  const counts = new Int32Array(512);
  const sums = new Float64Array(512);
  const mins = new Int32Array(512).fill(2 ** 31 - 1);
  const maxes = new Int32Array(512).fill(-(2 ** 31));
  return {
    add(slot, number) {
      counts[slot] = (counts[slot] + 1) | 0;
      sums[slot] += number;
      if (number < mins[slot]) mins[slot] = number;
      if (number > maxes[slot]) maxes[slot] = number;
    },
    moveTo(totals, keyOf) {
      const toRank = 2 ** 31;
      for (let slot = 0; slot < 512; slot++) {
        const count = counts[slot];
        if (count === 0) continue;
        addRanks(
          totals,
          keyOf(slot),
          count,
          mins[slot] + toRank,
          maxes[slot] + toRank,
          sums[slot] + count * toRank,
        );
        counts[slot] = 0;
        sums[slot] = 0;
        mins[slot] = 2 ** 31 - 1;
        maxes[slot] = -(2 ** 31);
      }
    },
  };
});

/** It takes four records a turn, and goes by the whole byte. Its bits are picked out afterwards. */
function addRecords(form: RecordForm, view: DataView, count: number, addOne: Slots["add"]): void {
  const { isBigEndian } = form;
  const stride = form.stride | 0;
  const flip = form.flip | 0;
  const toKey = (form.keyAt - form.numberAt) | 0;
  let at = form.numberAt | 0;
  for (; count >= 4; count = (count - 4) | 0) {
    const second = (at + stride) | 0;
    const third = (second + stride) | 0;
    const fourth = (third + stride) | 0;
    let a = view.getInt32(at, true);
    let b = view.getInt32(second, true);
    let c = view.getInt32(third, true);
    let d = view.getInt32(fourth, true);
    if (isBigEndian) {
      a = swapped(a);
      b = swapped(b);
      c = swapped(c);
      d = swapped(d);
    }
    addOne(view.getUint8((at + toKey) | 0), a ^ flip);
    addOne(view.getUint8((second + toKey) | 0) | 256, b ^ flip);
    addOne(view.getUint8((third + toKey) | 0), c ^ flip);
    addOne(view.getUint8((fourth + toKey) | 0) | 256, d ^ flip);
    at = (fourth + stride) | 0;
  }
  for (; count > 0; count--, at += stride)
    addOne(view.getUint8(at + toKey), view.getInt32(at, !isBigEndian) ^ flip);
}
