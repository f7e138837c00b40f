// What records are written from, and what a call may cost.

import { createRecordDecoder, encodeRecords, query, recordType } from "enumwire";
import { expect, test } from "vitest";
import { hex, namesUpTo, Open } from "../support/helpers.js";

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

test("pushes that complete none of a wide record share a result, which a transfer cannot harm", () => {
  const fields = namesUpTo(4096).map((name, i) => [
    name,
    { type: i % 2 ? Open : "u8", fieldOffset: i },
  ]);
  const decoder = createRecordDecoder(recordType(Object.fromEntries(fields), { stride: 4096 }));
  const empty = decoder.push(hex("00"));
  structuredClone(empty, { transfer: [empty.V0.buffer, empty.V1.indices.buffer] });
  expect(decoder.push(hex("00"))).toBe(empty);
  expect([Object.keys(empty).length, empty.V0, empty.V1.toArray()]).toEqual([4096, hex(""), []]);
  expect([...decoder.push(new Uint8Array(4094)).V1]).toEqual(["A"]);
  expect(decoder.push(hex("00")).V1.start).toBe(1);
});
