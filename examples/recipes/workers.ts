// workers.ts FILE: splits a large file of records among threads, and merges their summaries.
// Put your own record type below. With no path, it writes a sample.

import { createReadStream } from "node:fs";
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { mergeSummaries, openEnum, prepareQuery, recordType, type SummaryOf } from "enumwire";
import { inThread } from "./in-thread.js";

const Kind = openEnum({ Trade: 1, Quote: 2 });
const Event = recordType({ kind: { type: Kind, fieldOffset: 8 } }, { stride: 12 });
const WORKERS = 3;

type Summary = SummaryOf<typeof Event, "kind">;

/** `end` is the last byte. */
async function summarizePart([path, start, end]: [string, number, number]): Promise<Summary> {
  const running = prepareQuery(Event).summarize({ by: "kind" });
  for await (const chunk of createReadStream(path, { start, end })) running.push(chunk);
  return running.end();
}

async function report(path: string): Promise<void> {
  const { size } = await stat(path);
  if (size % Event.stride !== 0) throw new Error(`${path} ends inside a record, at byte ${size}`);
  const share = Math.ceil(size / Event.stride / WORKERS) * Event.stride;
  const replies: Promise<Summary>[] = [];
  for (let start = 0; start < size; start += share) {
    replies.push(inThread(import.meta.url, [path, start, start + share - 1]));
  }
  for (const { kind, count } of mergeSummaries(await Promise.all(replies))) {
    console.log(Kind.format(kind), count);
  }
}

/** Of each ten records, six get a 1, three a 2 and one a 7. */
async function reportOnSample(): Promise<void> {
  const ten = [1, 1, 1, 1, 1, 1, 2, 2, 2, 7].map((kind) => Buffer.alloc(Event.stride, kind));
  const folder = await mkdtemp(join(tmpdir(), "enumwire-"));
  try {
    const path = join(folder, "events.bin");
    await writeFile(path, Buffer.alloc(4_000_000 * Event.stride, Buffer.concat(ten)));
    await report(path);
  } finally {
    await rm(folder, { recursive: true });
  }
}

// A summary is plain rows of strings and numbers, so it crosses threads as it is.
if (!isMainThread) parentPort?.postMessage(await summarizePart(workerData));
else await (process.argv[2] ? report(process.argv[2]) : reportOnSample());
