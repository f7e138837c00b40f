// No step after `decode` loses an unknown, or makes one up.

import {
  closedEnum,
  columnOf,
  concatColumns,
  decode,
  decodeRecords,
  encode,
  openEnum,
  query,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, namesUpTo, thrown } from "../support/helpers.js";

const E = openEnum({ A: 1, B: 2, C: 3 });
const listOf = ({ unknowns }) => [[...unknowns.positions], [...unknowns.values]];

describe.each(ENGINES)("on %s", (engine) => {
  const make = (values, onUnknown) => decode(E, values, { onUnknown, engine });

  test("clones say what was skipped, so they join as their columns do", () => {
    const parts = [make([9, 1, 2], "skip"), make([1, 8, 2], "skip")];
    const joined = concatColumns(parts.map((part) => columnOf(E, structuredClone(part))));
    expect(listOf(joined)).toEqual([
      [0, 4],
      [9, 8],
    ]);
    expect(joined).toStrictEqual(concatColumns(parts));
  });

  test("a replaced value stays listed in another enum, and is never lost in a join", () => {
    const replaced = make([9, 1], { use: "A" });
    for (const Other of [E.closed(), closedEnum(["Z", "A"], { repr: "u16" })]) {
      expect(listOf(columnOf(Other, replaced))).toEqual([[0], [9]]);
    }
    expect(() => concatColumns([replaced, make([8])])).toThrow(
      /Column 1 keeps.*column 0 has replaced.*slice\(\)/,
    );
    expect([...concatColumns([replaced.slice(), make([8])])]).toEqual(["A", "A", 8]);
  });

  test("a closed enum takes an unknown that it has a name for by now", () => {
    const Later = E.extend({ N: 9 }).closed();
    expect([...columnOf(Later, make([1, 9]))]).toEqual(["A", "N"]);
    expect(encode(Later, make([1, 9]), { engine })).toEqual(hex("01 09"));
    expect(thrown(() => encode(Later, make([9, 1, 8]), { engine }))).toMatchObject({
      value: 8,
      position: 2,
    });
  });

  test.each([[[1, 2]], [[9, 1]]])(
    "a column of %j whose `into` was used again says so",
    (values) => {
      const into = new Uint8Array(2);
      const R = recordType({ code: { type: E } }, { stride: 1 });
      const columns = [
        decode(E, values, { into, engine }),
        decodeRecords(R, Uint8Array.from(values), { into: { code: into }, engine }).code,
      ];
      decode(E, [9, 9], { into });
      for (const column of columns) {
        for (const use of [
          () => column.at(1),
          () => [...column],
          () => column.toArray(),
          () => column.toValues(),
          () => JSON.stringify(column),
          () => column.counts(),
          () => column.mask("A"),
          () => column.positionsOf(9),
          () => column.mapTo(Uint8Array, () => 1),
          () => column.recode(E, () => "A"),
          () => column.slice(1),
          () => encode(E, column),
          () => columnOf(E, column),
          () => concatColumns([column]),
          () => query({ column }).summarize({ by: "column" }),
        ]) {
          expect(thrown(use)).toMatchObject({
            name: "TypeError",
            message: expect.stringMatching(/reused/),
          });
        }
      }
    },
  );

  test("a few values of a huge enum ask only about themselves", () => {
    const Huge = openEnum(namesUpTo(65_535), { repr: "u32" });
    const column = decode(Huge, [65_534, 7, 70_000, 7], { engine });
    const asked = [];
    expect([...column.recode(Huge, (variant) => asked.push(variant) && variant)]).toEqual([
      ...column,
    ]);
    expect(asked).toEqual(["V7", "V65534", 70_000]);
    expect([...encode(openEnum({ V7: 1, V65534: 2 }), column.slice(0, 2), { engine })]).toEqual([
      2, 1,
    ]);
  });
});

test.each([
  [{ version: 4 }, /has version 4; this enumwire reads up to 3/],
  [{ skipped: undefined }, /skipped is undefined/],
  [{ skipped: 2 }, /skipped is 2, but its unknowns allow 1 to 1/],
  [{ skipped: 0 }, /skipped is 0/],
])("a clone with %j is refused", (changes, message) => {
  const clone = structuredClone(decode(E, [1, 9], { onUnknown: "skip" }));
  expect(() => columnOf(E, { ...clone, ...changes })).toThrow(message);
});
