// Real files, against the answers of independent readers.

import { join } from "node:path";
import { decode, encode, findUnknown } from "enumwire";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { describe, expect, test } from "vitest";
import { decodeChunks } from "../support/chunks.js";
import { ENGINES } from "../support/helpers.js";
import { isVarint, oracleEncode } from "../support/oracle.js";
import { randomChunks, seeded } from "../support/random.js";
import { runExample } from "../support/run-example.js";
import { CORPUS, casesIn, enumOf, summarize } from "./cases.js";

describe.each([...casesIn(CORPUS), ...casesIn(`${CORPUS}-layouts`), ...casesIn(`${CORPUS}-jobs`)])(
  "$name",
  ({ bytes, repr, variants, layout, expected }) => {
    const E = enumOf({ repr, variants });

    describe.each(ENGINES)("on %s", (engine) => {
      const options = { ...layout, engine };

      test("in one call", () => {
        const column = decode(E, bytes, options);
        expect(summarize(E, [column])).toEqual(expected);
        const firstUnknown = column
          .toArray()
          .findIndex((variant) => !Object.hasOwn(variants, variant));
        expect(findUnknown(E, bytes, options)).toBe(firstUnknown);
      });

      test.each([1, 2, 3])("in random chunks (seed %i)", (seed) => {
        const columns = decodeChunks(E, randomChunks(bytes, seeded(seed)), options);
        expect(summarize(E, columns)).toEqual(expected);
      });

      if (layout.encoding === "rle") {
        test("encoded as runs that hyparquet reads, about as short", () => {
          const column = decode(E, bytes, options);
          const ours = encode(E, column, options);
          const read = new Uint32Array(layout.count);
          readRleBitPackedHybrid(
            { view: new DataView(ours.buffer), offset: 0 },
            layout.bitWidth,
            read,
            ours.length,
          );
          expect(read).toEqual(Uint32Array.from(column.toValues()));
          expect(ours.length).toBeLessThanOrEqual(1.15 * bytes.length);
        });
        return;
      }

      test("encoded back over spoilt fields", () => {
        const column = decode(E, bytes, options);
        const into = Buffer.from(bytes);
        const inverted = Array.from(column.toValues(), (value) => ~BigInt(value));
        if (isVarint(layout)) into.fill(0xff, layout.byteOffset ?? 0);
        else oracleEncode(repr, layout, inverted, () => into);
        expect(into.equals(bytes)).toBe(false);
        encode(E, column, { ...options, into });
        expect(into.equals(bytes)).toBe(true);
      });
    });
  },
);

test.each([
  [`${CORPUS}/las-pf3-classification`, 3000, 1381],
  [`${CORPUS}-records/records-las-pf1`, 6280, 1693],
])("the LAS example counts the ground points of %s", (folder, points, ground) => {
  const { stdout } = runExample("las/main.ts", join(folder, "data.bin"));
  expect(stdout).toContain(`${points} points`);
  expect(stdout).toMatch(new RegExp(`^Ground +${ground} `, "m"));
});
