// What earlier releases stored, in V8's storage format and in JSON. Version 2 is from commit d51659d,
// version 3 from 0.2.0, commit 9736473, and version 4 from 0.3.0, commit 31b10b7. The fixtures are old data, and must
// never be written again.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import {
  columnOf,
  concatColumns,
  decode,
  decodeRecords,
  encodeRecords,
  mergeSummaries,
  openEnum,
  query,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { describe, expect, test } from "vitest";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`fixtures/${name}.json`, import.meta.url)));
const fromV8 = (base64) => deserialize(Buffer.from(base64, "base64"));

const E = openEnum({ A: 1, B: 2, C: 3 });
const Many = openEnum(
  Array.from({ length: 300 }, (_, i) => `V${i}`),
  { repr: "i16" },
);
const Wide = openEnum({ A: 1n }, { repr: "u64" });

const COLUMNS = [
  ["kept", E, [1, 9, 3, 200], "keep"],
  ["known", E, [3, 2, 1], "keep"],
  ["empty", E, [], "keep"],
  ["replaced", E, [9, 2, 8], { use: "C" }],
  ["skipped", E, [1, 9, 2, 8], "skip"],
  ["skippedStream", E, [9, 1, 2, 1, 8, 2, 3], "skip"],
  ["replacedStream", E, [9, 1, 2, 1, 8, 2, 3], { use: "A" }],
  ["wide", Wide, [1n, 2n ** 63n], "keep"],
  ["many", Many, [299, -5, 0], "keep"],
];

describe.each([2, 3])("version %i", (version) => {
  const STORED = fixture(`columns-version-${version}`);

  test.each(COLUMNS)("the clones and JSON open: %s", (name, enumeration, values, onUnknown) => {
    const expected = decode(enumeration, values, { onUnknown });
    const clones = fromV8(STORED[name].clones);
    if (version === 2) expect(clones[0]).not.toHaveProperty("version");
    else expect(clones[0].version).toBe(3);
    const open = (parts) => concatColumns(parts.map((part) => columnOf(enumeration, part)));
    assert.deepStrictEqual(open(clones), expected);
    assert.deepStrictEqual(open(JSON.parse(STORED[name].json)), expected.slice());
  });
});

describe("the rows of a summary of version 3", () => {
  const STORED = fixture("summaries-version-3");
  /** The rows that were summed up, `times` over. */
  function rowsOf(times) {
    const repeated = (...items) => Array(times).fill(items).flat();
    return query({
      kind: scan(E, repeated(1, 9, 1, 2)),
      wide: scan(Wide, repeated(1n, 1n, 2n ** 63n, 1n)),
      zone: Int16Array.from(repeated(-1, -1, -1, 4)),
      size: Uint32Array.from(repeated(5, 6, 2 ** 32 - 1, 8)),
      height: Float32Array.from(repeated(1.5, 2, -Infinity, Number.NaN)),
      depth: Float64Array.from(repeated(0.5, Number.NaN, 1, 2)),
      time: BigInt64Array.from(repeated(-3n, 2n ** 62n, 2n ** 62n, 7n)),
    });
  }

  test.each([
    ["counts", { by: "kind" }],
    ["totals", { by: ["kind", "zone"], of: ["size", "depth"] }],
    ["whole", { of: "size" }],
    ["floats", { by: "kind", of: "height" }],
    ["bigints", { by: "wide", of: "time" }],
  ])("equal today's, and merge with them: %s", (name, options) => {
    const { clone, json } = STORED[name];
    const [today, twice] = [1, 2].map((times) => rowsOf(times).summarize(options));
    assert.deepStrictEqual(fromV8(clone), today);
    // JSON cannot hold infinities or bigints, so those rows have only a clone.
    for (const stored of [fromV8(clone), ...(json ? [JSON.parse(json)] : [])]) {
      assert.deepStrictEqual(mergeSummaries([stored]), today);
      assert.deepStrictEqual(mergeSummaries([stored, today]), twice);
    }
  });
});

describe("the text of version 4", () => {
  const { bytes, texts, summary } = fixture("text-version-4");
  const stored = new Uint8Array(Buffer.from(bytes, "base64"));
  const typeWith = (options) =>
    recordType(
      {
        town: { type: "text", byteLength: 8, pad: " ", ...options },
        note: { type: "text", fieldOffset: 8, byteLength: 128, ...options },
      },
      { stride: 136 },
    );

  test("opens as Latin-1, and is written as it was", () => {
    const Place = typeWith({ encoding: "latin1" });
    expect(decodeRecords(Place, stored)).toEqual(texts);
    expect(encodeRecords(Place, texts)).toEqual(stored);
    expect(queryRecords(Place, stored).summarize({ by: "town" })).toEqual(summary);
  });

  test("gives an error that names the option, without it", () => {
    expect(() => decodeRecords(typeWith(), stored)).toThrow('set encoding: "latin1"');
  });
});
