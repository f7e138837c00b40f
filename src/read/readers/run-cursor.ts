import { MalformedInputError } from "../../base/errors.js";
import { type Engine, type Progress, WINDOW_VALUES } from "../../engine/engine.js";
import { inFrame } from "../../engine/stack.js";
import { MAX_REPEATS, readRun, type StoredRun } from "../../layout/encodings.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import { type Bookmark, Cursor, type Piece } from "./cursor.js";

/** What is left of a run in which a batch or a chunk ended. */
interface OpenRun {
  readonly left: number;
  /** Of a packed run: the bit of `next` at which its next value starts. */
  readonly bit: number;
  /** Of a repeated run: its value, and the byte of the input that holds the value. */
  readonly repeated: { readonly value: number; readonly byteOffset: number } | undefined;
}

interface RunBookmark extends Bookmark {
  readonly open: OpenRun | undefined;
}

/**
 * For Parquet's hybrid. The engines walk runs from a header on, and keep no state. So the rest of an
 * open run is handed to them as something else: bit-packed values, or one value to repeat.
 */
export class RunCursor extends Cursor {
  private open: OpenRun | undefined;

  available(): number {
    return this.wanted;
  }

  countIn(engine: Engine, pieces: readonly Piece[]): number {
    const scout = Object.assign(new RunCursor(this.layout), this);
    try {
      for (const piece of pieces) scout.skim(engine, piece);
    } catch (error) {
      // The real read comes to it too, unless an earlier value is bad.
      if (!(error instanceof MalformedInputError)) throw error;
    }
    return scout.position - this.position;
  }

  /** Moves past all that a piece holds, and writes no repeated run out. */
  private skim(engine: Engine, piece: Piece): void {
    for (let span = this.peek(piece); span; span = this.peek(piece)) {
      const found = span;
      const progress = inFrame(() => engine.unpack(found, WINDOW_VALUES));
      if (progress.count === 0) return;
      this.pass(progress, span);
    }
  }

  override bookmark(): RunBookmark {
    return { position: this.position, next: this.next, open: this.open };
  }

  locate({ open, next }: RunBookmark, span: Span, skipped: number): number {
    const { bitWidth } = this.layout;
    if (open) {
      return open.repeated?.byteOffset ?? next + Math.floor((open.bit + skipped * bitWidth) / 8);
    }
    for (let { at } = span, rest = skipped; ; ) {
      const run = readRun(span.bytes, at, bitWidth) as StoredRun;
      if (rest < run.length) return next - span.at + storedAt(run, at, rest, bitWidth);
      rest -= run.length;
      at = run.end;
    }
  }

  protected spanIn({ bytes, base }: Piece, most: number): Span | undefined {
    const { layout, open, next } = this;
    const at = next - base;
    const count = Math.min(most, open?.left ?? MAX_REPEATS, MAX_REPEATS);
    if (open?.repeated) {
      return { layout, bytes, at, bit: 0, count, rows: 1, repeated: open.repeated.value };
    }
    if (open) {
      const there = Math.floor((8 * (bytes.length - at) - open.bit) / layout.bitWidth);
      if (there <= 0) return undefined;
      const packed: Layout = { ...layout, encoding: "bitpacked" };
      return { layout: packed, bytes, at, bit: open.bit, count: Math.min(count, there), rows: 1 };
    }
    const run = readRun(bytes, at, layout.bitWidth);
    if (typeof run !== "string") return run && { layout, bytes, at, bit: 0, count, rows: 1 };
    throw this.damage("run", run);
  }

  protected advance({ count, byteLength, spill }: Progress, span: Span): void {
    if (this.open) {
      this.take(this.open, count);
      return;
    }
    this.next += byteLength;
    if (spill > 0 && this.wanted > 0) {
      this.take(this.enter(span.bytes, span.at + byteLength), spill);
    }
  }

  /** Moves past the header at `at`, and past the value of a repeated run. */
  private enter(bytes: Uint8Array, at: number): OpenRun {
    const { bitWidth } = this.layout;
    const run = readRun(bytes, at, bitWidth) as StoredRun;
    const base = this.next - at;
    this.next = base + (run.value === undefined ? run.body : run.end);
    if (run.value === undefined) return { left: run.length, bit: 0, repeated: undefined };
    const byteOffset = base + storedAt(run, at, 0, bitWidth);
    return { left: run.length, bit: 0, repeated: { value: run.value, byteOffset } };
  }

  private take({ left, bit, repeated }: OpenRun, count: number): void {
    const bits = repeated ? 0 : bit + count * this.layout.bitWidth;
    this.next += Math.floor(bits / 8);
    this.open = count < left ? { left: left - count, bit: bits % 8, repeated } : undefined;
  }
}

/** The byte in which a value of the run at `at` is stored. One of no bits is given the header's. */
function storedAt({ body, value }: StoredRun, at: number, index: number, bitWidth: number): number {
  if (bitWidth === 0) return at;
  return value === undefined ? body + Math.floor((index * bitWidth) / 8) : body;
}
