// npm start -- [file.las]: counts the points of a LiDAR survey by class.

import { open } from "node:fs/promises";
import { resolve } from "node:path";
import { engineInfo } from "enumwire";
import { countClasses, HEADER_BYTES, readHeader } from "./las.js";
import { syntheticSurvey } from "./synthetic.js";

const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** @param {string} path */
async function openFile(path) {
  // npm runs this in the project's folder, and tells in INIT_CWD where the user was.
  const file = await open(resolve(process.env.INIT_CWD ?? "", path));
  process.once("exit", () => file.close());
  const { buffer, bytesRead } = await file.read(new Uint8Array(HEADER_BYTES), 0, HEADER_BYTES, 0);
  const header = readHeader(buffer.subarray(0, bytesRead), (await file.stat()).size);
  return { header, chunks: file.createReadStream({ start: header.start, highWaterMark: 2 ** 20 }) };
}

function openSynthetic() {
  const bytes = syntheticSurvey(3_000_000);
  const header = readHeader(bytes, bytes.length);
  return { header, chunks: [bytes.subarray(header.start)] };
}

/** @param {string | undefined} path */
async function report(path) {
  const { header, chunks } = path === undefined ? openSynthetic() : await openFile(path);
  console.log(`${path ?? "A synthetic survey, made in memory"}: ${header.title}\n`);

  const started = performance.now();
  const { counts, decodeMs } = await countClasses(header, chunks, ({ start }) => {
    if (!process.stderr.isTTY || performance.now() - started < 500) return;
    process.stderr.write(
      `${CLEAR_LINE}Reading: ${Math.floor((100 * start) / header.layout.count)}%`,
    );
  }).finally(() => process.stderr.isTTY && process.stderr.write(CLEAR_LINE));

  const most = Math.max(...counts.map(([, count]) => count));
  for (const [variant, count] of counts) {
    const bar = "█".repeat(Math.round((BAR_WIDTH * count) / most)) || "▏";
    console.log(
      `${header.classes.format(variant).padEnd(18)} ${String(count).padStart(10)} ${bar}`,
    );
  }
  console.log(
    `\nEngine: ${engineInfo().engine}. Decoded and counted in ${decodeMs.toFixed(1)} ms.`,
  );
}

const [path, ...extra] = process.argv.slice(2);
try {
  if (extra.length > 0) throw new Error("give one file at a time");
  await report(path);
} catch (error) {
  const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
  const plain = { ENOENT: "no such file", EISDIR: "a folder, not a LAS file" }[code ?? ""];
  console.error(`${path}: ${plain ?? message}`);
  process.exitCode = 1;
}
