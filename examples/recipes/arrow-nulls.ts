// arrow-nulls.ts FILE COLUMN: counts a dictionary column of an Arrow file or stream, which may have
// nulls. The indices are read where they lie. With no arguments, it reads a sample.

import { readFileSync } from "node:fs";
import * as arrow from "apache-arrow";
import { closedEnum, type Enum, mergeSummaries, openEnum, query, scan } from "enumwire";

const Validity = closedEnum(["Null", "Present"]);

/** The rows that have a value. The index of a null may be anything, so it is not checked. */
function presentRows<E extends Enum>(Names: E, batch: arrow.Data<arrow.Dictionary>) {
  const { values, nullBitmap, offset, length: count } = batch;
  const dictionary: string[] = [...(batch.dictionary ?? [])];
  const name = scan(Names, values, { elements: true, dictionary, count });
  if (batch.nullCount === 0) return query({ name });
  // A slice shares its bitmap with the whole, so it may start inside a byte.
  const start = { byteOffset: Math.floor(offset / 8), bitOffset: offset % 8 };
  const bits = { encoding: "bitpacked", bitWidth: 1, count, ...start } as const;
  return query({ name, validity: scan(Validity, nullBitmap, bits) }).where({ validity: "Present" });
}

function sample(): arrow.Vector {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const names = ["Lost", "Lost", "Lost", "Open", null, "Shipped", "Open", null, "Open", "Lost"];
  return arrow.vectorFromArray(names, type).slice(3);
}

// apache-arrow has no codec of its own. pyarrow's Feather files use LZ4 unless they are told not to.
for (const codec of ["LZ4_FRAME", "ZSTD"] as const) {
  const fix = 'write it again uncompressed (in pyarrow, with compression="uncompressed")';
  arrow.compressionRegistry.set(arrow.CompressionType[codec], {
    decode() {
      throw new Error(`The file is compressed with ${codec}; ${fix}`);
    },
  });
}

function readTable(path: string): arrow.Table {
  const bytes = readFileSync(path);
  if (bytes.toString("latin1", 0, 4) === "FEA1") throw new Error("Feather version 1 is not read");
  return arrow.tableFromIPC(bytes);
}

const [path, field] = process.argv.slice(2);
const column = path ? readTable(path).getChild(field) : sample();
if (!column) throw new Error(`The file has no column named ${field}`);
if (!arrow.DataType.isDictionary(column.type)) throw new Error(`${field} is not a dictionary`);

// Each batch may have a dictionary of its own. Put your own enum here to have the names checked.
const names = new Set(column.data.flatMap(({ dictionary }) => [...(dictionary ?? [])]));
if (![...names].every((name) => typeof name === "string")) {
  throw new Error(`The dictionary of ${field} holds a null, or other things than strings`);
}
const Names = openEnum([...names], { repr: "u16", name: field });

const summaries = column.data.map((batch) => presentRows(Names, batch).summarize({ by: "name" }));
for (const { name, count } of mergeSummaries(summaries)) console.log(name, count);
console.log("Nulls:", column.nullCount);
