// npm start -- [file.las]: sums up the points of a LiDAR survey by class.

import { open } from "node:fs/promises";
import { resolve } from "node:path";
import { engineInfo } from "enumwire";
import { type Header, MAX_HEADER_BYTES, readHeader } from "./header.js";
import { type Chunks, type ClassSummary, formatHeights, pointsOf, summarize } from "./summary.js";
import { syntheticSurvey } from "./synthetic.js";

const CHUNK_BYTES = 2 ** 20;
const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

interface Survey {
  readonly header: Header;
  readonly chunks: Chunks;
}

async function openFile(path: string): Promise<Survey> {
  // npm runs this in the project's folder, and tells in INIT_CWD where the user was.
  const file = await open(resolve(process.env.INIT_CWD ?? "", path));
  process.once("exit", () => file.close());
  const { buffer, bytesRead } = await file.read(new Uint8Array(MAX_HEADER_BYTES), { position: 0 });
  const header = readHeader(buffer.subarray(0, bytesRead), (await file.stat()).size);
  return {
    header,
    chunks: file.createReadStream({ start: header.start, highWaterMark: CHUNK_BYTES }),
  };
}

function openSynthetic(): Survey {
  const bytes = syntheticSurvey(3_000_000);
  const header = readHeader(bytes, bytes.length);
  const chunks: Uint8Array[] = [];
  for (let at = header.start; at < header.end; at += CHUNK_BYTES) {
    chunks.push(bytes.subarray(at, at + CHUNK_BYTES));
  }
  return { header, chunks };
}

function row(name: string, number: string | number, rest: string): string {
  return `${name.padEnd(18)} ${String(number).padStart(10)} ${rest}`;
}

function printClasses(header: Header, classes: readonly ClassSummary[]): void {
  const { format } = header.classes;
  const most = Math.max(...classes.map(({ count }) => count));
  for (const { classification, count } of classes) {
    const bar = "█".repeat(Math.round((BAR_WIDTH * count) / most)) || "▏";
    console.log(row(format(classification), count, bar));
  }
  console.log(`\n${row("", "Withheld", "  Heights")}`);
  for (const summary of classes) {
    const withheld = header.hasFlags ? summary.withheld.sum : 0;
    console.log(
      row(format(summary.classification), withheld, `  ${formatHeights(header, summary)}`),
    );
  }
}

async function report(path: string | undefined): Promise<void> {
  const { header, chunks } = path === undefined ? openSynthetic() : await openFile(path);
  console.log(`${path ?? "A synthetic survey, made in memory"}: ${header.title}`);
  console.log(header.warning ? `Warning: ${header.warning}.\n` : "");

  const started = performance.now();
  const { classes, ms } = await summarize(header, pointsOf(header), chunks, (_, share) => {
    if (process.stderr.isTTY && performance.now() - started > 500) {
      process.stderr.write(`${CLEAR_LINE}Reading: ${Math.floor(100 * share)}%`);
    }
  }).finally(() => process.stderr.isTTY && process.stderr.write(CLEAR_LINE));

  if (classes.length > 0) printClasses(header, classes);
  console.log(`\nEngine: ${engineInfo().engine}. Decoded in ${ms.toFixed(1)} ms.`);
}

// A reader such as `head` may close the pipe before the report ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const [path, ...extra] = process.argv.slice(2);
try {
  if (extra.length > 0) throw new Error("give one file at a time");
  await report(path);
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  const plain = { ENOENT: "no such file", EISDIR: "a folder, not a LAS file" }[code ?? ""];
  console.error(`${path}: ${plain ?? message}`);
  process.exitCode = 1;
}
