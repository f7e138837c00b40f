// Splits a large file at record boundaries among worker threads, and merges their counts.

import { once } from "node:events";
import { createReadStream } from "node:fs";
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { createDecoder, openEnum, type VariantOf } from "enumwire";

type Counts = Map<VariantOf<typeof Kind>, number>;

interface Part {
  readonly path: string;
  readonly start: number;
  /** Its last byte. */
  readonly end: number;
}

const Kind = openEnum({ Trade: 1, Quote: 2 });
const layout = { stride: 12, fieldOffset: 8 };
const WORKERS = 3;

function merge(totals: Counts, counts: Counts): Counts {
  for (const [kind, count] of counts) totals.set(kind, (totals.get(kind) ?? 0) + count);
  return totals;
}

async function countPart({ path, start, end }: Part): Promise<Counts> {
  const decoder = createDecoder(Kind, layout);
  const totals: Counts = new Map();
  for await (const chunk of createReadStream(path, { start, end, highWaterMark: 2 ** 20 })) {
    merge(totals, decoder.push(chunk).counts());
  }
  decoder.end();
  return totals;
}

/** Runs this file in a thread. Node 20 needs tsx for TypeScript, and each thread needs its own. */
function startWorker(part: Part): Worker {
  const [tsx, file] = [import.meta.resolve("tsx/esm/api"), import.meta.url];
  const code = `import("${tsx}").then(({ tsImport }) => tsImport("${file}", "${file}"))`;
  return new Worker(code, { eval: true, workerData: part });
}

async function countFile(path: string): Promise<Counts> {
  const { size } = await stat(path);
  const share = Math.ceil(size / layout.stride / WORKERS) * layout.stride;
  const replies: Promise<Counts[]>[] = [];
  for (let start = 0; start < size; start += share) {
    replies.push(once(startWorker({ path, start, end: start + share - 1 }), "message"));
  }
  return (await Promise.all(replies)).flat().reduce(merge, new Map());
}

/** Of each ten records, six get a 1, three a 2 and one a 7. */
async function writeSample(path: string): Promise<void> {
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
