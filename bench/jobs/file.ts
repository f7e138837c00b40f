// The job on a file, which only Node can run.

import { createReadStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SummaryOf } from "enumwire";
import { type Engine, type Job, side } from "../job.js";
import { marketEvents } from "./records.js";
import { countsAnswer, rowsAnswer } from "./totals.js";

const volume: Job["prepare"] = (library, length) => {
  const { Action, Event, bytes } = marketEvents(library, length);
  const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const path = join(folder, "events.bin");
  writeFileSync(path, bytes);
  const chunksOf = (count: number): AsyncIterable<Buffer> =>
    createReadStream(path, { end: 56 * count - 1, highWaterMark: 2 ** 20 });

  const sums = new Float64Array(256);
  /** Adds the whole records, and returns the bytes that are left. */
  const add = (part: Buffer): Buffer => {
    const view = new DataView(part.buffer, part.byteOffset, part.length);
    const end = part.length - (part.length % 56);
    for (let at = 0; at < end; at += 56)
      sums[view.getUint8(at + 38)] += view.getUint32(at + 32, true);
    return part.subarray(end);
  };
  const joining = async (count: number): Promise<Float64Array> => {
    sums.fill(0);
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of chunksOf(count)) rest = add(Buffer.concat([rest, chunk]));
    return sums;
  };
  const inPlace = async (count: number): Promise<Float64Array> => {
    sums.fill(0);
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of chunksOf(count)) {
      add(Buffer.concat([rest, chunk], 56));
      rest = add(chunk.subarray(56 - rest.length));
    }
    return sums;
  };
  const ours = async (engine: Engine): Promise<SummaryOf<typeof Event, "action", "size">> => {
    let rows: SummaryOf<typeof Event, "action", "size"> = [];
    for await (const part of library.queryRecordStream(Event, chunksOf(length), { engine })) {
      rows = library.mergeSummaries([rows, part.summarize({ by: "action", of: "size" })]);
    }
    return rows;
  };
  return {
    inputs: [bytes],
    ours: (engine) =>
      side(
        () => ours(engine),
        (rows) => rowsAnswer(rows.map(({ action, size }) => [Action.toValue(action), size.sum])),
      ),
    ordinary: side(joining, countsAnswer),
    tuned: [side(inPlace, countsAnswer)],
  };
};

export const FILE: Readonly<Record<string, Job>> = {
  file: {
    label: "Market file: volume by action",
    data: "1 M records of 56 bytes, read in chunks of 1 MiB",
    length: 2 ** 20,
    floor: 0.7,
    prepare: volume,
  },
};
