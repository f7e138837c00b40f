import {
  type Column,
  closedEnum,
  decode,
  decodeRecords,
  flagSet,
  mergeSummaries,
  prepareQuery,
  query,
  queryRecordStream,
  queryRecords,
  type RunningQuery,
  recordType,
  type Scan,
  type SummaryOf,
  scan,
  type Totals,
  type Unknown,
} from "enumwire";
import { Closed, Open } from "./enums.js";
import { typeOf } from "./same.js";

type Name = "A" | "B";
type Made<A extends { slice(): unknown }> = ReturnType<A["slice"]>;
const bytes = new Uint8Array(24);
const Other = closedEnum(["X"]);

export const kept = scan(Open, bytes);
typeOf(kept).is<Scan<Name | Unknown, "u8">>();
typeOf(scan(Open, bytes, { onUnknown: "throw" }).counts()).is<Map<Name, number>>();
typeOf(kept.mapTo(Float32Array, (variant) => (variant === "A" ? 1 : 0))[0]).is<number>();
// @ts-expect-error: rows must line up
scan(Open, bytes, { onUnknown: "skip" });
// @ts-expect-error: there is no column
scan(Open, bytes, { into: bytes });

export const years = query({
  before: kept,
  after: decode(Closed, bytes),
  other: scan(Other, bytes),
  height: new Float32Array(24),
  id: new BigInt64Array(24),
});
export const changes = years.summarize({ by: ["before", "after"] });
typeOf(changes).is<{ before: Name | Unknown; after: Name; count: number }[]>();
typeOf(years.summarize()).is<{ count: number }[]>();
typeOf(years.summarize({ of: ["height", "id"] })).is<
  { count: number; height: Totals; id: Totals<bigint> }[]
>();
typeOf(years.summarize({ by: "id" })).is<{ id: bigint; count: number }[]>();
typeOf(mergeSummaries([[], changes, changes])).is<typeof changes>();
typeOf(changes).is<SummaryOf<typeof years, "before" | "after">>();
typeOf(years.select("before", "height")).is<{
  before: Column<Name | Unknown, "u8">;
  height: Made<Float32Array>;
}>();
typeOf(years.select().id).is<Made<BigInt64Array>>();
years.where({
  before: [Open.from(9), "A"],
  after: (variant) => variant === "B",
  height: { min: 0n },
  id: [1, 2n],
});

// @ts-expect-error: no such field
years.where({ befor: "A" });
// @ts-expect-error: another enum's name
years.where({ before: "X" });
// @ts-expect-error: an unknown is not a number
years.where({ before: 9 });
// @ts-expect-error: a number has no names
years.where({ height: "A" });
// @ts-expect-error: nor flags
years.where({ height: { all: [] } });
// @ts-expect-error: no such field
years.select("heihgt");
// @ts-expect-error: an enum has no sum
years.summarize({ of: "before" });
// @ts-expect-error: floats make no groups
years.summarize({ by: "height" });
// @ts-expect-error: a row has one place for each field
years.summarize({ by: "id", of: "id" });
// @ts-expect-error: it was not asked for
years.summarize({ by: "before" })[0]?.after;
// @ts-expect-error: it has no records
years.toBytes();
// @ts-expect-error: not a typed array
query({ list: [1] });

export const Event = recordType(
  {
    action: { type: Open, onUnknown: { use: "A" } },
    access: { type: flagSet({ Read: 1, Write: 2 }, { repr: "u16" }), fieldOffset: 2 },
    size: { type: "u32", fieldOffset: 4 },
    time: { type: "u64", fieldOffset: 8 },
  },
  { stride: 24 },
);
export const events = queryRecords(Event, bytes, { count: 1n }).where({
  access: { all: ["Read"], none: ["Write"] },
});
typeOf(decodeRecords(Event, bytes).access).is<Made<Uint16Array>>();
typeOf(events.select("access").access).is<Made<Uint16Array>>();
typeOf(events.where({ access: 3 }).toBytes()).is<Made<Uint8Array>>();
typeOf(events.summarize({ by: ["action", "access"], of: "time" })).is<
  { action: Name; access: number; count: number; time: Totals<bigint> }[]
>();
typeOf(query(decodeRecords(Event, bytes)).summarize({ by: "action", of: "size" })).is<
  SummaryOf<typeof Event, "action", "size">
>();
// @ts-expect-error: no such flag
events.where({ access: { any: ["Run"] } });

export async function volume(body: ReadableStream<Uint8Array>) {
  let totals: SummaryOf<typeof Event, "action", "size"> = [];
  for await (const part of queryRecordStream(Event, body)) {
    typeOf(part.where({ size: 1 }).start).is<number>();
    totals = mergeSummaries([totals, part.summarize({ by: "action", of: "size" })]);
  }
  return totals;
}
queryRecordStream(Event, [bytes, bytes.buffer]);

const prepared = prepareQuery(Event, { byteOffset: 2 }).where({ size: { min: 1 } });
const running = prepared.summarize({ by: "action", of: "size" });
typeOf(running.result()).is<SummaryOf<typeof Event, "action", "size">>();
typeOf(running.end()).is<SummaryOf<typeof prepared, "action", "size">>();
typeOf(prepared.select("size").push(bytes)).is<{ size: Made<Uint32Array> }>();
typeOf(prepared.toBytes()).is<RunningQuery<Made<Uint8Array>>>();
// @ts-expect-error: no such field
prepared.select("sise");
// @ts-expect-error: variants have no totals
prepared.summarize({ of: "action" });
// @ts-expect-error: a prepared query has no rows yet
prepared.count();
// @ts-expect-error: a chunk is bytes
running.push("bytes");
