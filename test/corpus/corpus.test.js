// Real files, against the answers of independent readers.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode, encode, findUnknown, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { decodeChunks } from "../support/chunks.js";
import { ENGINES } from "../support/helpers.js";
import { isVarint, oracleEncode } from "../support/oracle.js";
import { randomChunks, seeded } from "../support/random.js";

const corpus = process.env.CORPUS_DIR ?? "../shared/corpus";
const cases = readdirSync(corpus, { withFileTypes: true }).filter((entry) => entry.isDirectory());

function summarize(E, columns) {
  const values = columns.flatMap((column) => [...column.toValues()]);
  const histogram = {};
  for (const [variant, count] of columns.flatMap((column) => [...column.counts()])) {
    histogram[E.toValue(variant)] = (histogram[E.toValue(variant)] ?? 0) + count;
  }
  const sha256 = createHash("sha256").update(values.join("\n")).digest("hex");
  return { count: values.length, histogram, sha256 };
}

describe.each(cases.map(({ name }) => name))("%s", (name) => {
  const file = (base) => readFileSync(join(corpus, name, base));
  const { repr, variants, layout, expected } = JSON.parse(file("case.json"));
  const table = Object.entries(variants).map(([variant, value]) => [variant, BigInt(value)]);
  const E = openEnum(Object.fromEntries(table), { repr });
  const bytes = file("data.bin");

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
});

test("the LAS example counts the ground points of a real survey", () => {
  const args = ["examples/las/main.js", join(corpus, "las-pf3-classification/data.bin")];
  const output = execFileSync(process.execPath, args, { encoding: "utf8" });
  expect(output).toMatch(/3000 points/);
  expect(output).toMatch(/^Ground +1381 /m);
});
