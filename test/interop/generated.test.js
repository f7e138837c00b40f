// Enums straight from code that others generate.

import { constants } from "node:os";
import { closedEnum, decode, openEnum } from "enumwire";
import protobuf from "protobufjs";
import { expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

test("a protobufjs enum with allow_alias", () => {
  const { root } = protobuf.parse(`syntax = "proto3";
    enum State { option allow_alias = true; UNSET = 0; STARTED = 1; RUNNING = 1; FAILED = -2; }
    message Log { repeated State states = 1; }`);
  const State = openEnum(root.lookupEnum("State").values, { repr: "i32", aliases: "auto" });
  const Log = root.lookupType("Log");
  const bytes = Log.encode(Log.fromObject({ states: ["RUNNING", "FAILED"] })).finish();
  for (const engine of ENGINES) {
    const column = decode(State, bytes, { encoding: "varint", byteOffset: 2, engine });
    expect(column.toArray()).toEqual(["STARTED", "FAILED"]);
    expect(column.at(0)).toBe(State.variants.RUNNING);
  }
});

test.each(["signals", "errno", "priority"])("os.constants.%s", (name) => {
  const table = constants[name];
  const E = closedEnum(table, { repr: "i32", aliases: "auto" });
  const values = Object.values(table);
  expect(E.values).toEqual({ ...table });
  expect([...decode(E, values)]).toEqual(
    values.map((value) => Object.keys(table)[values.indexOf(value)]),
  );
});
