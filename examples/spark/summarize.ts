// One task of job.py. It reads ranges of a file as lines of JSON, and prints summary rows likewise.

import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { prepareQuery } from "enumwire";
import { ByteReader } from "../recipes/byte-reader.js";
import { Event, readHeader, requireOnlyEvents } from "../recipes/dbn.js";

const events = prepareQuery(Event).where({ kind: "Order" });
for await (const line of createInterface({ input: process.stdin })) {
  const { path, start, end }: { path: string; start: number; end: number } = JSON.parse(line);
  const file = createReadStream(path);
  requireOnlyEvents(await readHeader(new ByteReader(file)));
  file.destroy();
  const volume = events.summarize({ by: ["action", "side"], of: "size" });
  for await (const chunk of createReadStream(path, { start, end: end - 1 })) volume.push(chunk);
  for (const row of volume.end()) console.log(JSON.stringify(row));
}
