// The answers that need only the selection.

import { NO_BYTES } from "../../base/bytes.js";
import type { Fault } from "../../cursor/fault.js";
import { copyOut } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { CursorReader } from "../readers/cursor-reader.js";
import type { RecordReader } from "../readers/record-reader.js";
import { type Answer, Run } from "../run.js";
import type { Source } from "../source.js";
import { Output } from "./output.js";

export class RowCount implements Answer<number> {
  private total = 0;

  take(batch: Batch): void {
    this.total += batch.selected;
  }

  finish(): number {
    return this.total;
  }
}

export class Mask implements Answer<Uint8Array> {
  private bytes: Uint8Array = NO_BYTES;

  open(rows: number): void {
    this.bytes = new Uint8Array(rows);
  }

  take(batch: Batch): void {
    copyOut(batch.engine.spread(batch.bits(), batch.count), batch.count, this.bytes, batch.first);
  }

  /** Messages are fewer than their bytes. */
  finish(rows: number): Uint8Array {
    return rows === this.bytes.length ? this.bytes : this.bytes.slice(0, rows);
  }
}

export class Positions implements Answer<Uint32Array> {
  readonly rowBytes: number = 4;
  private readonly output = new Output();

  open(rows: number, selected: number | undefined): void {
    this.output.open(rows, 4, selected === undefined ? undefined : new Uint32Array(selected));
  }

  take(batch: Batch): void {
    const bits = batch.bits();
    const positions = allocate(4 * batch.selected);
    batch.engine.list(bits, batch.count, batch.first, positions);
    this.output.add(positions, 4 * batch.selected, batch.seen);
  }

  finish(): Uint32Array {
    return this.output.finish(Uint32Array);
  }
}

/** The first fault of an input. It checks the fields of these sources, and builds nothing. */
export function findFault(
  reader: RecordReader | CursorReader,
  sources: readonly Source[],
): Fault | undefined {
  if (reader instanceof CursorReader) reader.foldsRepeats = true;
  return new Run(reader, { sources, take() {} }).read();
}
