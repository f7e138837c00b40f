// The rows before a fault, in every kind of stream.

import {
  concatColumns,
  createDecoder,
  createDecodeStream,
  createRecordDecoder,
  createRecordStream,
  messageType,
  prepareQuery,
  queryRecords,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const fields = { kind: { type: Closed }, size: { type: "u8", fieldOffset: 1 } };
const Order = recordType(fields, { stride: 2 });
const Sized = messageType(fields, { size: { wire: "u8", fieldOffset: 1 } });
const GOOD = "0102".repeat(1000);

describe.each(ENGINES)("on %s", (engine) => {
  describe.each([
    ["a bad record", Order, "0902 0102"],
    ["a bad value in a message", Sized, "0902 0102"],
    ["a fault of framing", Sized, "0100 0102"],
  ])("after 1,000 good rows, %s", (_, type, fault) => {
    const prepared = prepareQuery(type, { engine }).where({ kind: "B" });
    const bytes = hex(GOOD + fault);

    test("has what the push would have given for them", () => {
      for (const start of ["select", "toArray", "toBytes"]) {
        const { partial } = thrown(() => prepared[start]().push(bytes));
        expect(partial).toEqual(prepared[start]().push(hex(GOOD)));
        const late = prepared[start]();
        late.push(hex(GOOD));
        expect(thrown(() => late.push(hex(fault))).partial).toEqual(prepared[start]().end());
      }
    });

    test("leaves their totals", () => {
      const running = prepared.summarize({ of: "size" });
      expect(thrown(() => running.push(bytes))).not.toHaveProperty("partial");
      expect(running.result()).toMatchObject([{ count: 1000, size: { sum: 2000 } }]);
    });
  });

  test("an end that throws has the messages that were held back, or the totals", () => {
    const Synced = messageType({}, { sync: { bytes: [7] }, size: { wire: "u8", fieldOffset: 1 } });
    const prepared = prepareQuery(Synced, { engine, count: 3, onJunk() {} });
    for (const [running, partial] of [
      [prepared.toBytes(), hex("0702 0702")],
      [prepared.summarize(), [{ count: 2 }]],
    ]) {
      running.push(hex("07ff 0702 0702"));
      expect(thrown(running.end).partial).toEqual(partial);
    }
  });

  test("a decoder has the column before the fault, with its start and what it skipped", () => {
    const decoder = createDecoder(Open, { engine, wire: "u16", onUnknown: "skip" });
    decoder.push(hex("0000"));
    const { partial } = thrown(() => decoder.push(hex("0900 0100 0001 0200")));
    expect([partial.toArray(), partial.start, [...partial.unknowns.values]]).toEqual([
      ["B"],
      1,
      [9],
    ]);
  });

  test("a record decoder has whole records, in buffers of their own", () => {
    const { partial } = thrown(() => createRecordDecoder(Order, { engine }).push(hex("0105 0906")));
    expect([partial.kind.toArray(), new Uint8Array(partial.size.buffer)]).toEqual([
      ["B"],
      hex("05"),
    ]);
  });

  test("an answer that is counted first loses no row either", () => {
    const bytes = new Uint8Array(2 ** 23 + 2).fill(1);
    bytes[2 ** 23] = 9;
    const running = prepareQuery(Order, { engine }).where({ kind: "B" }).toBytes();
    const { partial, position } = thrown(() => running.push(bytes));
    expect([position, partial.length, partial.includes(0)]).toEqual([2 ** 22, 2 ** 23, false]);
  });

  test("what a callback throws has the rows before its own", () => {
    const fault = new Error("mine");
    const kind = (variant) => {
      if (variant === 7) throw fault;
      return true;
    };
    const Loose = recordType({ kind: { type: Open } }, { stride: 1 });
    const running = prepareQuery(Loose, { engine }).where({ kind }).toBytes();
    expect(thrown(() => running.push(hex("00 09 07 01")))).toBe(fault);
    expect(fault.partial).toEqual(hex("00 09"));
  });

  describe("the slow reader of a web stream", () => {
    /** It starts only once the source has done all that it can. */
    async function readSlowly(stream, texts, abort) {
      const chunks = texts.map(hex);
      const source = new ReadableStream(
        {
          pull(controller) {
            if (chunks.length > 0) controller.enqueue(chunks.shift());
            else if (abort) controller.error(abort);
            else controller.close();
          },
        },
        { highWaterMark: 0 },
      );
      const [reader, parts] = [source.pipeThrough(stream).getReader(), []];
      for (;;) {
        await new Promise((resolve) => setTimeout(resolve, 5));
        const { value, done, error } = await reader.read().catch((error) => ({ error }));
        if (done || error) return { parts, error };
        parts.push(value);
      }
    }

    test("gets every value and record, and then the error", async () => {
      const chunks = ["0102", `${GOOD} 0902`, "0102"];
      const values = await readSlowly(createDecodeStream(Closed, { engine }), chunks);
      expect([concatColumns(values.parts).length, values.error.position]).toEqual([2002, 2002]);
      const records = await readSlowly(createRecordStream(Order, { engine }), chunks);
      expect(records.parts.map(({ size }) => size.length)).toEqual([1, 1000]);
      expect(records.error.position).toBe(1001);
    });

    test.each([
      ["a bad value", "0001", undefined, "InvalidValueError"],
      ["a cut", "00", undefined, "MalformedInputError"],
      ["the source's failure", "", new RangeError("gone"), "RangeError"],
    ])("gets the unknowns that were skipped before %s", async (_, last, abort, name) => {
      const stream = createDecodeStream(Open, { engine, wire: "u16", onUnknown: "skip" });
      const { parts, error } = await readSlowly(stream, ["0100", "0800", "0900", last], abort);
      expect([...concatColumns(parts).unknowns.values]).toEqual([8, 9]);
      expect(error.name).toBe(name);
    });
  });
});

test("partial stays out of an error's JSON and keys, and one call has none", () => {
  const error = thrown(() => prepareQuery(Order).toArray().push(hex("0102 0902")));
  expect(error.partial).toEqual([{ kind: "B", size: 2 }]);
  expect([JSON.stringify(error), ...Object.keys(error)].join()).not.toContain("partial");
  expect(thrown(() => queryRecords(Order, hex("0102 0902")).toArray())).not.toHaveProperty(
    "partial",
  );
});

test("a decoder goes on after a chunk that is no bytes", () => {
  for (const decoder of [createDecoder(Closed, { wire: "u16" }), createRecordDecoder(Order)]) {
    decoder.push(hex("01"));
    expect(() => decoder.push("pong")).toThrow(TypeError);
    const part = decoder.push(hex("00"));
    expect([...(part.kind ?? part)]).toEqual(["B"]);
  }
});
