// The answers that read no field through the run: counts, masks, positions and objects.

import { appended, type Row } from "../../base/collections.js";
import type { Fault } from "../../base/errors.js";
import { NO_BYTES } from "../../base/stored-bits.js";
import { inputChanged } from "../../base/views.js";
import { copyOut } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import { CursorReader } from "../readers/cursor-reader.js";
import type { RecordReader } from "../readers/record-reader.js";
import { type Answer, Run } from "../run.js";
import type { Source } from "../source.js";
import { Output } from "./output.js";

export function rowCount(): Answer<number> {
  let total = 0;
  const take = (batch: Batch): void => {
    total += batch.selected;
  };
  return { take, finish: () => total };
}

export function rowMask(): Answer<Uint8Array> {
  let mask = NO_BYTES;
  return {
    open(rows) {
      mask = new Uint8Array(rows);
    },
    take: (batch) =>
      copyOut(batch.engine.spread(batch.bits(), batch.count), batch.count, mask, batch.first),
    // Messages are fewer than their bytes.
    finish: (rows) => (rows === mask.length ? mask : mask.slice(0, rows)),
  };
}

export function rowPositions(): Answer<Uint32Array> {
  const output = new Output(Uint32Array);
  return {
    rowBytes: output.rowBytes,
    open: (rows, selected) => output.open(rows, selected),
    take(batch) {
      const bits = batch.bits();
      const positions = allocate(4 * batch.selected);
      batch.engine.list(bits, batch.count, batch.first, positions);
      output.add(positions, 4 * batch.selected, batch.seen);
    },
    finish: () => output.finish(),
  };
}

/** The first fault of an input. It checks the fields of these sources, and builds nothing. */
export function findFault(
  reader: RecordReader | CursorReader,
  sources: readonly Source[],
): Fault | undefined {
  if (reader instanceof CursorReader) reader.foldsRepeats = true;
  return new Run(reader, { sources, take() {} }).read();
}

// `toArray` of records and messages. The run only chooses the rows, and field/codec.ts reads each where it lies.

/**
 * `read` fills the objects of the selected rows. It stops at one that is bad, and returns how many it has
 * read. `faultsIn` then tries the fields of that row in turn.
 */
export function rowObjects(
  read: (batch: Batch, objects: Row[]) => number,
  faultsIn: (batch: Batch, row: number) => (Fault | undefined)[],
): Answer<Row[]> {
  let [ofBatch, objects]: Row[][] = [[], []];
  return {
    // Reading a row is what checks it.
    check(batch) {
      ofBatch = new Array(batch.selected);
      const good = read(batch, ofBatch);
      if (good === ofBatch.length) return;
      const row = batch.rowOf(good);
      batch.fail(row, faultsIn(batch, row).find(Boolean) ?? { position: 0, error: inputChanged });
      ofBatch.length = good;
    },
    take() {
      objects = appended(objects, ofBatch);
    },
    finish() {
      const found = objects;
      [ofBatch, objects] = [[], []];
      return found;
    },
  };
}
