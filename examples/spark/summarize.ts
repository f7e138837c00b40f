// One task of job.py. It reads ranges of a file as lines of JSON, and prints summary rows likewise.

import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { mergeSummaries, queryRecordStream, type SummaryOf } from "enumwire";
import { Event, readHeader, requireOnlyEvents } from "../recipes/dbn.js";

let rows: SummaryOf<typeof Event, "action" | "side", "size"> = [];
for await (const line of createInterface({ input: process.stdin })) {
  const { path, start, end }: { path: string; start: number; end: number } = JSON.parse(line);
  requireOnlyEvents(await readHeader(createReadStream(path)));
  const chunks = createReadStream(path, { start, end: end - 1, highWaterMark: 2 ** 20 });
  for await (const part of queryRecordStream(Event, chunks)) {
    const events = part.where({ kind: "Order" });
    rows = mergeSummaries([rows, events.summarize({ by: ["action", "side"], of: "size" })]);
  }
}
for (const row of rows) console.log(JSON.stringify(row));
