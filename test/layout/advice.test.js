// A call with the wrong kind of argument names the right call.

import * as enumwire from "enumwire";
import { expect, test } from "vitest";
import { hex, Open } from "../support/helpers.js";

const { encodeRecords, flagSet, messageType, openEnum, recordType, scan } = enumwire;
const Point = recordType({ x: { type: "u8" } }, { stride: 1 });
const Tick = messageType({ x: { type: "u8" } }, { size: 1 });

const DEFINITIONS = {
  enum: [Open, "got an enum; use decode, scan or createDecoder"],
  flags: [flagSet({ A: 1 }), "got a flag set; to read flags in bulk, use scan"],
  record: [Point, "got a record type; use decodeRecords, encodeRecords, queryRecords or"],
  message: [Tick, "got a message type; use queryMessages or prepareQuery"],
};

test.each([
  ["decode", "enum"],
  ["encode", "enum"],
  ["findUnknown", "enum"],
  ["columnOf", "enum"],
  ["createDecoder", "enum"],
  ["createDecodeStream", "enum"],
  ["scan", "enum flags"],
  ["decodeRecords", "record"],
  ["encodeRecords", "record"],
  ["queryRecords", "record"],
  ["queryRecordStream", "record"],
  ["createRecordDecoder", "record"],
  ["createRecordStream", "record"],
  ["queryMessages", "message"],
  ["prepareQuery", "record message"],
])("%s names what to use for any definition but: %s", (name, taken) => {
  const call = Reflect.get(enumwire, name);
  for (const [kind, [definition, advice]] of Object.entries(DEFINITIONS)) {
    if (!taken.includes(kind)) expect(() => call(definition, hex("00"))).toThrow(advice);
  }
});

test("a type of another version is told from a wrong argument", () => {
  const older = Object.freeze({ name: "Point", stride: 1, fields: Point.fields });
  expect(() => enumwire.queryRecords(older, hex("00"))).toThrow("another version of enumwire");
  expect(() => enumwire.queryRecords({ stride: 1 }, hex("00"))).toThrow("got [Object]");
});

test.each([
  ["u24", "u32"],
  ["i24", "i32"],
  ["u48", "u64"],
  ["i56", "i64"],
])("%s is a wire of %s", (wire, type) => {
  const advice = `"${type}", and read it with wire: "${wire}"`;
  expect(() => recordType({ x: { type: wire } }, { stride: 8 })).toThrow(`the type ${advice}`);
  expect(() => messageType({ x: { type: wire } }, { size: 8 })).toThrow(`the type ${advice}`);
  expect(() => scan(wire, hex(""))).toThrow(`the type ${advice}`);
  expect(() => openEnum([], { repr: wire })).toThrow(`the repr ${advice}`);
  expect(recordType({ x: { type, wire } }, { stride: 8 }).stride).toBe(8);
});

test("encodeRecords shows how to turn rows into fields", () => {
  expect(() => encodeRecords(Point, [{ x: 1 }])).toThrow('{ "x": rows.map((row) => row["x"])');
});
