// The Parquet recipe, on files from two writers.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { REPO, run, SPARK_PYTHON } from "../tools.js";

const folder = join(REPO, "examples/databases");
const path = join(inject("project"), "orders.parquet");

beforeAll(() => void run("npm", ["ci"], folder));

function writeWithDuckDB(rows, options = "") {
  const sql = `COPY (SELECT ['a', 'b'][1 + n % 2] AS s FROM range(${rows}) t(n)) TO '${path}' ${options}`;
  const code = `require("@duckdb/node-api").DuckDBInstance.create().then((db) => db.connect())
    .then((connection) => connection.run(${JSON.stringify(sql)}))`;
  run(process.execPath, ["--input-type=commonjs", "-e", code], folder);
}

function writeWithArrow(strings, options) {
  const code = `import pyarrow, pyarrow.parquet
pyarrow.parquet.write_table(pyarrow.table({"s": pyarrow.array(${strings}, "string")}), "${path}", ${options})`;
  run(SPARK_PYTHON, ["-c", code]);
}

/** Changes the last place where the file has those bytes. */
function patch(hex, replacement) {
  const file = readFileSync(path);
  file.write(replacement, file.lastIndexOf(hex, undefined, "hex"), "hex");
  writeFileSync(path, file);
}

function counts() {
  const printed = run(process.execPath, ["--import", "tsx", "parquet.ts", path, "s"], folder);
  const [ours, theirs] = printed
    .trimEnd()
    .split("\n")
    .map((line) => line.slice(line.indexOf("[")));
  expect(ours).toBe(theirs);
  return Object.fromEntries(JSON.parse(ours));
}

test.each([
  [3, ""],
  [122_881, ""],
  [5001, "(COMPRESSION gzip)"],
  [5001, "(COMPRESSION zstd)"],
])("%i rows from DuckDB %s", (rows, options) => {
  writeWithDuckDB(rows, options);
  expect(counts()).toEqual({ a: (rows + 1) / 2, b: (rows - 1) / 2 });
});

test.each(["snappy", "zstd", "none"])("version 2 pages in %s", (codec) => {
  const strings = `["a", None, "b", "a"] * 2000 + [None] * 4000`;
  writeWithArrow(strings, `data_page_version="2.0", compression="${codec}", row_group_size=4000`);
  expect(counts()).toEqual({ a: 4000, b: 2000, null: 6000 });
});

test("a dictionary that grows too large, and gives way to plain strings", () => {
  writeWithArrow(`[f"n{i % 3000}" for i in range(9000)]`, "dictionary_pagesize_limit=100");
  expect(Object.values(counts())).toEqual(Array(3000).fill(3));
});

const PLAIN = `use_dictionary=False, compression="none", write_statistics=False, store_schema=False`;

test("a dictionary_page_offset of 0", () => {
  writeWithArrow(`["a"] * 5`, PLAIN);
  // In Thrift's compact form: field 9, the data page's offset of 4, and then field 13, a list.
  // Field 11 goes between them, so the footer grows by two bytes.
  const hex = readFileSync(path, "hex");
  expect(hex).toContain("260849");
  const file = Buffer.from(hex.replace("260849", "2608260029"), "hex");
  file.writeUInt32LE(file.readUInt32LE(file.length - 8) + 2, file.length - 8);
  writeFileSync(path, file);
  expect(counts()).toEqual({ a: 5 });
});

test.each([
  ["levels in BIT_PACKED", "150015061506", "150015081506"],
  ["The levels claim 127 bytes", "020000000a01", "7f0000000a01"],
  ["encoding DELTA_BYTE_ARRAY", "150015061506", "150e15061506"],
])("refuses: %s", (message, hex, replacement) => {
  writeWithArrow(`["a"] * 5`, PLAIN);
  patch(hex, replacement);
  expect(counts).toThrow(message);
});
