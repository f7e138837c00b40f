// The header of a LAS file (ASPRS LAS 1.0 to 1.5).

import { type RecordOf, recordType } from "enumwire";
import { type Classes, type PointType, pointType } from "./points.js";

/** The least size of the header, by minor version. */
const HEADER_SIZES = [227, 227, 227, 227, 375, 393];

export const MAX_HEADER_BYTES: number = Math.max(...HEADER_SIZES);

/** The shortest record of each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** The fields that are needed here. Those from `waveformsStart` on came with LAS 1.3 and 1.4. */
export const PublicHeader = recordType({
  signature: { type: "text", byteLength: 4 },
  major: { type: "u8", fieldOffset: 24 },
  minor: { type: "u8", fieldOffset: 25 },
  size: { type: "u16", fieldOffset: 94 },
  start: { type: "u32", fieldOffset: 96 },
  format: { type: "u8", fieldOffset: 104 },
  stride: { type: "u16", fieldOffset: 105 },
  legacyCount: { type: "u32", fieldOffset: 107 },
  scales: { type: "f64", count: 3, fieldOffset: 131 },
  offsets: { type: "f64", count: 3, fieldOffset: 155 },
  bounds: { type: recordType({ max: "f64", min: "f64" }), count: 3, fieldOffset: 179 },
  waveformsStart: { type: "u64", fieldOffset: 227 },
  extendedRecordsStart: { type: "u64", fieldOffset: 235 },
  count: { type: "u64", fieldOffset: 247 },
});

type Fields = RecordOf<typeof PublicHeader>;

/** A coordinate is its stored integer times `scale`, plus `offset`. */
export interface Axis {
  readonly name: string;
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
  /** Of x, y and z. */
  readonly axes: readonly Axis[];
}

/** `bytes` are the first MAX_HEADER_BYTES of the file, or all of a shorter one. */
export function readHeader(bytes: Uint8Array, fileSize: number): Header {
  const fields = readFields(bytes);
  const { minor, format, start, stride } = fields;
  const { count, warning } = countOf(fields, fileSize);
  const hasFlags = minor > 0;
  const Point = pointType(format, stride, hasFlags);
  const title = `LAS 1.${minor}, point format ${format}, ${count} points`;
  const classes = Point.fields.classification.type;
  // With no points, a writer may leave the axes unset.
  const axes = count > 0 ? [0, 1, 2].map((axis) => axisOf(fields, axis)) : UNSET_AXES;
  const end = start + count * stride;
  return { title, warning, Point, classes, hasFlags, count, start, end, axes };
}

function readFields(bytes: Uint8Array): Fields {
  if (bytes.length === 0) throw new Error("the file is empty");
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "LASF") {
    throw new Error('not a LAS file: it does not start with "LASF"');
  }
  // An older header is shorter than these fields, and its file may be too.
  const padded = new Uint8Array(MAX_HEADER_BYTES);
  padded.set(bytes.subarray(0, padded.length));
  const fields = PublicHeader.decode(padded);
  const { major, minor, format, start, stride } = fields;
  if (bytes.length < (HEADER_SIZES[minor] ?? HEADER_SIZES[0])) {
    throw new Error("truncated: the file ends inside its header");
  }
  if (major !== 1 || minor > 5) throw new Error(`LAS ${major}.${minor} is not supported`);
  if (format >= 64) throw new Error("compressed (LAZ): decompress it to LAS first");
  if (format > 10) throw new Error(`point format ${format} is not supported`);
  if (start < HEADER_SIZES[minor] || stride < RECORD_BYTES[format]) {
    throw new Error(`damaged header: records of ${stride} bytes, from byte ${start}`);
  }
  return fields;
}

/** From LAS 1.4 on there are two counts. The specification prefers the old one, unless it is 0. */
function countOf(fields: Fields, fileSize: number): Pick<Header, "count" | "warning"> {
  const { minor, legacyCount, start, stride } = fields;
  const wide = minor >= 4 ? Number(fields.count) : legacyCount;
  const count = legacyCount || wide;
  const [end, room] = [start + count * stride, roomForPoints(fields, fileSize)];
  let warning: string | undefined;
  if (count !== wide) {
    warning = `the header's point counts disagree: the legacy count is ${count} and the 64-bit count ${wide}; reading ${count}`;
  } else if (room > count) {
    warning = `the header counts ${count} points, but the file has room for ${room}`;
  }
  if (end > fileSize) {
    const also = warning ? `; ${warning}` : "";
    throw new Error(`truncated: ${count} points need ${end} bytes, but it has ${fileSize}${also}`);
  }
  if (count === 0 && room > 0) throw new Error(`${warning}; its writer may not have finished`);
  return { count, warning };
}

/** How many records fit before the end, or before what the header says follows them. */
function roomForPoints(fields: Fields, fileSize: number): number {
  const { minor, start, stride, waveformsStart, extendedRecordsStart } = fields;
  const later = [minor >= 3 && waveformsStart, minor >= 4 && extendedRecordsStart].map(Number);
  return Math.floor((Math.min(fileSize, ...later.filter((at) => at >= start)) - start) / stride);
}

const UNSET_AXES = [..."xyz"].map((name) => ({ name, scale: 1, offset: 0, min: 0, max: 0 }));

function axisOf({ scales, offsets, bounds }: Fields, axis: number): Axis {
  const [name, scale, offset] = ["xyz"[axis], scales[axis], offsets[axis]];
  if (!(scale > 0 && Number.isFinite(scale + offset))) {
    throw new Error(`damaged header: the ${name} scale is ${scale}, and the offset ${offset}`);
  }
  return { name, scale, offset, ...bounds[axis] };
}
