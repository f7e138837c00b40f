// Records as queries see them.

import type { Row } from "../base/rows.js";
import { MAX_COPIED_STRIDE } from "../engine/wasm/fields.js";
import { badValueIn, formOf } from "../field/codec.js";
import { endOfField, type RecordNode } from "../field/node.js";
import type { QueryTable } from "../query/table.js";
import type { Batch } from "../read/batch.js";
import type { RecordReader } from "../read/readers/record-reader.js";
import type { Answer } from "../read/run.js";
import { rowObjects } from "../read/sinks/objects.js";
import { Output, withOwnBuffer } from "../read/sinks/output.js";
import type { Source } from "../read/source.js";
import { type LookAhead, lookAheadBy, type RowRules, testsOf } from "../stream/look-ahead.js";

export function tableOfRecords(record: RecordNode): QueryTable<RecordReader> {
  return {
    fields: record.fields,
    objects: (reader) => recordObjects(record, reader),
    bytes: recordCopies,
    lookAhead: lookAheadFor,
  };
}

function lookAheadFor(
  { rowBytes: stride }: RecordReader,
  sources: readonly Source[],
): LookAhead | undefined {
  const tests = testsOf(sources);
  if (!tests) return undefined;
  const sizeAt: RowRules["sizeAt"] = (_bytes, at, end) => (at + stride <= end ? stride : 0);
  return tests.probes.length + tests.texts.length > 0
    ? lookAheadBy({ ...tests, sizeAt })
    : copierOf(stride, sources);
}

/** JS copies one byte in the time that a whole chunk's copy takes for this many. */
const BYTES_PER_LOOP_COPY = 32;

/** The loop keeps its offsets to 31 bits. */
const MAX_SPARSE_STRIDE = 2 ** 29;

/** For records that cannot fail. Copying just the bytes that are read gains a half on video packets. */
function copierOf(stride: number, sources: readonly Source[]): LookAhead {
  const to = sources.reduce((end, { field }) => Math.max(end, endOfField(field)), 0);
  const from = sources.reduce((start, { field }) => Math.min(start, field.offset), to);
  const isSparse = (to - from) * BYTES_PER_LOOP_COPY < stride && stride <= MAX_SPARSE_STRIDE;
  return (chunk, store, at, row) => {
    const { length } = chunk;
    if (!isSparse) store.set(chunk, at);
    // Each pass takes two bytes of each record. Those before the chunk's start have come already.
    for (let offset = from; isSparse && offset < to; offset += 2) {
      for (let i = (row - at + offset) | 0; i < length; i = (i + stride) | 0) {
        if (i >= 0) store[(at + i) | 0] = chunk[i];
        if (i >= -1 && i + 1 < length) store[(at + i + 1) | 0] = chunk[(i + 1) | 0];
      }
    }
    const end = at + length;
    return end > row ? end - ((end - row) % stride) : row;
  };
}

function recordObjects(record: RecordNode, reader: RecordReader): Answer<Row[]> {
  const { fields, read } = formOf(record);
  const readAll = (batch: Batch, objects: Row[]): number => {
    for (let i = 0; i < objects.length; i++) {
      const row = batch.rowOf(i);
      const part = reader.partOf(row);
      const object = read(part.bytes, part.at + (row - part.row) * record.size);
      if (!object) return i;
      objects[i] = object;
    }
    return objects.length;
  };
  return rowObjects(readAll, (batch, row) =>
    fields.map((field) =>
      badValueIn(field, reader.recordAt(row), reader.locate(batch, { field }, row)),
    ),
  );
}

/** The selected records, as they were stored. Small ones go through the stack. */
function recordCopies(reader: RecordReader): Answer<Uint8Array> {
  const { rowBytes } = reader;
  const output = new Output(Uint8Array, rowBytes);
  reader.keepsRecords = rowBytes <= MAX_COPIED_STRIDE;
  return {
    rowBytes,
    stackBytes: reader.keepsRecords ? rowBytes : 0,
    open: (rows, selected) => output.open(rows, selected),
    take(batch) {
      const { selected, first, seen } = batch;
      if (reader.keepsRecords)
        return output.add(batch.pick(reader.copyOf(batch), rowBytes), selected * rowBytes, seen);
      for (let i = 0; i < selected; i++)
        output.addFrom(reader.recordAt(batch.rowOf(i)), first + batch.rowOf(i) + 1);
    },
    finish: () => withOwnBuffer(output.finish()),
  };
}
