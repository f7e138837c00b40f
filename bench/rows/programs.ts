// What a whole program meets: streams, and many enums at once.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { type Column, createDecoder, createDecodeStream, decode, openEnum } from "enumwire";
import type { Library } from "../contest.js";
import { draw, sequence, TWELVE, tableOf } from "../data.js";
import { median, race, type Side, time, warmUp } from "../measure.js";
import type { Row } from "../result.js";
import { DECODING } from "../shapes/decoding.js";

type Use = (column: Column) => void;

const streams: Row = async ({ isCheck }) => {
  const E = openEnum(tableOf(TWELVE));
  const bytes = Uint8Array.from(draw(TWELVE, isCheck ? 2 ** 17 : 2 ** 24));
  const chunks = sequence(bytes.length >> 16, 0).map((i) => bytes.subarray(i << 16, (i + 1) << 16));
  const whole = (): Column => decode(E, bytes);
  const pushed = (use: Use = () => {}): void => {
    const decoder = createDecoder(E);
    for (const chunk of chunks) use(decoder.push(chunk));
    decoder.end();
  };
  const piped = async (use: Use = () => {}): Promise<void> => {
    const source = new ReadableStream<Uint8Array>({
      start(controller) {
        for (const chunk of chunks) controller.enqueue(chunk);
        controller.close();
      },
    });
    for await (const column of source.pipeThrough(createDecodeStream(E))) use(column);
  };
  for (const stream of [pushed, piped]) {
    const joined = new Uint8Array(bytes.length);
    await stream((column) => joined.set(column.indices, column.start));
    assert.deepEqual(joined, whole().indices);
  }
  if (isCheck) return [];

  const figure = 100 * race([whole, pushed]).ratio(whole, pushed);
  const shares: number[] = [];
  for (let round = 0; round < 61; round++) {
    const start = performance.now();
    await piped();
    const elapsed = performance.now() - start;
    shares.push((100 * time(whole)) / elapsed);
  }
  const unit = "% of one `decode`";
  return [
    { label: "`createDecoder`, 64 KiB chunks", figure, unit, atLeast: 70 },
    { label: "`createDecodeStream`, 64 KiB chunks", figure: median(shares), unit, atLeast: 70 },
  ];
};

/** A copy of enumwire that V8 optimizes apart from all others. */
function freshLibrary(): Library {
  const require = createRequire(import.meta.url);
  const path = require.resolve("enumwire/package.json").replace(/package\.json$/, "dist/index.cjs");
  delete require.cache[path];
  return require(path);
}

/** Milliseconds for one call, once a first has brought its input back into cache. */
function timeFromCache(run: Side): number {
  run();
  return time(run, 4);
}

/** Each shape's speed among all the others, against its speed in a copy that sees no other. */
const manyShapes: Row = ({ isCheck }) => {
  const length = isCheck ? 1000 : 2 ** 20;
  const shapes = Object.values(DECODING);
  const shared = freshLibrary();
  const mixed = shapes.map(({ prepare }) => prepare(shared, length).ours);
  const takeTurns = (): void => {
    for (const ours of mixed) ours();
  };
  time(takeTurns, 50);
  if (isCheck) return [];
  const shares = shapes.map(({ prepare }, i) => {
    const alone = prepare(freshLibrary(), length).ours;
    warmUp(alone);
    const ratios = sequence(15).map(() => {
      takeTurns();
      return timeFromCache(alone) / timeFromCache(mixed[i]);
    });
    return 100 * median(ratios);
  });
  const figure = Math.min(...shares);
  const label = `Shapes taking turns, the worst: ${shapes[shares.indexOf(figure)].label}`;
  return [{ label, figure, unit: "% of its speed alone", atLeast: 80 }];
};

export const PROGRAM_ROWS: Readonly<Record<string, Row>> = { streams, turns: manyShapes };
