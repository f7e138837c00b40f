// Splits a large file at record boundaries among worker threads, and merges their counts.

import { once } from "node:events";
import { createReadStream } from "node:fs";
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { createDecoder, openEnum } from "enumwire";

/** @typedef {Map<import("enumwire").VariantOf<typeof Kind>, number>} Counts */

const Kind = openEnum({ Trade: 1, Quote: 2 });
const layout = { stride: 12, fieldOffset: 8 };
const WORKERS = 3;

/** @type {(totals: Counts, counts: Counts) => Counts} */
function merge(totals, counts) {
  for (const [kind, count] of counts) totals.set(kind, (totals.get(kind) ?? 0) + count);
  return totals;
}

/** @param {{ path: string, start: number, end: number }} part `end` is its last byte. */
async function countPart({ path, start, end }) {
  const decoder = createDecoder(Kind, layout);
  const totals = new Map();
  for await (const chunk of createReadStream(path, { start, end, highWaterMark: 2 ** 20 })) {
    merge(totals, decoder.push(chunk).counts());
  }
  decoder.end();
  return totals;
}

/** @type {(path: string) => Promise<Counts>} */
async function countFile(path) {
  const { size } = await stat(path);
  const share = Math.ceil(size / layout.stride / WORKERS) * layout.stride;
  const replies = [];
  for (let start = 0; start < size; start += share) {
    const part = { path, start, end: start + share - 1 };
    replies.push(once(new Worker(new URL(import.meta.url), { workerData: part }), "message"));
  }
  return (await Promise.all(replies)).flat().reduce(merge, new Map());
}

/** @param {string} path Of each ten records, six get a 1, three a 2 and one a 7. */
async function writeSample(path) {
  const bytes = new Uint8Array(4_000_000 * layout.stride);
  const kinds = [1, 1, 1, 1, 1, 1, 2, 2, 2, 7];
  for (let i = 0; i < 4_000_000; i++) bytes[i * layout.stride + layout.fieldOffset] = kinds[i % 10];
  await writeFile(path, bytes);
}

if (isMainThread) {
  const folder = await mkdtemp(join(tmpdir(), "enumwire-"));
  try {
    const path = join(folder, "events.bin");
    await writeSample(path);
    for (const [kind, count] of await countFile(path)) console.log(Kind.format(kind), count);
  } finally {
    await rm(folder, { recursive: true });
  }
} else {
  // Variants are strings and integers, so they cross threads as they are.
  parentPort?.postMessage(await countPart(workerData));
}
