// Edits a repeated enum field. A value from a newer schema and all other fields pass through.
// Give it a message in hex to try one of your own.

import { type Column, concatColumns, decode, encode, openEnum, type VariantOf } from "enumwire";
import protobuf from "protobufjs";

const Status = openEnum(["Unset", "Draft", "Live"], { repr: "i32", name: "Status" });
type Statuses = Column<VariantOf<typeof Status>, "i32">;

const STATUSES_FIELD = 1;
const [VARINT, LENGTH_DELIMITED] = [0, 2];

/** A writer may pack the field, in any number of parts, or give each value a tag of its own. */
function split(message: Uint8Array): { statuses: Statuses; otherFields: Uint8Array[] } {
  const parts = [decode(Status, [])];
  const otherFields: Uint8Array[] = [];
  for (const reader = new protobuf.Reader(message); reader.pos < reader.len; ) {
    const start = reader.pos;
    const tag = reader.uint32();
    const [field, wireType, body] = [tag >>> 3, tag & 7, reader.pos];
    if (field === STATUSES_FIELD && wireType === LENGTH_DELIMITED) {
      parts.push(decode(Status, reader.bytes(), { encoding: "varint" }));
    } else if (field === STATUSES_FIELD && wireType === VARINT) {
      parts.push(decode(Status, message.subarray(body, reader.skip().pos), { encoding: "varint" }));
    } else {
      otherFields.push(message.subarray(start, reader.skipType(wireType).pos));
    }
  }
  return { statuses: concatColumns(parts), otherFields };
}

function join(statuses: Statuses, otherFields: readonly Uint8Array[]): Uint8Array {
  const writer = protobuf.Writer.create();
  if (statuses.length > 0) {
    const packed = encode(Status, statuses, { encoding: "varint" });
    writer.uint32((STATUSES_FIELD << 3) | LENGTH_DELIMITED).bytes(packed);
  }
  return Buffer.concat([writer.finish(), ...otherFields]);
}

// The other side knows ARCHIVED, and we do not.
const Report = protobuf
  .parse(`syntax = "proto3";
    enum Status { UNSET = 0; DRAFT = 1; LIVE = 2; ARCHIVED = 300; }
    message Report { repeated Status statuses = 1; string title = 2; fixed32 pages = 3; }`)
  .root.lookupType("Report");
const [hex] = process.argv.slice(2);
const received =
  hex === undefined ? Report.encode({ statuses: [1, 300, 2] }).finish() : Buffer.from(hex, "hex");

const { statuses, otherFields } = split(received);
console.log("We read:", statuses.toArray().map(Status.format).join(", "));

const published = statuses.recode(Status, (status) => (status === "Draft" ? "Live" : status));
const sent = Report.decode(join(published, otherFields));
const { statuses: theirs = [], ...rest } = Report.toObject(sent, { enums: String });
console.log("They read:", theirs.join(", "));
if (otherFields.length > 0) console.log("Other fields:", JSON.stringify(rest));
