// market.ts EVENTS.dbn.gz [TRADES.dbn]: sums up the orders in a gzip stream of market data, and copies their
// trades and fills to a file. It counts the records of other schemas. Memory does not grow with the input.
// With no paths, it reads a sample.

import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline as chain, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, gzipSync } from "node:zlib";
import { prepareQuery } from "enumwire";
import { Action, DbnRecord, RecordKind, readHeader, Side, sampleFile } from "./dbn.js";

const [input, output] = process.argv.slice(2);

function unzipped(): Readable {
  const zipped = input ? createReadStream(input) : Readable.from([gzipSync(sampleFile())]);
  // An error of either stream reaches whoever reads the last, so the callback has nothing to do.
  return chain(zipped, createGunzip({ chunkSize: 2 ** 18 }), () => {});
}

const header = await readHeader(unzipped());
const records = prepareQuery(DbnRecord, { byteOffset: header.length });
const others = records.where({ kind: { not: "Order" } }).summarize({ by: "kind" });
const events = records.only("Order");
const running = events.summarize({ by: ["action", "side"], of: "size" });
const copier = events.where({ action: ["Trade", "Fill"] }).toBytes();

/** `pipeline` asks for more only when the file has taken the last, so a slow disk holds it back. */
async function* trades(): AsyncGenerator<Uint8Array> {
  yield header;
  for await (const chunk of unzipped()) {
    others.push(chunk);
    running.push(chunk);
    yield copier.push(chunk);
  }
  yield copier.end();
}

// The output gets its name once it is whole.
const draft = `${output ?? join(tmpdir(), "trades.dbn")}.${process.pid}.part`;
try {
  await pipeline(trades, createWriteStream(draft));
  if (output) await rename(draft, output);
} finally {
  await rm(draft, { force: true });
}

const volume = running.end();
volume.sort((a, b) => Action.compare(a.action, b.action) || Side.compare(a.side, b.side));
for (const { action, side, count, size } of volume) {
  console.log(`${Action.format(action)}, ${Side.format(side)}: ${count} events, size ${size.sum}`);
}
for (const { kind, count } of others.end()) {
  console.log(`Left out: ${count} records of type ${RecordKind.toValue(kind)}`);
}
