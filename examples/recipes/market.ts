// market.ts EVENTS [TRADES.dbn]: sums up the orders in a file of market data, and copies its trades and
// fills to another. EVENTS is DBN, plain or in gzip or zstd, and may be a pipe. Records of other schemas
// are counted. Memory does not grow with the input. With no paths, it reads a sample.

import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { prepareQuery } from "enumwire";
import { ByteReader } from "./byte-reader.js";
import { Action, DbnRecord, RecordKind, readHeader, Side, sampleFile } from "./dbn.js";
import { decompressed } from "./decompress.js";
import { writeWhole } from "./write-whole.js";

const [path, output] = process.argv.slice(2);
const file = path ? createReadStream(path) : Readable.from([sampleFile()]);
const input = new ByteReader(decompressed(file));
const header = await readHeader(input);

const records = prepareQuery(DbnRecord, { byteOffset: header.length });
const others = records.where({ kind: { not: "Order" } }).summarize({ by: "kind" });
const events = records.only("Order");
const running = events.summarize({ by: ["action", "side"], of: "size" });
const copier = events.where({ action: ["Trade", "Fill"] }).toBytes();

function take(chunk: Uint8Array): Uint8Array {
  others.push(chunk);
  running.push(chunk);
  return copier.push(chunk);
}

async function* trades(): AsyncGenerator<Uint8Array> {
  // The queries skip the header, but it counts for the byte offsets in their errors.
  take(header);
  yield header;
  for await (const chunk of input.rest()) yield take(chunk);
  yield copier.end();
}

// Reading the trades also feeds the summaries, so they are read even with no file to write.
if (output) await writeWhole(output, trades());
else for await (const _ of trades());

const volume = running.end();
volume.sort((a, b) => Action.compare(a.action, b.action) || Side.compare(a.side, b.side));
for (const { action, side, count, size } of volume) {
  console.log(`${Action.format(action)}, ${Side.format(side)}: ${count} events, size ${size.sum}`);
}
for (const { kind, count } of others.end()) {
  console.log(`Left out: ${count} records of type ${RecordKind.toValue(kind)}`);
}
