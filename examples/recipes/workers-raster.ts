// workers-raster.ts FILE: counts a raster of bytes in several threads, which share its memory.
// With no path, it makes a sample.

import { readFileSync } from "node:fs";
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { mergeSummaries, openEnum, query, scan } from "enumwire";
import { inThread } from "./in-thread.js";

const Cover = openEnum({ Crops: 1, Forest: 2, Water: 9 });
const WORKERS = 2;

function summarize(pixels: Uint8Array) {
  return query({ cover: scan(Cover, pixels) }).summarize({ by: "cover" });
}

async function report(bytes: Uint8Array): Promise<void> {
  // Have your raster's reader fill such an array, and this copy is not needed.
  const pixels = new Uint8Array(new SharedArrayBuffer(bytes.length));
  pixels.set(bytes);
  const share = Math.ceil(pixels.length / WORKERS);
  const replies = Array.from({ length: WORKERS }, (_, i) => {
    const part = pixels.subarray(i * share, (i + 1) * share);
    return inThread<ReturnType<typeof summarize>>(import.meta.url, part);
  });
  for (const { cover, count } of mergeSummaries(await Promise.all(replies))) {
    console.log(Cover.format(cover), count);
  }
}

const [path] = process.argv.slice(2);
if (!isMainThread) parentPort?.postMessage(summarize(workerData));
else if (path) await report(readFileSync(path));
else await report(new Uint8Array(9_000_000).fill(2).fill(1, 0, 2_000_000).fill(255, 8_000_000));
