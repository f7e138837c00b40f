// Reads the points of a survey a chunk at a time, so memory does not depend on the size of the file.

import { createRecordDecoder, type RecordsOf } from "enumwire";
import type { Header } from "./header.js";
import type { PointClass, PointType } from "./points.js";

export type Points = RecordsOf<PointType>;

/** The bytes of a file from `header.start` on, cut anywhere. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ClassSummary {
  readonly variant: PointClass;
  readonly count: number;
  readonly withheld: number;
  /** The least and the greatest z, as they are stored. */
  readonly low: number;
  readonly high: number;
}

/** Returns the milliseconds that went into decoding. */
export async function readPoints(
  { Point, count }: Header,
  chunks: Chunks,
  use: (points: Points) => void,
): Promise<number> {
  const decoder = createRecordDecoder(Point, { count });
  let decodeMs = 0;
  for await (const chunk of chunks) {
    const started = performance.now();
    const points = decoder.push(chunk);
    decodeMs += performance.now() - started;
    use(points);
  }
  decoder.end();
  return decodeMs;
}

/** The points of each class, in the order of their codes. */
export async function summarize(
  header: Header,
  chunks: Chunks,
  onPoints: (points: Points) => void,
): Promise<{ classes: ClassSummary[]; decodeMs: number }> {
  const found = new Map<PointClass, ClassSummary>();
  const decodeMs = await readPoints(header, chunks, (points) => {
    for (const variant of points.classification.counts().keys()) {
      const empty = { variant, count: 0, withheld: 0, low: Infinity, high: -Infinity };
      found.set(variant, withPoints(found.get(variant) ?? empty, points));
    }
    onPoints(points);
  });
  const classes = [...found.values()].sort((a, b) => header.classes.compare(a.variant, b.variant));
  return { classes, decodeMs };
}

function withPoints(summary: ClassSummary, points: Points): ClassSummary {
  let { variant, withheld, low, high } = summary;
  const positions = points.classification.positionsOf(variant);
  for (let i = 0; i < positions.length; i++) {
    const z = points.z[positions[i]];
    low = Math.min(low, z);
    high = Math.max(high, z);
    withheld += points.withheld[positions[i]];
  }
  return { variant, count: summary.count + positions.length, withheld, low, high };
}

/** A stored z as a height, with as many decimals as the file's scale has. */
export function formatHeight({ axes: [, , { scale, offset }] }: Header, z: number): string {
  const decimals = Math.min(Math.max(0, Math.ceil(-Math.log10(scale) - 1e-9) || 0), 9);
  return (z * scale + offset).toFixed(decimals);
}
