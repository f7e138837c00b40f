// What commit d51659d stored: for each case, its columns in V8's storage format and in JSON. The
// fixture is old data, and must never be written again.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import { columnOf, concatColumns, decode, openEnum } from "enumwire";
import { expect, test } from "vitest";

const STORED = JSON.parse(
  readFileSync(new URL("fixtures/columns-version-2.json", import.meta.url)),
);

const E = openEnum({ A: 1, B: 2, C: 3 });
const Many = openEnum(
  Array.from({ length: 300 }, (_, i) => `V${i}`),
  { repr: "i16" },
);

test.each([
  ["kept", E, [1, 9, 3, 200], "keep"],
  ["known", E, [3, 2, 1], "keep"],
  ["empty", E, [], "keep"],
  ["replaced", E, [9, 2, 8], { use: "C" }],
  ["skipped", E, [1, 9, 2, 8], "skip"],
  ["skippedStream", E, [9, 1, 2, 1, 8, 2, 3], "skip"],
  ["replacedStream", E, [9, 1, 2, 1, 8, 2, 3], { use: "A" }],
  ["wide", openEnum({ A: 1n }, { repr: "u64" }), [1n, 2n ** 63n], "keep"],
  ["many", Many, [299, -5, 0], "keep"],
])("the clones and JSON of version 2 open: %s", (name, enumeration, values, onUnknown) => {
  const expected = decode(enumeration, values, { onUnknown });
  const clones = deserialize(Buffer.from(STORED[name].clones, "base64"));
  expect(clones[0]).not.toHaveProperty("version");
  const open = (parts) => concatColumns(parts.map((part) => columnOf(enumeration, part)));
  assert.deepStrictEqual(open(clones), expected);
  assert.deepStrictEqual(open(JSON.parse(STORED[name].json)), expected.slice());
});
