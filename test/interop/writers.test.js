// Bytes that real writers made, and real readers of what `encode` writes.

import avro from "avsc";
import { decode, encode, openEnum } from "enumwire";
import protobuf from "protobufjs";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

const Status = openEnum({ Unset: 0, Ok: 1, Moved: 301, Failed: -15 }, { repr: "i32" });
const values = [1, -15, 301, 0, 70_000, -(2 ** 31), 2 ** 31 - 1, -1];
const variants = ["Ok", "Failed", "Moved", "Unset", 70_000, -(2 ** 31), 2 ** 31 - 1, -1];

const Report = protobuf
  .parse(`syntax = "proto3";
    enum Status { UNSET = 0; OK = 1; MOVED = 301; FAILED = -15; }
    message Report { repeated Status statuses = 1; }`)
  .root.lookupType("Report");

describe.each(ENGINES)("on %s", (engine) => {
  test("a packed enum field of protobufjs", () => {
    const written = Report.encode({ statuses: values }).finish();
    // One byte of tag and one of length come first.
    const column = decode(Status, written, { encoding: "varint", byteOffset: 2, engine });
    expect(column.toArray()).toEqual(variants);
    const payload = encode(Status, column, { encoding: "varint", engine });
    const message = protobuf.Writer.create().uint32(0x0a).bytes(payload).finish();
    expect(Report.decode(message).statuses).toEqual(values);
  });

  test("Avro ints of avsc", () => {
    const ints = avro.Type.forSchema({ type: "array", items: "int" });
    // An array is its length, its items and a zero.
    const layout = { encoding: "zigzag", byteOffset: 1, count: values.length, engine };
    const column = decode(Status, ints.toBuffer(values), layout);
    expect(column.toArray()).toEqual(variants);
    const items = encode(Status, column, { encoding: "zigzag", engine });
    expect(ints.fromBuffer(Buffer.from([2 * values.length, ...items, 0]))).toEqual(values);
  });
});
