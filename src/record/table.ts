// Records as queries see them.

import { remember } from "../base/remember.js";
import type { Row } from "../base/rows.js";
import { MAX_COPIED_STRIDE } from "../engine/wasm/fields.js";
import { badValueIn, objectReader, type Read } from "../field/codec.js";
import type { RecordNode } from "../field/node.js";
import type { QueryTable } from "../query/table.js";
import type { RecordReader } from "../read/readers/record-reader.js";
import type { Answer } from "../read/run.js";
import { firstFaultOf, Objects } from "../read/sinks/objects.js";
import { Output, withOwnBuffer } from "../read/sinks/output.js";
import { lookAheadBy, testsOf } from "../stream/look-ahead.js";

export function tableOfRecords(record: RecordNode): QueryTable<RecordReader> {
  return {
    fields: record.fields,
    objects: (reader) => recordObjects(record, reader),
    bytes: recordCopies,
    lookAhead({ rowBytes }, sources) {
      const tests = testsOf(sources);
      if (tests?.probes.length === 0 && tests.texts.length === 0) return (_bytes, at) => at;
      return (
        tests &&
        lookAheadBy({
          ...tests,
          sizeAt: (_bytes, at, end) => (at + rowBytes <= end ? rowBytes : 0),
        })
      );
    },
  };
}

const objectReaders = new WeakMap<RecordNode, Read<Row>>();

function recordObjects(record: RecordNode, reader: RecordReader): Answer<Row[]> {
  const read = remember(objectReaders, record, () => objectReader([...record.fields.values()]));
  return new Objects({
    read(_batch, row) {
      const { bytes, at, row: first } = reader.partOf(row);
      return read(bytes, at + (row - first) * record.size);
    },
    faultIn: (batch, row) =>
      firstFaultOf(record.fields.values(), (field) =>
        badValueIn(field, reader.recordAt(row), reader.locate(batch, { field }, row)),
      ),
  });
}

/** The selected records, as they were stored. Small ones go through the stack. */
function recordCopies(reader: RecordReader): Answer<Uint8Array> {
  const { rowBytes } = reader;
  const output = new Output();
  reader.keepsRecords = rowBytes <= MAX_COPIED_STRIDE;
  return {
    rowBytes,
    stackBytes: reader.keepsRecords ? rowBytes : 0,
    open: (rows, selected) =>
      output.open(
        rows,
        rowBytes,
        selected === undefined ? undefined : new Uint8Array(selected * rowBytes),
      ),
    take(batch) {
      const { selected, first, seen } = batch;
      if (reader.keepsRecords)
        return output.add(batch.pick(reader.copyOf(batch), rowBytes), selected * rowBytes, seen);
      for (let i = 0; i < selected; i++)
        output.addFrom(reader.recordAt(batch.rowOf(i)), first + batch.rowOf(i) + 1);
    },
    finish: () => withOwnBuffer(output.finish(Uint8Array)),
  };
}
