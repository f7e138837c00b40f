// Columns as Apache Arrow record batches. arrow.ts and the recipes in ../databases/ use it.

import * as arrow from "apache-arrow";
import { type Column, columnOf, type Enum } from "enumwire";
import { writeWhole } from "./write-whole.js";

/** With no column, it gives a batch of no rows. */
type ToBatch = (column?: Column) => arrow.RecordBatch;

/**
 * Gives the function that turns a column into a batch with two fields. `name` is a dictionary of
 * the names, with one last entry for all unknowns. `code` has the integers, which keep unknowns apart.
 * If `name` is "code", the second field is `code_`.
 */
export function batchMaker(E: Enum, name: string): ToBatch {
  // Arrow advises signed indices, and some readers take no others. Every batch of a stream has the
  // same dictionary, so that it is written once.
  const size = E.unknownIndex < 2 ** 7 ? 1 : E.unknownIndex < 2 ** 15 ? 2 : 4;
  const indexType = { 1: new arrow.Int8(), 2: new arrow.Int16(), 4: new arrow.Int32() }[size];
  const type = new arrow.Dictionary(new arrow.Utf8(), indexType);
  let unknown = "Unknown";
  while (E.isKnown(unknown)) unknown += "_";
  const dictionary = arrow.vectorFromArray([...E.names, unknown], new arrow.Utf8());

  return (given) => {
    // The indices of another enum would point at the wrong names.
    const column = given?.enum === E ? given : columnOf(E, given ?? []);
    const { indices, length } = column;
    const Signed = indexType.ArrayType;
    // Where the sizes agree, the batch shares the column's memory.
    const data =
      size === indices.BYTES_PER_ELEMENT
        ? new Signed(indices.buffer, indices.byteOffset, length)
        : new Signed(indices);
    return new arrow.RecordBatch({
      [name]: arrow.makeData({ type, dictionary, data, length }),
      [name === "code" ? "code_" : "code"]: arrow.makeVector(column.toValues()).data[0],
    });
  };
}

/** Collects what a writer writes. Arrow's own queue would take every batch, however slow its reader is. */
class Outbox extends arrow.AsyncByteQueue {
  readonly parts: Uint8Array[] = [];

  override write(bytes: Uint8Array): void {
    this.parts.push(bytes);
  }
}

/** Writes Arrow's IPC stream form a batch at a time, so the data need not fit in memory. */
export async function writeArrowStream(
  path: string,
  toBatch: ToBatch,
  columns: AsyncIterable<Column>,
): Promise<void> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const outbox = new Outbox();
    const writer = new arrow.RecordBatchStreamWriter().reset(outbox, toBatch().schema);
    for await (const column of columns) {
      writer.write(toBatch(column));
      // This is a copy, so the source may decode into the same array again.
      yield Buffer.concat(outbox.parts.splice(0));
    }
    writer.finish();
    yield Buffer.concat(outbox.parts);
  }
  await writeWhole(path, chunks());
}
