// What the sweep varies. A series is one job, with one thing about its input that grows.

import type { Contest, Job, Library } from "../job.js";
import { JOBS } from "../jobs/index.js";
import { checkedCounts } from "../jobs/links.js";
import { bytesByEtherType } from "../jobs/logs.js";
import { orderObjects, sharesByStock, withoutOrders } from "../jobs/messages.js";
import { totalsByText } from "../jobs/questions.js";
import { video, volume } from "../jobs/streams.js";
import { denseCounts, pairCounts, sparseCounts, totalsByNumber } from "./groups.js";
import { listOfNames, listOfNumbers } from "./lists.js";
import { countsOfRecords, someRecords, totalsOfRecords } from "./strides.js";

export interface Series {
  readonly label: string;
  /** What grows, and between which numbers. */
  readonly unit: string;
  readonly range: readonly [from: number, to: number];
  /** How many values the input has at a point. */
  lengthAt(point: number): number;
  prepare(library: Library, point: number): Contest;
}

function sizes({ label, prepare }: Job, most = 10_000_000): Series {
  return { label, unit: "values", range: [100, most], lengthAt: (length) => length, prepare };
}

/** Gives the series along one axis, which all have inputs of `length` values. */
function axis(unit: string, length: number, [first, last]: Series["range"]) {
  return (
    label: string,
    at: (point: number) => Job["prepare"],
    from = first,
    to = last,
  ): Series => ({
    label,
    unit,
    range: [from, to],
    lengthAt: () => length,
    prepare: (library, point) => at(point)(library, length),
  });
}

const chunks = axis("bytes a chunk", 100_000, [100, 2 ** 20]);
const strides = axis("bytes a record", 100_000, [2, 512]);
const groups = axis("groups", 1_000_000, [1, 100_000]);
const lists = axis("items in the list", 1_000_000, [1, 100_000]);

/** The first four are many calls of one size, and the others have only another chunk. */
const UNSIZED = ["pages", "tiles", "read", "write", "chunks", "radio"];

export const SERIES: Readonly<Record<string, Series>> = {
  ...Object.fromEntries(
    Object.entries(JOBS)
      .filter(([name]) => !UNSIZED.includes(name))
      .map(([name, job]) => [`size-${name}`, sizes(job)]),
  ),
  // More would not fit one array in Node 20.
  "size-capture": sizes(JOBS.capture, 3_000_000),
  // Their input is made of an object for each value.
  "size-send": sizes(JOBS.send, 1_000_000),
  "size-ubx": sizes(JOBS.ubx, 1_000_000),
  "chunk-volume": chunks(JOBS.packets.label, volume),
  "chunk-closed": chunks("Market feed, with a closed enum", (bytes) => volume(bytes, true)),
  "chunk-video": chunks(JOBS.video.label, video),
  "chunk-shares": chunks(JOBS.shares.label, sharesByStock),
  "chunk-filter": chunks(JOBS.filter.label, withoutOrders),
  "chunk-objects": chunks(JOBS.objects.label, orderObjects),
  "chunk-link": chunks(JOBS.link.label, checkedCounts),
  "stride-counts": strides("Records: count by a byte", countsOfRecords),
  "stride-totals": strides("Records: totals by a byte", totalsOfRecords, 5),
  "stride-filter": strides("Records: keep an eighth", someRecords),
  "stride-messages": strides(
    JOBS.capture.label,
    (size) => bytesByEtherType([size - 17, size - 15]),
    32,
    2048,
  ),
  "groups-dense": groups("Count noise of codes near 100,000", denseCounts),
  "groups-sparse": groups("Count noise of sparse codes", sparseCounts),
  "groups-totals": groups("Totals of floats, by noise", totalsByNumber),
  "groups-pairs": groups("Count noise of pairs of bytes", pairCounts, 1, 65_536),
  "groups-text": groups(JOBS.text.label, totalsByText),
  "list-numbers": lists("Find a list of ids", listOfNumbers),
  "list-names": lists("Find a list of names", listOfNames, 1, 4000),
};
