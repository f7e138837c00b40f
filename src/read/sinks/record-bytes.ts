import { heap } from "../../engine/heap.js";
import { MAX_COPIED_STRIDE } from "../../engine/wasm/fields.js";
import type { Batch } from "../batch.js";
import type { RecordReader } from "../readers/record-reader.js";
import type { Sink } from "../run.js";
import { Output, withOwnBuffer } from "./output.js";

/** The bytes for each row that a plan must leave room for, to copy records of this size. */
export function copiedBytes(stride: number): number {
  return stride <= MAX_COPIED_STRIDE ? stride : 0;
}

/** The selected records of a piece, as they were stored. */
export class RecordBytes implements Sink {
  readonly rowBytes: number;
  private readonly reader: RecordReader;
  private readonly output = new Output();

  constructor(reader: RecordReader) {
    this.rowBytes = reader.stride;
    this.reader = reader;
    reader.keepsRecords = copiedBytes(reader.stride) > 0;
  }

  open(rows: number, selected: number | undefined): void {
    const { stride } = this.reader;
    this.output.open(
      rows,
      stride,
      selected === undefined ? undefined : new Uint8Array(selected * stride),
    );
  }

  take(batch: Batch): void {
    const { reader, output } = this;
    const { stride } = reader;
    if (reader.keepsRecords) {
      output.add(batch.pick(reader.copyOf(batch), stride), batch.selected * stride, batch.seen);
      return;
    }
    const rows = batch.selectedRows() >> 2;
    for (let i = 0; i < batch.selected; i++) {
      const row = batch.first + heap.u32[rows + i];
      output.addFrom(reader.recordAt(row), row + 1);
    }
  }

  finish(): Uint8Array {
    return withOwnBuffer(this.output.finish(Uint8Array));
  }
}
