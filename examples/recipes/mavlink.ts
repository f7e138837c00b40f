// mavlink.ts [FILE] [--port PORT] [--host HOST] [--tlog]: counts the messages of a drone, from a file or a
// TCP socket, and prints its heights. Ctrl-C ends a live link. With neither source, it reads a sample.
// In a .tlog, each frame comes after 8 bytes of time.

import { createReadStream } from "node:fs";
import { connect } from "node:net";
import { addAbortSignal, Readable } from "node:stream";
import { parseArgs } from "node:util";
import { prepareQuery } from "enumwire";
import { FORMATS, type Format, frameType, Id, sampleFlight } from "./mavlink-formats.js";

const { values, positionals } = parseArgs({
  options: { port: { type: "string" }, host: { type: "string" }, tlog: { type: "boolean" } },
  allowPositionals: true,
});
const [path] = positionals;
const isLog = values.tlog ?? path?.endsWith(".tlog");

function openSource(): Readable {
  if (values.port) return connect(Number(values.port), values.host ?? "127.0.0.1");
  return path ? createReadStream(path) : Readable.from([sampleFlight()]);
}

/** A link may mix the formats. Each has its own reader, to which the frames of the others are junk. */
function listen(format: Format) {
  const Frame = frameType(format, isLog ? 8 : 0);
  const passedOver = { bytes: 0 };
  const onJunk = (_: number, byteLength: number): void => {
    passedOver.bytes += byteLength;
  };
  const counts = prepareQuery(Frame, { onJunk }).summarize({ by: "id" });
  // This one meets the same junk, which has been counted.
  const heights = prepareQuery(Frame, { onJunk() {} })
    .only("Position")
    .summarize({ of: "height" });
  return { format, passedOver, counts, heights };
}

const readers = FORMATS.map(listen);
const stop = new AbortController();
process.once("SIGINT", () => stop.abort());
let received = 0;
try {
  for await (const chunk of addAbortSignal(stop.signal, openSource())) {
    received += chunk.length;
    for (const { counts, heights } of readers) {
      counts.push(chunk);
      heights.push(chunk);
    }
  }
} catch (error) {
  if (!stop.signal.aborted) throw error;
}

let framed = 0;
for (const { format, passedOver, counts, heights } of readers) {
  const rows = counts.end();
  const [{ height }] = heights.end();
  // Noise passes for an unknown message now and then, so a format counts only with one that we know.
  if (!rows.some(({ id }) => Id.isKnown(id))) continue;
  framed += received - passedOver.bytes;
  console.log(format.name);
  for (const { id, count } of rows) console.log(`  ${Id.format(id)} ${count}`);
  if (height.count > 0) console.log(`  Height from ${height.min / 1000} to ${height.max / 1000} m`);
}
console.log(`Junk: ${Math.max(0, received - framed)} of ${received} bytes`);
