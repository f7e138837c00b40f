// Sums up a survey a chunk at a time, so memory does not depend on the size of the file.

import { prepareQuery, type SummaryOf } from "enumwire";
import type { Header } from "./header.js";
import type { PointType } from "./points.js";

/** A query of the points of a survey, which have yet to be read. */
export type Points = ReturnType<typeof prepareQuery<PointType>>;

export function pointsOf({ Point, count }: Header): Points {
  return prepareQuery(Point, { count });
}

/** The bytes of a file from `header.start` on, cut anywhere. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Heights are as z is stored. The sum of `withheld` is how many points have that flag. */
export type ClassSummary = SummaryOf<PointType, "classification", "z" | "withheld">[number];

export interface Summary {
  /** In the order of their codes. */
  readonly classes: ClassSummary[];
  /** The time that went into the queries. */
  readonly ms: number;
}

/** `onChunk` sees each chunk, and what share of the points came before it. */
export async function summarize(
  { start, end, classes: { compare } }: Header,
  points: Points,
  chunks: Chunks,
  onChunk: (chunk: Uint8Array, share: number) => void,
): Promise<Summary> {
  const running = points.summarize({ by: "classification", of: ["z", "withheld"] });
  let [ms, length] = [0, 0];
  for await (const chunk of chunks) {
    onChunk(chunk, length / (end - start));
    const started = performance.now();
    running.push(chunk);
    ms += performance.now() - started;
    length += chunk.length;
    // What follows the points may be long.
    if (length >= end - start) break;
  }
  return { classes: running.end().sort((a, b) => compare(a.classification, b.classification)), ms };
}

/** How many decimals it takes to write a number, up to nine. */
function decimalsOf(number: number): number {
  return number.toFixed(9).replace(/0*$/, "").split(".")[1]?.length ?? 0;
}

/** A stored z as a height, with as many decimals as the file's scale and offset need. */
export function formatHeight({ axes: [, , { scale, offset }] }: Header, z: number): string {
  return (z * scale + offset).toFixed(Math.max(decimalsOf(scale), decimalsOf(offset)));
}

export function formatHeights(header: Header, { z }: ClassSummary): string {
  return `${formatHeight(header, z.min)} to ${formatHeight(header, z.max)}`;
}
