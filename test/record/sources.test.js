// What records are written from, and what a call may cost.

import { encodeRecords, query, recordType } from "enumwire";
import { expect, test } from "vitest";
import { hex, Open } from "../support/helpers.js";

const R = recordType({ kind: { type: Open }, size: { type: "u8", fieldOffset: 1 } }, { stride: 2 });

test("more records than one call takes are refused at once", () => {
  for (const [fields, options] of [
    [{}, { count: 2 ** 31 }],
    [{ kind: new Array(2 ** 31) }],
    [{ size: new Array(2 ** 31) }],
  ]) {
    expect(() => encodeRecords(R, fields, options)).toThrow(/at most 2\^31 - 1/);
  }
});

test("a generator is read only as far as its first fault", () => {
  function* endless(bad) {
    for (let i = 0; ; i++) yield i === 100 ? bad : 1;
  }
  expect(() => encodeRecords(R, { kind: endless("Z"), size: endless(256) })).toThrow(
    /"kind" at position 100/,
  );
});

test("a field or a condition may be a getter of a class", () => {
  class Batch {
    get size() {
      return Uint8Array.of(7, 8);
    }
  }
  class Small {
    get size() {
      return { max: 7 };
    }
    get label() {
      return "not a field";
    }
  }
  expect(encodeRecords(R, new Batch())).toEqual(hex("00 07 00 08"));
  expect(query(new Batch()).where(new Small()).count()).toBe(1);
});
