// mavlink.ts [FILE] [--port PORT] [--host HOST] [--tlog]: counts the messages of a drone, and prints its heights.
// On a TCP link it sends a heartbeat each second, until Ctrl-C. With neither source, it reads a sample.

import { createReadStream } from "node:fs";
import { connect } from "node:net";
import { addAbortSignal, Readable } from "node:stream";
import { parseArgs } from "node:util";
import { prepareQuery } from "enumwire";
import { heartbeat, Id, linkType, sampleFlight, VERSIONS, versionOf } from "./mavlink-formats.js";

const { values, positionals } = parseArgs({
  options: { port: { type: "string" }, host: { type: "string" }, tlog: { type: "boolean" } },
  allowPositionals: true,
});
const [path] = positionals;
/** In a log, each frame follows its time. */
const start = (values.tlog ?? path?.endsWith(".tlog")) ? 8 : 0;

function openSource(): Readable {
  if (!values.port) return path ? createReadStream(path) : Readable.from(sampleFlight());
  const socket = connect(Number(values.port), values.host ?? "127.0.0.1");
  let sequence = 0;
  const beat = () => socket.writable && socket.write(heartbeat(sequence++));
  beat();
  setInterval(beat, 1000).unref();
  return socket;
}

const reports = VERSIONS.map((version) => {
  const frames = prepareQuery(version.Frame);
  const heights = frames.only("Position").summarize({ of: "height" });
  return { version, counts: frames.summarize({ by: "id" }), heights };
});

function take({ bytes }: { bytes: Uint8Array }): void {
  const frame = bytes.subarray(start);
  const found = versionOf(frame);
  const report = reports.find(({ version }) => version === found);
  report?.counts.push(frame);
  report?.heights.push(frame);
}

let [received, junk] = [0, 0];
const link = prepareQuery(linkType(start), { onJunk: (_, length) => (junk += length) }).toArray();
const stop = new AbortController();
process.once("SIGINT", () => stop.abort());
try {
  for await (const chunk of addAbortSignal(stop.signal, openSource())) {
    received += chunk.length;
    link.push(chunk).forEach(take);
  }
} catch (error) {
  if (!stop.signal.aborted) throw error;
} finally {
  // A link that drops is reported on too.
  link.end().forEach(take);
  for (const { version, counts, heights } of reports) {
    const [rows, [{ height }]] = [counts.end(), heights.end()];
    if (rows.length > 0) console.log(version.Frame.name);
    for (const { id, count } of rows) console.log(`  ${Id.format(id)} ${count}`);
    if (height.count > 0) console.log(`  Height from ${height.min} to ${height.max} m`);
  }
  console.log(`Junk: ${junk} of ${received} bytes`);
}
