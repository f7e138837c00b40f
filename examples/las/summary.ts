// Sums up a survey a chunk at a time, so memory does not depend on the size of the file.

import { mergeSummaries, queryRecordStream, type queryRecords, type SummaryOf } from "enumwire";
import type { Header } from "./header.js";
import type { PointType } from "./points.js";

/** A query of the points of one chunk. */
export type Points = ReturnType<typeof queryRecords<PointType>>;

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

/** `choose` sees each chunk, and gives the points to sum up. */
export async function summarize(
  { Point, count, classes: { compare } }: Header,
  chunks: Chunks,
  choose: (points: Points) => Points,
): Promise<Summary> {
  let classes: ClassSummary[] = [];
  let ms = 0;
  for await (const part of queryRecordStream(Point, chunks, { count })) {
    const points = choose(part);
    const started = performance.now();
    classes = mergeSummaries([
      classes,
      points.summarize({ by: "classification", of: ["z", "withheld"] }),
    ]);
    ms += performance.now() - started;
  }
  return { classes: classes.sort((a, b) => compare(a.classification, b.classification)), ms };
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
