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

test("the import allocates no bytes, and makes nothing of WASM's", () => {
  const code = `
    const made = [];
    const watch = (owner, name) => {
      owner[name] = new Proxy(owner[name], {
        construct(Class, args) {
          const instance = new Class(...args);
          if (instance.byteLength !== 0) made.push(name);
          return instance;
        },
      });
    };
    const names = Object.getOwnPropertyNames(globalThis).filter((name) => /.Array$|^ArrayBuffer$/.test(name));
    for (const name of names) watch(globalThis, name);
    for (const name of ["Memory", "Module"]) watch(WebAssembly, name);
    const { engineInfo } = await import("enumwire");
    const atImport = made.join();
    engineInfo();
    console.log(atImport + "|" + made.includes("Memory"));`;
  expect(run(code)).toBe("|true\n");
});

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
    { key: { type: "u64" }, other: { type: "i64", fieldOffset: 0 },
      text: { type: "text", fieldOffset: 0, byteLength: 8, encoding: "latin1" },
      a: { type: "u64", fieldOffset: 0 }, b: { type: "f32", fieldOffset: 0 } },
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

test("a file that is missing is an error of the loop that reads it, and of nothing else", () => {
  const code = `
    import { createReadStream } from "node:fs";
    import { setTimeout } from "node:timers/promises";
    import { queryRecordStream, recordType } from "enumwire";
    const Byte = recordType({ a: { type: "u8" } }, { stride: 1 });
    for (const count of [0, undefined]) {
      const queries = queryRecordStream(Byte, createReadStream("missing"), { count });
      await setTimeout(50);
      console.log(await queries.next().then(({ done }) => done, ({ code }) => code));
    }
    await setTimeout(50);`;
  expect(run(code)).toBe("true\nENOENT\n");
});

test("a running query's memory does not grow with the unknowns that its callback is asked about", () => {
  const code = `
    import { openEnum, prepareQuery, recordType } from "enumwire";
    const Event = recordType({ kind: { type: openEnum(["A"], { repr: "u32" }) } }, { stride: 4 });
    const running = prepareQuery(Event).where({ kind: (kind) => kind % 2 === 1 }).summarize();
    const chunk = new Uint32Array(50_000);
    for (let at = 0; at < 5e6; at += chunk.length)
      running.push(chunk.map((_, i) => Math.imul(at + i, 0x9e3779b1)));
    gc();
    gc();
    console.log(process.memoryUsage().arrayBuffers < 60e6, running.end()[0].count);`;
  expect(run(code, "--expose-gc")).toBe("true 2500000\n");
});

test("the printout of an error leaves its partial out", () => {
  const code = `
    import { closedEnum, createDecoder } from "enumwire";
    createDecoder(closedEnum(["A"])).push(Uint8Array.of(0, 1));`;
  expect(run(code)).toMatch(/position: 1,\s+byteOffset: 1\s+}/);
});
