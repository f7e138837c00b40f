// Market data in versions 1 to 3 of Databento's DBN format, for market.ts and the Spark job. It reads the
// fields of the schema "market by order", which are the same in those versions.

import { closedEnum, messageType, openEnum, recordType } from "enumwire";
import type { ByteReader } from "./byte-reader.js";

export const Action = openEnum(
  { Add: "A", Cancel: "C", Fill: "F", Modify: "M", None: "N", Clear: "R", Trade: "T" },
  { ascii: true, name: "Action" },
);
export const Side = openEnum({ Ask: "A", Bid: "B", None: "N" }, { ascii: true, name: "Side" });

/** The format's null. An event with this size is counted, and adds nothing to the totals. */
const UNDEF_ORDER_SIZE = 2 ** 32 - 1;

const ORDER = {
  size: { type: "u32", fieldOffset: 32, noData: UNDEF_ORDER_SIZE },
  action: { type: Action, fieldOffset: 38 },
  side: { type: Side, fieldOffset: 39 },
} as const;

export const RecordKind = openEnum({ Order: 0xa0 }, { name: "rtype" });

/** A record of any schema. It starts with its length in words of 4 bytes, and its type. */
export const DbnRecord = messageType(
  { words: "u8", kind: RecordKind },
  { size: { wire: "u8", times: 4 }, tag: "kind", cases: { Order: ORDER } },
);

const OrderStart = closedEnum(
  { Order: 0xa00e },
  { repr: "u16", name: "The record's length and type" },
);

/** For a file that holds only orders, and so can be split at any multiple of their size. */
export const Event = recordType({ kind: { type: OrderStart }, ...ORDER }, { stride: 56 });

const FIXED_HEADER_BYTES = 108;
/** `ts_out` is a time at the end of each record. */
const Metadata = recordType({
  version: { type: "u8", fieldOffset: 3 },
  length: { type: "u32", fieldOffset: 4, plus: 8 },
  schema: { type: "u16", fieldOffset: 24 },
  tsOut: { type: "u8", fieldOffset: 52 },
  tsOutOfVersion1: { type: "u8", fieldOffset: 60 },
});

/** Reads and checks what comes before the records. */
export async function readHeader(input: ByteReader): Promise<Buffer> {
  if (String(await input.peek(3)) !== "DBN") throw new Error("This is not a DBN file");
  const start = await input.read(FIXED_HEADER_BYTES, "its header");
  const { version, length } = Metadata.decode(start);
  if (version < 1 || version > 3) throw new Error(`DBN version ${version} is not read`);
  if (length < start.length) throw new Error(`The header is damaged: it claims ${length} bytes`);
  return Buffer.concat([start, await input.read(length - start.length, "its header")]);
}

/** Throws unless the header says that every record is an `Event`. */
export function requireOnlyEvents(header: Buffer): void {
  const { version, schema, tsOut, tsOutOfVersion1 } = Metadata.decode(header);
  if (schema !== 0) throw new Error(`The schema is ${schema}; expected 0, market by order`);
  if (version === 1 ? tsOutOfVersion1 : tsOut) throw new Error("Records with ts_out are not read");
}

/** A file of 50,000 events. Two of each ten have actions that are newer than our enum. */
export function sampleFile(): Buffer {
  const header = Buffer.alloc(128);
  header.write("DBN\x03");
  header.writeUInt32LE(header.length - 8, 4);
  const events = Array.from({ length: 50_000 }, (_, i) => {
    const action = Action.from("AAACCTTFXY".charCodeAt(i % 10));
    return { kind: "Order", size: 1 + (i % 4), action, side: i < 20_000 ? "Ask" : "Bid" } as const;
  });
  return Buffer.concat([header, Event.encodeAll(events)]);
}
