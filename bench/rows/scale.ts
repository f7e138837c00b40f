// How time and memory grow with the input and with the enum.

import assert from "node:assert/strict";
import {
  closedEnum,
  createDecoder,
  decode,
  mergeSummaries,
  openEnum,
  prepareQuery,
  query,
  queryRecordStream,
  recordType,
  type SummaryOf,
  scan,
} from "enumwire";
import { draw, scattered, TWELVE, tableOf } from "../data.js";
import { race, type Task } from "../measure.js";
import type { Row } from "../result.js";

export const MI: number = 2 ** 20;
const Twelve = openEnum(tableOf(TWELVE));
const Point = recordType(
  { z: { type: "i32", fieldOffset: 8 }, surface: { type: Twelve, fieldOffset: 15 } },
  { stride: 28 },
);

export const peakMiB = (): number => process.resourceUsage().maxRSS / 1024;

/** `length` is a multiple of 65,536. */
function longInput(length: number, unknownShare = 0): Uint8Array {
  const block = Uint8Array.from(draw(TWELVE, 65_536, { unknownShare }));
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += block.length) bytes.set(block, at);
  return bytes;
}

const memory: Row = ({ isCheck }) => {
  const bytes = longInput(isCheck ? MI : 100 * MI);
  const before = peakMiB();
  const column = decode(Twelve, bytes);
  const figure = peakMiB() - before - column.length / MI;
  assert.equal(column.at(-1), `V${bytes[bytes.length - 1] - 1}`);
  const label = "`decode` of 100 Mi values";
  return isCheck ? [] : [{ label, figure, unit: "MiB beyond input and result", atMost: 32 }];
};

const operationMemory: Row = ({ isCheck }) => {
  const bytes = longInput(isCheck ? MI : 100 * MI, 0.1);
  const column = decode(Twelve, bytes);
  const target = new Uint32Array(column.length).fill(1);
  const before = peakMiB();
  column.mapTo(target, Twelve.toValue);
  const counts = column.counts();
  const marks = column.mask("V1", Twelve.from(100));
  const positions = column.positionsOf("V1");
  const { indices } = column.recode(Twelve, () => "V0");
  const results = marks.byteLength + positions.byteLength + indices.byteLength;
  const figure = peakMiB() - before - results / MI;
  assert.deepEqual([positions.length, target.at(-1)], [counts.get("V1"), bytes.at(-1)]);
  const label = "Five operations on a column of 100 Mi values";
  return isCheck ? [] : [{ label, figure, unit: "MiB beyond their results", atMost: 32 }];
};

const longStream: Row = ({ isCheck }) => {
  const decoder = createDecoder(closedEnum(tableOf(TWELVE)));
  const chunk = longInput(MI);
  const chunks = isCheck ? 3 : 4097;
  for (let i = 1; i < chunks; i++) decoder.push(chunk);
  chunk[MI - 1] = 99;
  const last = chunks * MI - 1;
  assert.throws(() => decoder.push(chunk), { value: 99, position: last, byteOffset: last });
  const label = `A stream with a bad value at ${last}`;
  return isCheck ? [] : [{ label, figure: peakMiB(), unit: "MiB peak RSS", atMost: 250 }];
};

const summaryScale: Row = async ({ isCheck }) => {
  const length = isCheck ? 10 * MI : 400_000_000;
  const bytes = longInput(Math.ceil(length / 65_536) * 65_536, 2 / 3);
  const [small, large] = [length / 10, length].map((count): Task => {
    const pixels = query({ cover: scan(Twelve, bytes, { count }) });
    return () =>
      assert.equal(
        pixels.summarize({ by: "cover" }).reduce((sum, row) => sum + row.count, 0),
        count,
      );
  });
  const before = peakMiB();
  large();
  const figure = peakMiB() - before;
  if (isCheck) return [];
  const label = "A summary of 400 million pixels, two thirds unknown";
  return [
    { label, figure, unit: "MiB beyond its input", atMost: 32 },
    {
      label,
      figure: (await race([small, large])).ratio(large, small),
      unit: "x the time of 40 million",
      atMost: 14,
    },
  ];
};

const queryStream: Row = async ({ isCheck }) => {
  const chunk = longInput(MI);
  const chunks = isCheck ? 7 : 2051;
  // Each chunk is new memory, as that of a file stream is.
  function* source(): Generator<Uint8Array> {
    for (let i = 0; i < chunks; i++) yield chunk.slice();
  }
  let totals: SummaryOf<typeof Point, "surface", "z"> = [];
  for await (const part of queryRecordStream(Point, source())) {
    totals = mergeSummaries([totals, part.summarize({ by: "surface", of: "z" })]);
  }
  assert.equal(
    totals.reduce((sum, row) => sum + row.count, 0),
    (chunks * MI) / 28,
  );
  const label = "A query of a stream of 2 GiB";
  return isCheck ? [] : [{ label, figure: peakMiB(), unit: "MiB peak RSS", atMost: 150 }];
};

const runningSummary: Row = ({ isCheck }) => {
  const packet = longInput(65_536).subarray(0, 1400);
  const packets = isCheck ? 1000 : Math.ceil((2048 * MI) / 1400);
  const running = prepareQuery(Point).summarize({ by: "surface", of: "z" });
  // Each chunk is new memory, as that of a socket is.
  for (let i = 0; i < packets; i++) running.push(packet.slice());
  assert.equal(
    running.end().reduce((sum, row) => sum + row.count, 0),
    packets * 50,
  );
  const label = "A running summary of 2 GiB in chunks of 1,400 bytes";
  return isCheck ? [] : [{ label, figure: peakMiB(), unit: "MiB peak RSS", atMost: 150 }];
};

function definer(count: number): Task {
  const values = scattered(count, 2 ** 32);
  const table = tableOf(values);
  const input = Uint32Array.from(values);
  const define = (): unknown => decode(openEnum(table, { repr: "u32" }), input).indices;
  assert.deepEqual(define(), Uint16Array.from(values.keys()));
  return define;
}

const definition: Row = async ({ isCheck }) => {
  const small = definer(8192);
  if (isCheck) return [];
  const large = definer(65_535);
  // Linear work gives 1 plus the cost of cache misses; quadratic work gives 8.
  const figure = (await race([small, large])).ratio(large, small) / 8;
  const label = "Defining 65,535 sparse variants, with tables";
  return [{ label, figure, unit: "x the time a variant of 8,192", atMost: 2.5 }];
};

export const SCALE_ROWS: Readonly<Record<string, Row>> = {
  memory,
  "memory-operations": operationMemory,
  "long-stream": longStream,
  summary: summaryScale,
  "query-stream": queryStream,
  "running-summary": runningSummary,
  define: definition,
};
