// What needs a process of its own.

import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";

function run(code, ...flags) {
  const args = [...flags, "--input-type=module", "-e", code];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return stdout + stderr;
}

test("millions of distinct unknowns fit a small heap", () => {
  const code = `
    import { columnOf, decode, openEnum, scan } from "enumwire";
    const E = openEnum(["A"], { repr: "u32" });
    const values = new Uint32Array(2 ** 22).map((_, i) => Math.imul(i, 0x9e3779b1));
    const column = columnOf(E, structuredClone(decode(E, values)));
    const arrays = [column, scan(E, values)].map((codes) => codes.mapTo(Uint32Array, E.toValue));
    arrays.push(column.recode(E, (variant) => variant).toValues());
    console.log(arrays.map((array) => array.every((value, i) => value === values[i])).join());`;
  expect(run(code, "--max-old-space-size=64")).toBe("true,true,true\n");
});

test.each(["class {}", "{ from: () => [] }", "undefined"])(
  "WASM runs where Buffer is %s",
  (fake) => {
    const code = `
    import { engineInfo } from "enumwire";
    globalThis.Buffer = ${fake};
    console.log(engineInfo().engine);`;
    expect(run(code)).toBe("wasm\n");
  },
);

test("the JS engine runs where there is no address space for WASM's memory", () => {
  const code = `
    import { decode, engineInfo, openEnum } from "enumwire";
    console.log(engineInfo().engine, decode(openEnum(["A"]), new Uint8Array(999)).at(998));`;
  const script = 'ulimit -v 4000000 && exec "$0" --input-type=module -e "$1"';
  expect(String(spawnSync("sh", ["-c", script, process.execPath, code]).stdout)).toBe("js A\n");
});

describe("in a heap of 256 MB", () => {
  const outcomeOf = (call) =>
    run(
      `import { decode, openEnum, query, queryRecords, recordType, scan } from "enumwire";
       const E = openEnum(["A"], { repr: "u32" });
       const distinct = (length) => new Uint32Array(length).map((_, i) => Math.imul(i, 0x9e3779b1));
       try {
         console.log(${call});
       } catch (error) {
         console.log(String(error));
       }`,
      "--max-old-space-size=256",
    );
  const Wide = `recordType(
    { key: { type: "u64" }, other: { type: "i64" }, text: { type: "text", byteLength: 8 },
      a: { type: "u64" }, b: { type: "f32" } },
    { stride: 8 })`;

  test.each(['"key"', '["key", "other"]', '"text"', '"key", every: { key: 3 }'])(
    "two million groups by %s are refused",
    (by) => {
      const rows = `queryRecords(${Wide}, distinct(4e6).map((word) => word | 0x01010101))`;
      expect(outcomeOf(`${rows}.summarize({ by: ${by}, of: ["a", "b"] }).length`)).toMatch(
        /^RangeError: A summary has at most 2\^20 groups/,
      );
    },
  );

  test.each(["scan", "decode"])(
    "%s counts 3 million distinct values, and refuses 17 million",
    (read) => {
      expect(outcomeOf(`${read}(E, distinct(3e6)).counts().size`)).toBe("3000000\n");
      expect(outcomeOf(`${read}(E, distinct(17e6)).counts().size`)).toMatch(
        /^RangeError: counts gives a Map, which holds at most 2\^24/,
      );
    },
  );
});

test("runs that cannot fill a huge count get no memory", () => {
  const code = `
    import { openEnum, query, scan } from "enumwire";
    const layout = { encoding: "rle", bitWidth: 1, count: 2 ** 31 - 1 };
    const rows = query({ code: scan(openEnum(["A"]), Uint8Array.of(4, 0), layout) });
    for (const call of [rows.mask, rows.positions, rows.select]) {
      try {
        call();
      } catch (error) {
        console.log(error.name, error.position, process.memoryUsage().arrayBuffers < 2 ** 26);
      }
    }`;
  expect(run(code)).toBe("MalformedInputError 2 true\n".repeat(3));
});

test("a Node stream is destroyed by a query that never reads it", () => {
  const code = `
    import { PassThrough } from "node:stream";
    import { queryRecordStream, recordType } from "enumwire";
    const source = new PassThrough();
    await queryRecordStream(recordType({ a: { type: "u8" } }, { stride: 1 }), source).return();
    console.log(source.destroyed);`;
  expect(run(code)).toBe("true\n");
});
