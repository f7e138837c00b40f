// Edits a packed enum field, and passes a value from a newer schema through unchanged.

import { decode, encode, openEnum } from "enumwire";
import protobuf from "protobufjs";

// The writer knows ARCHIVED, and we do not.
const Report = protobuf
  .parse(`syntax = "proto3";
    enum Status { UNSET = 0; DRAFT = 1; LIVE = 2; ARCHIVED = 300; }
    message Report { repeated Status statuses = 1; }`)
  .root.lookupType("Report");
const received = Report.encode({ statuses: [1, 300, 2] }).finish();

// On the wire a packed field is a field of bytes. Declared as one, it arrives undecoded.
const RawReport = protobuf
  .parse('syntax = "proto3"; message Report { bytes statuses = 1; }')
  .root.lookupType("Report");
const { statuses: payload } = RawReport.toObject(RawReport.decode(received));

const Status = openEnum(["Unset", "Draft", "Live"], { repr: "i32" });
const statuses = decode(Status, payload, { encoding: "varint" }).toArray();
console.log("We read:", statuses.map(Status.format).join(", "));

const published = statuses.map((status) => (status === "Draft" ? "Live" : status));
const sent = RawReport.encode({
  statuses: encode(Status, published, { encoding: "varint" }),
}).finish();
console.log(
  "They read:",
  Report.toObject(Report.decode(sent), { enums: String }).statuses.join(", "),
);
