import {
  createRecordDecoder,
  createRecordStream,
  decodeRecords,
  encodeRecords,
  type RecordsOf,
  type RecordType,
  recordType,
  type Unknown,
} from "enumwire";
import { Closed, Open } from "./enums.js";
import { typeOf } from "./same.js";

type Name = "A" | "B";
const bytes = new Uint8Array(16);

export const Point = recordType(
  {
    kept: { type: Open },
    replaced: { type: Open, onUnknown: { use: "A" } },
    closed: { type: Closed, bitWidth: 2 },
    z: { type: "i32", fieldOffset: 4 },
    time: { type: "f64", fieldOffset: 8 },
    id: { type: "u64" },
  },
  { stride: 16 },
);

export const points = decodeRecords(Point, bytes, { into: { z: new Int32Array(1) }, count: 1n });
typeOf(null as unknown as keyof typeof points).is<
  "kept" | "replaced" | "closed" | "z" | "time" | "id"
>();
typeOf(points.kept.toArray()).is<(Name | Unknown)[]>();
typeOf(points.replaced.toArray()).is<Name[]>();
typeOf(points.closed.toArray()).is<Name[]>();
typeOf(points.z).is<ReturnType<Int32Array["slice"]>>();
typeOf(points.time).is<ReturnType<Float64Array["slice"]>>();
typeOf(points.id[0]).is<bigint>();
typeOf(createRecordDecoder(Point).push(bytes)).is<RecordsOf<typeof Point>>();
export const streams = [createRecordDecoder(Point), createRecordStream(Point)];
export const anyType: RecordType = Point;
new Blob([points.z, encodeRecords(Point, points)]).stream().pipeThrough(createRecordStream(Point));
encodeRecords(Point, { kept: points.closed, closed: ["A"], z: [1] }, { into: bytes });

// @ts-expect-error: no such field
decodeRecords(Point, bytes, { into: { y: new Int32Array(1) } });
// @ts-expect-error: nor that array
decodeRecords(Point, bytes, { into: { z: new Uint8Array(1) } });
// @ts-expect-error: no such field
encodeRecords(Point, { z: [1], y: [1] });
// @ts-expect-error: the column may hold unknowns
encodeRecords(Point, { closed: points.kept });
// @ts-expect-error: no such option
recordType({ a: { type: "u8", offset: 1 } }, { stride: 2 });
// @ts-expect-error: fields must line up
recordType({ a: { type: Open, onUnknown: "skip" } }, { stride: 1 });
// @ts-expect-error: no such name
recordType({ a: { type: Open, onUnknown: { use: "Z" } } }, { stride: 1 });
// @ts-expect-error: a closed enum cannot keep
recordType({ a: { type: Closed, onUnknown: "keep" } }, { stride: 1 });

export const textSizes = ({ fields }: RecordType): number[] =>
  Object.values(fields).map(({ byteLength = 0 }) => byteLength);
