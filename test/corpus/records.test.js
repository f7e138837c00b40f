// Real records, against the answers of independent readers.

import { decodeRecords, encodeRecords, recordType } from "enumwire";
import { describe, expect, test } from "vitest";
import { pushRecords } from "../support/chunks.js";
import { ENGINES } from "../support/helpers.js";
import { oracleEncode } from "../support/oracle.js";
import { randomChunks, seeded } from "../support/random.js";
import { CORPUS, casesIn, enumOf, summarize } from "./cases.js";

describe.each(casesIn(`${CORPUS}-records`))("$name", ({ bytes, layout, fields }) => {
  const { byteOffset, count, stride, endian } = layout;
  const entries = Object.entries(fields);
  const table = entries.map(([name, field]) => [name, { type: enumOf(field), ...field.layout }]);
  const R = recordType(Object.fromEntries(table), { stride, endian });

  function expectAnswers(parts) {
    for (const [name, { expected }] of entries) {
      expect(
        summarize(
          R.fields[name].type,
          parts.map((part) => part[name]),
        ),
      ).toEqual(expected);
    }
  }

  describe.each(ENGINES)("on %s", (engine) => {
    const options = { byteOffset, count, engine };

    test("in one call", () => expectAnswers([decodeRecords(R, bytes, options)]));

    test.each([1, 2, 3])("in random chunks (seed %i)", (seed) => {
      expectAnswers(pushRecords(R, randomChunks(bytes, seeded(seed)), options));
    });

    test("encoded back over spoilt fields", () => {
      const columns = decodeRecords(R, bytes, options);
      const into = Buffer.from(bytes);
      for (const [name, field] of entries) {
        const inverted = Array.from(columns[name].toValues(), (value) => ~BigInt(value));
        oracleEncode(field.repr, { ...layout, ...field.layout }, inverted, () => into);
      }
      expect(into.equals(bytes)).toBe(false);
      encodeRecords(R, columns, { ...options, into });
      expect(into.equals(bytes)).toBe(true);
    });
  });
});
