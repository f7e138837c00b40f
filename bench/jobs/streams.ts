// Jobs on input that comes in small pieces: packets, pages and tiles.

import type { Enum } from "enumwire";
import { seeded, sequence, tableOf } from "../data.js";
import { type Answer, type Contest, type Job, type Library, side } from "../job.js";
import { marketEvents } from "./records.js";
import { noise, speckled } from "./samples.js";
import { countsAnswer, LoopTotals, mapAnswer, rowsAnswer, summaryAnswer } from "./totals.js";

/** Node's streams give Buffers. */
function cut(bytes: Uint8Array, size: number): Uint8Array[] {
  return sequence(Math.ceil(bytes.length / size), 0).map((i) =>
    Buffer.from(bytes.buffer, i * size, Math.min(size, bytes.length - i * size)),
  );
}

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** Takes the whole records from `at` to `end`, and returns where it stopped. */
type Walk = (bytes: Uint8Array, at: number, end: number) => number;

interface Loop {
  readonly stride: number;
  readonly walk: Walk;
  clear(): void;
  answer(): Answer;
}

/** The ordinary loop joins each chunk to what the last one left. The tuned one copies only the shared record. */
function loopsOver(chunks: readonly Uint8Array[], loop: Loop): Pick<Contest, "ordinary" | "tuned"> {
  const { stride, walk, clear, answer } = loop;
  const chunksFor = (records: number): number => Math.ceil((records * stride) / chunks[0].length);
  const joining = (records: number): void => {
    clear();
    let rest: Uint8Array = Buffer.alloc(0);
    for (let i = 0, end = chunksFor(records); i < end; i++) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunks[i]]) : chunks[i];
      rest = bytes.subarray(walk(bytes, 0, bytes.length));
    }
  };
  const shared = Buffer.alloc(stride);
  const carrying = (records: number): void => {
    clear();
    for (let i = 0, held = 0, end = chunksFor(records); i < end; i++) {
      const chunk = chunks[i];
      let at = 0;
      if (held > 0) {
        while (held < stride) shared[held++] = chunk[at++];
        walk(shared, 0, stride);
      }
      at = walk(chunk, at, chunk.length);
      for (held = 0; at < chunk.length; ) shared[held++] = chunk[at++];
    }
  };
  return { ordinary: side(joining, answer), tuned: [side(carrying, answer)] };
}

function pushAll<Rows>(
  running: { push(chunk: Uint8Array): void; end(): Rows },
  chunks: readonly Uint8Array[],
): Rows {
  for (const chunk of chunks) running.push(chunk);
  return running.end();
}

function marketFeed(library: Library, length: number, chunkBytes: number, isClosed = false) {
  const { Action: Open, bytes } = marketEvents(library, length);
  const Action: Enum = isClosed ? Open.closed() : Open;
  const Event = library.recordType(
    { value: { type: "u32", fieldOffset: 32 }, code: { type: Action, fieldOffset: 38 } },
    { stride: 56 },
  );
  const { counts, sums, mins, maxes, clear, answer } = new LoopTotals(Float64Array, 256, [
    0,
    2 ** 32,
  ]);
  const walk: Walk = (chunk, at, end) => {
    for (; at + 56 <= end; at += 56) {
      const action = chunk[at + 38];
      const size =
        (chunk[at + 32] |
          (chunk[at + 33] << 8) |
          (chunk[at + 34] << 16) |
          (chunk[at + 35] << 24)) >>>
        0;
      counts[action]++;
      sums[action] += size;
      if (size < mins[action]) mins[action] = size;
      if (size > maxes[action]) maxes[action] = size;
    }
    return at;
  };
  const chunks = cut(bytes, chunkBytes);
  const loops = loopsOver(chunks, { stride: 56, walk, clear, answer });
  return { Action, Event, chunks, contest: { inputs: [bytes], ...loops } };
}

const VOLUME = { by: "code", of: "value" } as const;

function pushed(chunkBytes: number, isClosed = false): Job["prepare"] {
  return (library, length) => {
    const { Action, Event, chunks, contest } = marketFeed(library, length, chunkBytes, isClosed);
    return {
      ...contest,
      ours: (engine) =>
        side(
          () => pushAll(library.prepareQuery(Event, { engine }).summarize(VOLUME), chunks),
          (rows) => summaryAnswer(Action, rows),
        ),
    };
  };
}

const merged: Job["prepare"] = (library, length) => {
  const { Action, Event, chunks, contest } = marketFeed(library, length, 65_536);
  const merge = async (engine: "auto" | "js") => {
    let volume: ReturnType<typeof summarize> = [];
    for await (const part of library.queryRecordStream(Event, chunks, { engine })) {
      volume = library.mergeSummaries([volume, summarize(part)]);
    }
    return volume;
  };
  const summarize = (part: ReturnType<typeof library.queryRecords<typeof Event>>) =>
    part.summarize(VOLUME);
  return {
    ...contest,
    ours: (engine) =>
      side(
        () => merge(engine),
        (rows) => summaryAnswer(Action, rows),
      ),
  };
};

interface PageTotals {
  count: number;
  min: number;
  max: number;
  sum: number;
}

