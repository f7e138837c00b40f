import type { Layout } from "../layout/layout.js";
import { endOfField } from "../layout/offsets.js";
import type { PlanField } from "../plan/field.js";
import { ChunkBuffer } from "./chunk-buffer.js";
import {
  isGoodText,
  type Probe,
  passes,
  probesOfValues,
  strictTexts,
  type TextPlace,
} from "./probes.js";
import type { RowFeed } from "./row-feed.js";

/** For a summary that reads these fields. Undefined if its chunks can never wait. */
export function recordBuffer(
  feed: RowFeed,
  stride: number,
  fields: readonly PlanField[],
): ChunkBuffer | undefined {
  const probes = probesOfValues(fields);
  return probes && new RecordBuffer(feed, stride, fields, probes);
}

/** JS copies one byte in the time that a whole chunk's copy takes for this many. */
const BYTES_PER_LOOP_COPY = 32;

/** The loop keeps its offsets to 31 bits. */
const MAX_SPARSE_STRIDE = 2 ** 30;

class RecordBuffer extends ChunkBuffer {
  private readonly stride: number;
  private readonly probes: readonly Probe[];
  private readonly texts: readonly TextPlace[];
  /** The bytes of a record that are read. */
  private readonly from: number;
  private readonly to: number;
  /** Whether it is quicker to copy just those. */
  private readonly isSparse: boolean;

  constructor(
    feed: RowFeed,
    stride: number,
    fields: readonly PlanField[],
    probes: readonly Probe[],
  ) {
    super(feed);
    this.stride = stride;
    this.probes = probes;
    this.texts = strictTexts(fields);
    const layouts = fields.map(({ layout }) => layout as Layout);
    this.to = layouts.reduce((end, layout) => Math.max(end, endOfField(layout)), 0);
    this.from = layouts.reduce((start, { fieldOffset }) => Math.min(start, fieldOffset), this.to);
    this.isSparse =
      (this.to - this.from) * BYTES_PER_LOOP_COPY < stride && stride <= MAX_SPARSE_STRIDE;
  }

  protected take(chunk: Uint8Array, end: number): boolean {
    const { store, stride, probes, texts } = this;
    if (this.isSparse) this.copyFields(chunk, end);
    else store.set(chunk, this.length);
    const whole = end - (end % stride);
    for (let at = this.next; probes.length > 0 && at < whole; at += stride)
      if (!passes(probes, store, at, stride)) return false;
    for (let i = 0; i < texts.length; i++) if (!this.passesText(texts[i], whole)) return false;
    this.next = whole;
    return true;
  }

  private passesText({ start, length }: TextPlace, whole: number): boolean {
    const { store, view, stride } = this;
    for (let at = this.next + start; at < whole; at += stride)
      if (!isGoodText(store, view, at, at + length)) return false;
    return true;
  }

  /** It takes two bytes of each record in a pass. The other bytes of the store are left stale. */
  private copyFields(chunk: Uint8Array, end: number): void {
    const { store, from, to } = this;
    const stride = this.stride | 0;
    const length = this.length | 0;
    const size = (end - length) | 0;
    for (let offset = from; offset < to; offset += 2) {
      // In the unfinished record, one or both of them may have come with the last chunk.
      let at = (this.next + offset - length) | 0;
      if (at < -1) at = (at + stride) | 0;
      for (; at < size; at = (at + stride) | 0) {
        if (at >= 0) store[(length + at) | 0] = chunk[at];
        if (((at + 1) | 0) < size) store[(length + at + 1) | 0] = chunk[(at + 1) | 0];
      }
    }
  }
}
