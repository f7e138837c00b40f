// Jobs on records and pixels that come in small pieces: packets, pages and tiles.

import type { Enum } from "enumwire";
import { seeded, tableOf, viewOf } from "../data.js";
import { type Answer, type Job, type Library, side } from "../job.js";
import { bigU16, cut, littleU32, loopsOver, pushAll, type Walk } from "./chunks.js";
import { marketEvents } from "./records.js";
import { speckled } from "./samples.js";
import {
  type CountRow,
  countRows,
  LoopTotals,
  mapAnswer,
  namedCounts,
  namesByCode,
  summaryAnswer,
  type TotalsRow,
} from "./totals.js";

function marketFeed(library: Library, length: number, isClosed = false) {
  const { Action: Open, bytes } = marketEvents(library, length);
  const Action: Enum = isClosed ? Open.closed() : Open;
  const Event = library.recordType(
    { value: { type: "u32", fieldOffset: 32 }, code: { type: Action, fieldOffset: 38 } },
    { stride: 56 },
  );
  return { Action, Event, bytes, names: namesByCode(Action) };
}

const VOLUME = { by: "code", of: "value" } as const;

export function volume(chunkBytes: number, isClosed = false): Job["prepare"] {
  return (library, length) => {
    const { Action, Event, bytes, names } = marketFeed(library, length, isClosed);
    const { add, clear, rows } = new LoopTotals(Float64Array, 256, [0, 2 ** 32]);
    const walk: Walk = (chunk, at, end) => {
      for (; at + 56 <= end; at += 56) add(chunk[at + 38], littleU32(chunk, at + 32));
      return at;
    };
    const chunks = cut(bytes, chunkBytes);
    const read = (found: readonly TotalsRow[]): Answer => summaryAnswer(found, Action);
    const loop = { longest: 56, walk, start: clear, finish: () => rows(names), read };
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, loop),
      ours: (engine) =>
        side(
          () => pushAll(library.prepareQuery(Event, { engine }).summarize(VOLUME), chunks),
          read,
        ),
    };
  };
}

function summarizePage(page: Uint8Array, names: readonly string[]): TotalsRow[] {
  const view = viewOf(page);
  const byAction = new Map<number, { count: number; min: number; max: number; sum: number }>();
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
  const rows: TotalsRow[] = [];
  for (const [code, { count, min, max, sum }] of byAction)
    rows.push({ code: names[code], count, value: { count, min, max, sum, mean: sum / count } });
  return rows;
}

const pages: Job["prepare"] = (library, length) => {
  const { Action, Event, bytes, names } = marketFeed(library, length);
  const chunks = cut(bytes, 64 * 56);
  const read = (all: TotalsRow[][]): Answer =>
    all.flatMap((rows) => Array.from(summaryAnswer(rows, Action)));
  return {
    inputs: [bytes],
    ours: (engine) =>
      side(
        () =>
          chunks.map((page) =>
            library
              .queryRecords(Event, page, { engine })
              .where({ value: { min: 2 } })
              .summarize(VOLUME),
          ),
        read,
      ),
    ordinary: side(
      (count) => chunks.slice(0, Math.ceil(count / 64)).map((page) => summarizePage(page, names)),
      read,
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
  const [counts, names] = [new Uint32Array(256), namesByCode(Cover)];
  const countTile = (tile: Uint8Array): Map<unknown, number> => {
    counts.fill(0);
    for (let i = 0; i < tile.length; i++) counts[tile[i]]++;
    return namedCounts(counts, names);
  };
  const read = (maps: ReadonlyMap<unknown, number>[]): Answer =>
    maps.flatMap((map) => Array.from(mapAnswer(map, Cover)));
  return {
    inputs: [pixels],
    ours: (engine) => side(() => all.map((tile) => scan(Cover, tile, { engine }).counts()), read),
    ordinary: side((count) => all.slice(0, Math.ceil(count / 1024)).map(countTile), read),
  };
};

/** An MPEG transport stream. Most packets are of the video. */
export function video(chunkBytes: number): Job["prepare"] {
  return ({ openEnum, prepareQuery, recordType }, length) => {
    const Pid = openEnum({ Programs: 0, Services: 17, Null: 8191 }, { repr: "u16" });
    const Packet = recordType(
      { code: { type: Pid, fieldOffset: 1, bitWidth: 13 } },
      { stride: 188, endian: "big" },
    );
    const bytes = new Uint8Array(188 * length);
    const [view, random, others] = [viewOf(bytes), seeded(), [0, 17, 4096, 257, 257]];
    for (let at = 0; at < bytes.length; at += 188)
      view.setUint16(at + 1, (random(8) << 13) | (others[random(50)] ?? 256));
    const [counts, names] = [new Uint32Array(8192), namesByCode(Pid)];
    const walk: Walk = (chunk, at, end) => {
      for (; at + 188 <= end; at += 188) counts[bigU16(chunk, at + 1) & 8191]++;
      return at;
    };
    const chunks = cut(bytes, chunkBytes);
    const read = (rows: readonly CountRow[]): Answer => summaryAnswer(rows, Pid);
    const [start, finish] = [() => counts.fill(0), () => countRows(counts, names)];
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, { longest: 188, walk, start, finish, read }),
      ours: (engine) =>
        side(
          () => pushAll(prepareQuery(Packet, { engine }).summarize({ by: "code" }), chunks),
          read,
        ),
    };
  };
}

const length = 2 ** 18;

export const STREAMS: Readonly<Record<string, Job>> = {
  packets: {
    label: "Market feed: volume by action",
    data: "260,000 records of 56 bytes, in chunks of 1,400",
    length,
    floor: 0.4,
    prepare: volume(1400),
  },
  chunks: {
    label: "Market feed in larger chunks",
    data: "The same, in chunks of 64 KiB",
    length,
    floor: 0.6,
    prepare: volume(65_536),
  },
  video: {
    label: "Video: packets by stream",
    data: "130,000 packets of 188 bytes, in chunks of 1,316",
    length: 2 ** 17,
    floor: 0.6,
    prepare: video(7 * 188),
  },
  pages: {
    label: "Market pages: a filtered summary of each",
    data: "4,096 calls on 64 records",
    length,
    floor: 0.15,
    prepare: pages,
  },
  tiles: {
    label: "Tiles: area by class in each",
    data: "1,024 calls on 1,024 speckled pixels",
    length: 2 ** 20,
    floor: 0.8,
    prepare: tiles,
  },
};
