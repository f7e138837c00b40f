// The sizes and values at which one kernel hands over to another.

import { decode, encode, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { arrayOf } from "../support/column-checks.js";
import { expectSame } from "../support/expect-same.js";
import { ENGINES, namesUpTo, Open } from "../support/helpers.js";
import { seeded } from "../support/random.js";

const enumOf = (values, repr) =>
  openEnum(Object.fromEntries(values.map((value) => [`V${value}`, value])), { repr });

describe.each(ENGINES)("on %s", (engine) => {
  test.each([1, 7, 8, 9, 15, 16, 17, 32, 33, 48, 49, 63, 64])(
    "%i variants are counted and mapped",
    (size) => {
      const random = seeded(size);
      const E = openEnum(namesUpTo(size));
      for (const limit of [size, size + 1]) {
        const bytes = Uint8Array.from({ length: 20_001 }, () => random.below(limit));
        const column = decode(E, bytes, { engine });
        const totals = new Array(limit).fill(0);
        for (const byte of bytes) totals[byte]++;
        expect([...column.counts().values()]).toEqual(totals);
        for (const Class of [Uint16Array, Uint32Array]) {
          const spread = (value) => Class.of(Math.imul(value + 1, 0x9e3779b1))[0];
          const mapped = column.mapTo(Class, (variant) => spread(E.toValue(variant)));
          expectSame(mapped, Class.from(bytes, spread));
        }
      }
    },
  );

  test.each(["u16", "i16", "u32", "i32"])("no wide %s value passes for a byte", (repr) => {
    const near = [-129, -128, -127, -1, 0, 126, 127, 128, 255, 256, 0x7fff, 0x8000, 0x10000];
    const values = [...arrayOf(repr, near)];
    const lows = repr.startsWith("i") ? [-128, -127, 0] : [0];
    for (const known of lows.flatMap((low) => [126, 127].map((high) => [low, high]))) {
      expect(decode(enumOf(known, repr), values, { engine }).toArray()).toEqual(
        values.map((value) => (known.includes(value) ? `V${value}` : value)),
      );
    }
  });

  test.each([2, 15, 16, 17, 21, 28, 31, 32, 33])(
    "any %i bytes are told from all others",
    (size) => {
      const random = seeded(size);
      const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
      for (let round = 0; round < 100; round++) {
        const drawn = new Set();
        const span = random.pick([64, 96, 256]);
        while (drawn.size < size) drawn.add(random.below(span));
        // An alternative has a key but no index of its own, and a value over 255 the reverse.
        const [first, ...others] = drawn;
        const extras = others.splice(0, random.pick([0, 0, 1]));
        const values = [first, ...others, ...random.pick([[], [], [300]])];
        const table = Object.fromEntries(values.map((value) => [`V${value}`, value]));
        const E = openEnum(table, { repr: "u16", alternatives: { [`V${first}`]: extras } });
        expectSame(
          decode(E, bytes, { wire: "u8", engine }).toArray(),
          Array.from(bytes, (byte) => {
            if (extras.includes(byte)) return `V${first}`;
            return drawn.has(byte) ? `V${byte}` : byte;
          }),
        );
      }
    },
  );

  test.each([
    { stride: 300_000, fieldOffset: 270_000 },
    { byteOffset: 270_000, rowLength: 1, rowStride: 300_000 },
  ])("values that lie more than a window apart (%j)", (layout) => {
    const options = { ...layout, count: 3, engine };
    const expected = new Uint8Array(900_000).fill(9);
    const into = expected.slice();
    for (const i of [0, 1, 2]) expected[270_000 + 300_000 * i] = i;
    expectSame(encode(Open, ["A", "B", "C"], { ...options, into }), expected);
    expect([...decode(Open, expected, options)]).toEqual(["A", "B", "C"]);
  });
});
