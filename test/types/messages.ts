import {
  closedEnum,
  flagSet,
  type MessageOf,
  type MessageQuery,
  type MessageType,
  messageType,
  openEnum,
  type PreparedMessageQuery,
  prepareQuery,
  queryMessages,
  queryRecords,
  type RunningQuery,
  type SummaryOf,
  type Totals,
  type Unknown,
} from "enumwire";
import { typeOf } from "./same.js";

type Made<A extends { slice(): unknown }> = ReturnType<A["slice"]>;
type Bytes = Made<Uint8Array>;

const bytes = new Uint8Array(32);
const Kind = openEnum(
  { Add: "A", Executed: "E", Trade: "P" },
  { ascii: true, aliases: { Fill: "Executed" } },
);
const Access = flagSet({ Read: 1, Write: 2 });

export const Itch = messageType(
  { kind: { type: Kind, fieldOffset: 2 }, time: { type: "u64", wire: "u48", fieldOffset: 7 } },
  {
    endian: "big",
    size: { wire: "u16", plus: 2 },
    tag: "kind",
    cases: {
      Fill: {
        shares: { type: "u32", fieldOffset: 21 },
        price: { type: "u16" },
        may: { type: Access },
      },
      Trade: {
        shares: { type: "u32", fieldOffset: 22, noData: 0 },
        stock: { type: "text", fieldOffset: 26, byteLength: 8 },
        price: { type: "u32" },
        may: { type: Access, fieldOffset: 1 },
      },
    },
  },
);

export const feed = queryMessages(Itch, bytes, { onJunk: (at, length) => at + length });
export const trades = prepareQuery(Itch, { onJunk: (at, length) => at + length }).only("Trade");
export const objects = feed.toArray();

// The union narrows on the tag, and an open tag leaves a member for `default`.
export function describe(message: MessageOf<typeof Itch>): string {
  switch (message.kind) {
    case "Add":
      typeOf(message).is<{ kind: "Add"; time: bigint; bytes: Bytes }>();
      return "";
    case "Executed":
      // @ts-expect-error
      message.stock;
      return message.shares.toFixed();
    case "Trade":
      return message.stock;
    default:
      typeOf(message).is<{ kind: Unknown; time: bigint; bytes: Bytes }>();
      return Kind.format(message.kind);
  }
}
objects.map(describe);

// @ts-expect-error
export function withoutDefault(message: MessageOf<typeof Itch>): number {
  switch (message.kind) {
    case "Add":
    case "Executed":
    case "Trade":
      return 1;
  }
}

const Strict = messageType(
  { kind: { type: closedEnum(["A", "B"]) } },
  {
    size: { byTag: { A: 1, B: 2 } },
    tag: "kind",
    cases: { B: { n: { type: "u8", fieldOffset: 1 } } },
  },
);
typeOf(queryMessages(Strict, bytes).toArray()[0]).is<
  { kind: "A"; bytes: Bytes } | { kind: "B"; n: number; bytes: Bytes }
>();

const Lenient = messageType(
  { kind: { type: Kind, onUnknown: { use: "Add" } } },
  { size: 1, tag: "kind" },
);
typeOf(queryMessages(Lenient, bytes).toArray()[0].kind).is<"Add" | "Executed" | "Trade">();

const Untagged = messageType(
  { n: { type: "u8" } },
  {
    size: { headerBytes: 1, read: (view, at) => view[at] },
    isValid: (message) => message[0] === 1,
  },
);
typeOf(queryMessages(Untagged, bytes).toArray()).is<{ n: number; bytes: Bytes }[]>();
typeOf(queryMessages(messageType({}, { size: 4 }), bytes).toArray()).is<{ bytes: Bytes }[]>();
// @ts-expect-error
queryMessages(Untagged, bytes).only("Add");

// `only` adds what all its cases have with one type.
const both = feed.only("Trade", "Executed").where({ shares: { min: 1 }, may: { all: ["Read"] } });
typeOf(both.select("shares")).is<{ shares: Made<Uint32Array> }>();
typeOf(both.only("Fill").select("price")).is<{ price: Made<Uint16Array> }>();
typeOf(both.only("Trade", "Add").toArray()[0].stock).is<string>();
typeOf(feed.only("Trade").toArray()).is<MessageOf<typeof Itch, "Trade">[]>();
typeOf(
  feed.only("Trade").summarize({ by: ["stock", "time"], every: { time: 3600e9 }, of: "shares" }),
).is<{ stock: string; time: bigint; count: number; shares: Totals }[]>();
typeOf(feed.where({ kind: { not: "Add" } }).toBytes()).is<Bytes>();
// @ts-expect-error
both.select("price");
// @ts-expect-error
both.select("stock");
// @ts-expect-error
feed.only("Trade", "Add").select("shares");
// @ts-expect-error
feed.summarize({ of: "shares" });
// @ts-expect-error
feed.where({ shares: 1 });
// @ts-expect-error
feed.only("Trad");

typeOf(trades).is<PreparedMessageQuery<typeof Itch, "Trade">>();
typeOf(trades.where({ stock: "A" }).toArray()).is<
  RunningQuery<MessageOf<typeof Itch, "Trade">[]>
>();
typeOf(trades.select("stock").push(bytes)).is<{ stock: string[] }>();
typeOf(trades.summarize({ of: "shares" }).end()).is<SummaryOf<typeof trades, never, "shares">>();
typeOf(both.summarize({ by: "kind", of: "shares" })).is<SummaryOf<typeof both, "kind", "shares">>();
typeOf(feed.summarize({ by: "kind" })).is<SummaryOf<typeof Itch, "kind">>();

// Code can be written for any message type.
export function sizesIn(type: MessageType): number[] {
  const any: MessageQuery = queryMessages(type, bytes);
  return any.toArray().map((message) => message.bytes.length);
}
export function countOf<M extends MessageType>(query: MessageQuery<M>): number {
  return query.count();
}
sizesIn(Itch);
sizesIn(Untagged);
countOf(feed);

// @ts-expect-error
queryRecords(Itch, bytes);
// @ts-expect-error
messageType({ n: { type: "u8" } }, { size: 1, tag: "n" });
// @ts-expect-error
messageType({ n: { type: "u8" } }, { size: { wire: "f32" } });
// @ts-expect-error
messageType({ kind: { type: Kind } }, { size: { byTag: { Trad: 1 } }, tag: "kind" });
// @ts-expect-error
messageType({ kind: { type: Kind } }, { size: 1, isValid: async () => true });

export function lengths<M extends MessageType>(query: MessageQuery<M>): number[] {
  return query.toArray().map((message) => message.bytes.length);
}
const Explicit = messageType<{ n: { type: "u8" } }>({ n: { type: "u8" } }, { size: 1 });
typeOf(queryMessages(Explicit, bytes).toArray()).is<{ n: number; bytes: Bytes }[]>();
