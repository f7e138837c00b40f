import {
  type Column,
  decodeRecords,
  encodeRecords,
  flagSet,
  mergeSummaries,
  type NumberScan,
  openEnum,
  prepareQuery,
  query,
  queryRecords,
  type RecordType,
  type RunningQuery,
  recordType,
  type SummaryOf,
  scan,
  type Totals,
  type Unknown,
} from "enumwire";
import { typeOf } from "./same.js";

type Made<A extends { slice(): unknown }> = ReturnType<A["slice"]>;

const bytes = new Uint8Array(32);
const Side = openEnum(["Buy", "Sell"]);
const Access = flagSet({ Read: 1, Write: 2 }, { repr: "u16" });

export const Trade = recordType(
  {
    side: { type: Side, noData: { value: [254, 255], use: "Buy" } },
    stock: { type: "text", fieldOffset: 1, byteLength: 7, pad: " " },
    time: { type: "u64", fieldOffset: 8 },
    price: { type: "f32", fieldOffset: 16, noData: [-1, null] },
    access: { type: Access, fieldOffset: 20, onUnknown: undefined },
  },
  { stride: 32 },
);
export const trades = queryRecords(Trade, bytes).where({
  side: { not: (side) => side === "Buy" },
  stock: { not: { not: ["A", "B"] } },
  time: { not: { min: 1n } },
  price: { not: [] },
  access: { not: { any: ["Read"] } },
});
type Row = {
  side: "Buy" | "Sell" | Unknown;
  stock: string;
  time: bigint;
  price: number;
  access: number;
};
typeOf(trades.toArray()).is<Row[]>();
typeOf(prepareQuery(Trade).toArray()).is<RunningQuery<Row[]>>();
typeOf(trades.select("stock")).is<{ stock: string[] }>();
typeOf(decodeRecords(Trade, bytes).stock).is<string[]>();
typeOf(query(trades.select()).toArray()).is<Row[]>();
encodeRecords(Trade, decodeRecords(Trade, bytes));
encodeRecords(Trade, { stock: new Set(["A"]) });
export const hours = trades.summarize({
  by: ["stock", "time"],
  every: { time: 3600e9 },
  of: "price",
});
typeOf(hours).is<{ stock: string; time: bigint; count: number; price: Totals }[]>();
typeOf(mergeSummaries([hours, hours])).is<SummaryOf<typeof Trade, "stock" | "time", "price">>();
typeOf(trades.summarize({ by: ["price", "time"], every: { price: 0.5, time: 10n } })).is<
  { price: number; time: bigint; count: number }[]
>();
typeOf(
  prepareQuery(Trade)
    .summarize({ by: "price", every: { price: 1 } })
    .end(),
).is<{ price: number; count: number }[]>();

// @ts-expect-error: no such variant
trades.where({ side: { not: "Hold" } });
// @ts-expect-error: a text is no number
trades.where({ stock: { not: 1 } });
// @ts-expect-error: text has no totals
trades.summarize({ of: "stock" });
// @ts-expect-error: it is not in by
trades.summarize({ by: "stock", every: { time: 1 } });
// @ts-expect-error: nor is there a by
trades.summarize({ every: { time: 1 } });
// @ts-expect-error: text has no buckets
trades.summarize({ by: "stock", every: { stock: 1 } });
// @ts-expect-error: floats need a step of their own
trades.summarize({ by: ["price", "time"], every: { time: 1 } });
// @ts-expect-error: a text is a string
encodeRecords(Trade, { stock: [1] });
// @ts-expect-error: a number has no length
recordType({ a: { type: "u8", byteLength: 1 } }, { stride: 1 });
recordType({ a: { type: "text", byteLength: 1, encoding: "latin1", lossy: true } }, { stride: 1 });
// @ts-expect-error: no such encoding
recordType({ a: { type: "text", byteLength: 1, encoding: "ascii" } }, { stride: 1 });
// @ts-expect-error: only text can be lossy
recordType({ a: { type: "u8", lossy: true } }, { stride: 1 });
// @ts-expect-error: a number has no variant to use
recordType({ a: { type: "u8", noData: { value: 1, use: "Buy" } } }, { stride: 1 });
// @ts-expect-error: an enum needs one
recordType({ a: { type: Side, noData: 1 } }, { stride: 1 });

export const heights = scan("f32", bytes, { endian: "big", noData: [-9999, 1n] });
typeOf(heights).is<NumberScan<"f32">>();
export const rasters = query({
  heights,
  id: scan("i64", [1]),
  access: scan(Access, bytes),
  side: scan(Side, bytes),
});
typeOf(rasters.where({ access: { all: ["Read"] } }).select()).is<{
  heights: Made<Float32Array>;
  id: Made<BigInt64Array>;
  access: Made<Uint16Array>;
  side: Column<"Buy" | "Sell" | Unknown, "u8">;
}>();
// @ts-expect-error: it has no members
heights.counts();
// @ts-expect-error: numbers have no unknowns
scan("u8", bytes, { onUnknown: "throw" });
// @ts-expect-error: no such type
scan("f16", bytes);

// Code that takes any scan or any record type.
export const anyCounts = (codes: ReturnType<typeof scan>) => codes.counts();
export function bytesIn(type: RecordType): number[] {
  return Object.values(decodeRecords(type, bytes)).map(
    (part) => ("indices" in part ? part.indices : part).byteLength,
  );
}
export const anyType: RecordType = Trade;
export const groups = <K extends "side" | "time">(by: K) => trades.summarize({ by }).length;
export const single = <T extends "u8" | "u16">(type: T) =>
  recordType({ a: { type } }, { stride: 2 });
export const coded = <E extends typeof Side>(type: E) => recordType({ a: { type } }, { stride: 2 });
