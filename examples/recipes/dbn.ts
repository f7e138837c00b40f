// Market events in Databento's DBN format, for market.ts and the Spark job. It takes the schema
// "market by order", whose records are the same in versions 1 to 3.

import { closedEnum, decode, encodeRecords, openEnum, recordType } from "enumwire";

export const Action = openEnum(
  { Add: "A", Cancel: "C", Fill: "F", Modify: "M", None: "N", Clear: "R", Trade: "T" },
  { ascii: true, name: "Action" },
);
export const Side = openEnum({ Ask: "A", Bid: "B", None: "N" }, { ascii: true, name: "Side" });

/** A record starts with its length in words of 4 bytes, and its type. Any other pair is refused. */
const Kind = closedEnum({ Order: 0xa00e }, { repr: "u16", name: "The record's length and type" });

export const Event = recordType(
  {
    kind: { type: Kind, fieldOffset: 0 },
    size: { type: "u32", fieldOffset: 32 },
    action: { type: Action, fieldOffset: 38 },
    side: { type: Side, fieldOffset: 39 },
  },
  { stride: 56 },
);

const FIXED_HEADER_BYTES = 108;

/** Reads and checks what comes before the records. */
export async function readHeader(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of chunks) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length < FIXED_HEADER_BYTES) continue;
    const [version, length, schema] = [bytes[3], 8 + bytes.readUInt32LE(4), bytes.readUInt16LE(24)];
    if (bytes.toString("latin1", 0, 3) !== "DBN") throw new Error("This is not a DBN file");
    if (version < 1 || version > 3) throw new Error(`DBN version ${version} is not read`);
    if (schema !== 0) throw new Error(`The schema is ${schema}; expected 0, market by order`);
    if (bytes[version === 1 ? 60 : 52]) throw new Error("Records with ts_out are not read");
    if (bytes.length >= length) return bytes.subarray(0, length);
  }
  throw new Error("The file ends before its header does");
}

/** A file of 50,000 events. Two of each ten have actions that are newer than our enum. */
export function sampleFile(): Buffer {
  const header = Buffer.alloc(128);
  header.write("DBN\x03");
  header.writeUInt32LE(header.length - 8, 4);
  const length = 50_000;
  const events = {
    kind: Array<"Order">(length).fill("Order"),
    size: Uint32Array.from({ length }, (_, i) => 1 + (i % 4)),
    action: decode(Action, Buffer.alloc(length, "AAACCTTFXY")),
    side: decode(Side, Buffer.alloc(length, "B").fill("A", 0, 20_000)),
  };
  return Buffer.concat([header, encodeRecords(Event, events)]);
}