function summarizePage(page: Uint8Array): Map<number, PageTotals> {
  const view = viewOf(page);
  const byAction = new Map<number, PageTotals>();
  for (let at = 0; at < page.length; at += 56) {
    const size = view.getUint32(at + 32, true);
    if (size < 2) continue;
    const totals = byAction.get(page[at + 38]);
    if (totals) {
      totals.count++;
      totals.sum += size;
      if (size < totals.min) totals.min = size;
      if (size > totals.max) totals.max = size;
    } else {
      byAction.set(page[at + 38], { count: 1, min: size, max: size, sum: size });
    }
  }
  return byAction;
}

const pages: Job["prepare"] = (library, length) => {
  const { Action, Event, chunks, contest } = marketFeed(library, length, 64 * 56);
  const pageAnswer = (page: Map<number, PageTotals>): number[] =>
    Array.from(
      rowsAnswer(Array.from(page, ([code, it]) => [code, it.count, it.min, it.max, it.sum])),
    );
  return {
    inputs: contest.inputs,
    ours: (engine) =>
      side(
        () =>
          chunks.map((page) =>
            library
              .queryRecords(Event, page, { engine })
              .where({ value: { min: 2 } })
              .summarize(VOLUME),
          ),
        (all) => all.flatMap((rows) => Array.from(summaryAnswer(Action, rows))),
      ),
    ordinary: side(
      (count) => chunks.slice(0, Math.ceil(count / 64)).map(summarizePage),
      (all) => all.flatMap(pageAnswer),
    ),
  };
};

const tiles: Job["prepare"] = ({ openEnum, scan }, length) => {
  const pixels = speckled(length);
  // A fifth of the pixels have no name.
  const Cover = openEnum(
    tableOf([...new Set(pixels)].filter((code) => code !== 52).sort((a, b) => a - b)),
  );
  const all = cut(pixels, 1024);
  const counts = new Uint32Array(256);
  const countTile = (tile: Uint8Array): Map<number, number> => {
    counts.fill(0);
    for (let i = 0; i < tile.length; i++) counts[tile[i]]++;
    const areas = new Map<number, number>();
    for (let code = 0; code < 256; code++) if (counts[code] > 0) areas.set(code, counts[code]);
    return areas;
  };
  return {
    inputs: [pixels],
    ours: (engine) =>
      side(
        () => all.map((tile) => scan(Cover, tile, { engine }).counts()),
        (maps) => maps.flatMap((map) => Array.from(mapAnswer(Cover, map))),
      ),
    ordinary: side(
      (count) => all.slice(0, Math.ceil(count / 1024)).map(countTile),
      (maps) => maps.flatMap((map) => [...map].flat()),
    ),
  };
};

/** An MPEG transport stream, seven packets to a datagram. Most packets are of the video. */
const video: Job["prepare"] = ({ openEnum, prepareQuery, recordType }, length) => {
  const Pid = openEnum({ Programs: 0, Services: 17, Null: 8191 }, { repr: "u16" });
  const Packet = recordType(
    { pid: { type: Pid, fieldOffset: 1, bitWidth: 13 } },
    { stride: 188, endian: "big" },
  );
  const bytes = noise(188 * length);
  const view = viewOf(bytes);
  const random = seeded();
  for (let at = 0; at < bytes.length; at += 188) {
    view.setUint16(at + 1, (random(8) << 13) | ([0, 17, 4096, 257, 257][random(50)] ?? 256));
  }
  const counts = new Uint32Array(8192);
  const walk: Walk = (chunk, at, end) => {
    for (; at + 188 <= end; at += 188) counts[((chunk[at + 1] & 31) << 8) | chunk[at + 2]]++;
    return at;
  };
  const chunks = cut(bytes, 7 * 188);
  return {
    inputs: [bytes],
    ...loopsOver(chunks, {
      stride: 188,
      walk,
      clear: () => counts.fill(0),
      answer: () => countsAnswer(counts),
    }),
    ours: (engine) =>
      side(
        () => pushAll(prepareQuery(Packet, { engine }).summarize({ by: "pid" }), chunks),
        (rows) => rowsAnswer(rows.map(({ pid, count }) => [Pid.toValue(pid), count])),
      ),
  };
};

const EVENTS = 2 ** 18;

export const STREAMS: Readonly<Record<string, Job>> = {
  packets: {
    label: "Market feed, chunks of 1,400 bytes",
    length: EVENTS,
    floor: 0.4,
    prepare: pushed(1400),
  },
  closed: {
    label: "The same with a closed enum",
    length: EVENTS,
    floor: 0,
    prepare: pushed(1400, true),
  },
  chunks: {
    label: "Market feed, chunks of 64 KiB",
    length: EVENTS,
    floor: 0.6,
    prepare: pushed(65_536),
  },
  merged: { label: "The same by `mergeSummaries`", length: EVENTS, floor: 0.25, prepare: merged },
  pages: {
    label: "A filtered summary of each 64 records",
    length: EVENTS,
    floor: 0.25,
    prepare: pages,
  },
  tiles: {
    label: "Area by class in each 1,024 pixels",
    length: 2 ** 20,
    floor: 0.8,
    prepare: tiles,
  },
  video: {
    label: "Video: packets by stream, chunks of 1,316",
    length: 2 ** 17,
    floor: 0.6,
    prepare: video,
  },
};
