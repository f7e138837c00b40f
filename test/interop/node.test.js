import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { closedEnum, createDecoder, createDecodeStream, decode, encode, flagSet } from "enumwire";
import { describe, expect, test } from "vitest";
import { flatten } from "../support/chunks.js";
import { ENGINES, hex, namesUpTo, Open } from "../support/helpers.js";

describe.each(ENGINES)("on %s", (engine) => {
  test("bytes may be shared, pooled or from another realm", () => {
    const shared = new SharedArrayBuffer(2);
    new Uint8Array(shared).set([1, 9]);
    const foreign = [
      "Uint8Array.of(1, 9)",
      "Uint8Array.of(1, 9).buffer",
      "Int16Array.of(1, 9)",
      "[1, 9]",
    ];
    for (const input of [
      shared,
      Buffer.from([1, 9]),
      ...foreign.map((code) => runInNewContext(code)),
    ]) {
      expect(decode(Open, input, { engine }).toArray()).toEqual(["B", 9]);
    }
  });

  test("into may be a Buffer or from another realm", () => {
    for (const into of [Buffer.alloc(2), runInNewContext("new Uint8Array(2)")]) {
      expect(decode(Open, hex("01 02"), { into, engine }).indices).toStrictEqual(hex("01 02"));
      expect(encode(Open, ["C", "A"], { into, engine }) === into).toBe(true);
      expect([...into]).toEqual([2, 0]);
    }
  });

  test("a Buffer may be reused between chunks", () => {
    const decoder = createDecoder(Open, { wire: "u16", engine });
    const chunk = Buffer.from([2]);
    decoder.push(chunk);
    expect(decoder.push(chunk.fill(0)).toArray()).toEqual(["C"]);
  });

  test("the stream works in pipeline", async () => {
    const columns = [];
    const source = Readable.from([Buffer.from([1]), Buffer.from([9, 2])]);
    await pipeline(source, createDecodeStream(Open, { engine }), async (decoded) => {
      for await (const column of decoded) columns.push(column);
    });
    expect(flatten(columns).variants).toEqual(["B", 9, "C"]);
  });

  test("the stream reads the body of a fetch", async ({ onTestFinished }) => {
    const server = createServer((_, response) => response.end(Buffer.alloc(300_000, 2)));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close());
    const { body } = await fetch(`http://127.0.0.1:${server.address().port}`);
    let count = 0;
    for await (const column of body.pipeThrough(createDecodeStream(Open, { engine }))) {
      count += column.counts().get("C");
    }
    expect(count).toBe(300_000);
  });
});

test("the console shows a short summary", () => {
  expect(inspect(Open)).toBe("E (open u8) { A: 0, B: 1, C: 2 }");
  expect(inspect(decode(Open, hex("00 09")))).toBe("Column<E>(2) [ A, Unknown (9) ]");
  expect(inspect(flagSet({ X: 16 }))).toBe("Flags (flags u8) { X: 0x10 }");
  expect(inspect(closedEnum(namesUpTo(200)))).toMatch(/V11: 11, \.\.\. 188 more }$/);
  expect(inspect(decode(Open, new Uint8Array(1000)))).toMatch(/^.{0,80}988 more ]$/);
});
