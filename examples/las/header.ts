// The header of a LAS file (ASPRS LAS 1.0 to 1.5).

import { type Classes, type PointType, pointType } from "./points.js";

/** The least size of the header, by minor version. LAS 1.3 added a field that is not needed here. */
const HEADER_SIZES = [227, 227, 227, 227, 375, 393];

export const MAX_HEADER_BYTES: number = Math.max(...HEADER_SIZES);

/** The shortest record of each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** A coordinate is its stored integer times `scale`, plus `offset`. */
export interface Axis {
  readonly scale: number;
  readonly offset: number;
  readonly min: number;
  readonly max: number;
}

export interface Header {
  readonly title: string;
  /** What is wrong with a header that can still be read. */
  readonly warning: string | undefined;
  readonly Point: PointType;
  readonly classes: Classes;
  /** Whether points can be marked as withheld, as they can from LAS 1.1 on. */
  readonly hasFlags: boolean;
  readonly count: number;
  /** The bytes of the points. */
  readonly start: number;
  readonly end: number;
  readonly axes: readonly [x: Axis, y: Axis, z: Axis];
}

/** `bytes` are the first MAX_HEADER_BYTES of the file, or all of a shorter one. */
export function readHeader(bytes: Uint8Array, fileSize: number): Header {
  const { minor, format } = readKind(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = view.getUint32(96, true);
  const stride = view.getUint16(105, true);
  const { count, warning } = readCount(view, minor);
  if (start < HEADER_SIZES[minor] || stride < RECORD_BYTES[format]) {
    throw new Error(`damaged header: records of ${stride} bytes, from byte ${start}`);
  }
  const end = start + count * stride;
  if (end > fileSize) {
    const also = warning ? `; ${warning}` : "";
    throw new Error(`truncated: ${count} points need ${end} bytes, but it has ${fileSize}${also}`);
  }
  const hasFlags = minor > 0;
  const Point = pointType(format, stride, hasFlags);
  const title = `LAS 1.${minor}, point format ${format}, ${count} points`;
  const classes = Point.fields.classification.type;
  const axes = [readAxis(view, 0), readAxis(view, 1), readAxis(view, 2)] as const;
  return { title, warning, Point, classes, hasFlags, count, start, end, axes };
}

function readKind(bytes: Uint8Array): { minor: number; format: number } {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "LASF") {
    throw new Error('not a LAS file: it does not start with "LASF"');
  }
  const [major, minor, format] = [bytes[24], bytes[25], bytes[104]];
  if (bytes.length < (HEADER_SIZES[minor] ?? HEADER_SIZES[0])) {
    throw new Error("truncated: the file ends inside its header");
  }
  if (major !== 1 || minor > 5) throw new Error(`LAS ${major}.${minor} is not supported`);
  if (format >= 64) throw new Error("compressed (LAZ): decompress it to LAS first");
  if (format > 10) throw new Error(`point format ${format} is not supported`);
  return { minor, format };
}

/** From LAS 1.4 on there are two counts. The specification prefers the old one, unless it is 0. */
function readCount(view: DataView, minor: number): Pick<Header, "count" | "warning"> {
  const legacy = view.getUint32(107, true);
  const wide = minor >= 4 ? view.getBigUint64(247, true) : BigInt(legacy);
  if (legacy === 0 || wide === BigInt(legacy)) return { count: Number(wide), warning: undefined };
  const warning = `the header's point counts disagree: the legacy count is ${legacy} and the 64-bit count ${wide}; reading ${legacy}`;
  return { count: legacy, warning };
}

function readAxis(view: DataView, axis: number): Axis {
  const [scale, offset] = [131, 155].map((at) => view.getFloat64(at + 8 * axis, true));
  const [max, min] = [179, 187].map((at) => view.getFloat64(at + 16 * axis, true));
  return { scale, offset, min, max };
}
