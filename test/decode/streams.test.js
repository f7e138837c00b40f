import {
  createDecoder,
  createDecodeStream,
  InvalidValueError,
  MalformedInputError,
  openEnum,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { decodeChunks, flatten } from "../support/chunks.js";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const U32 = openEnum({ One: 1 }, { repr: "u32" });

async function collect(stream) {
  const columns = [];
  for await (const column of stream) columns.push(column);
  return columns;
}

function streamOf(...texts) {
  return new ReadableStream({
    start(controller) {
      for (const text of texts) controller.enqueue(hex(text));
      controller.close();
    },
  });
}

describe.each(ENGINES)("createDecoder on %s", (engine) => {
  test("a varint may be cut anywhere", () => {
    const columns = decodeChunks(U32, [hex("80 80 80"), hex("01")], { encoding: "varint", engine });
    expect(columns.map((column) => column.toArray())).toEqual([[], [2_097_152]]);
  });

  test("start counts input values, and positions count from it", () => {
    const columns = decodeChunks(Open, [hex("09 00"), hex("01 08")], { onUnknown: "skip", engine });
    const places = columns.map(({ start, unknowns }) => [start, ...unknowns.positions]);
    expect(places.join(" ")).toBe("0,0 2,1");
  });

  test("byte offsets stay exact past 2^32", () => {
    const chunk = new Uint8Array(2 ** 24);
    const decoder = createDecoder(Closed, { stride: 2 ** 24, fieldOffset: 5, engine });
    for (let i = 0; i < 257; i++) decoder.push(chunk);
    chunk[5] = 9;
    const place = { position: 257, byteOffset: 2 ** 32 + 2 ** 24 + 5 };
    expect(thrown(() => decoder.push(chunk))).toMatchObject(place);
  });

  test("after an error or the end, further calls throw", () => {
    const failed = createDecoder(Closed, { engine });
    const cause = thrown(() => failed.push(hex("09")));
    expect(thrown(() => failed.push(hex("00"))).cause).toBe(cause);
    expect(() => failed.end()).toThrow(/has failed/);
    const ended = createDecoder(Closed, { engine });
    ended.end();
    expect(() => ended.push(hex("00"))).toThrow(/has ended/);
    expect(() => ended.end()).toThrow(/has ended/);
  });

  test("bad options throw at once, and a chunk must be bytes", () => {
    expect(() => createDecoder(Open, { into: new Uint8Array(1), engine })).toThrow(/"into"/);
    expect(() => createDecodeStream(Open, { stride: 0, engine })).toThrow(/stride/);
    expect(() => createDecoder(Open, { engine }).push("00")).toThrow(/chunk must be bytes/);
  });
});

describe.each(ENGINES)("createDecodeStream on %s", (engine) => {
  const through = (source, E, options) =>
    collect(source.pipeThrough(createDecodeStream(E, { ...options, engine })));

  test("gives no empty column", async () => {
    const columns = await through(streamOf("01 00", "", "00 00 07", "00 00 00"), U32);
    expect(columns.map((column) => column.toArray())).toEqual([["One"], [7]]);
  });

  test.each(["u8", "u64"])("a skipped chunk's %s values join the next column", async (repr) => {
    const source = streamOf("00", "07", "08 09", "01 0a");
    const E = openEnum(["A", "B"], { repr });
    const columns = await through(source, E, { wire: "u8", onUnknown: "skip" });
    expect(columns.map((column) => [column.start, ...column])).toEqual([
      [0, "A"],
      [1, "B"],
    ]);
    expect(flatten(columns).positions).toEqual([1, 2, 3, 5]);
    expect(flatten(columns).values.join()).toBe("7,8,9,10");
  });

  test("skipped values at the end come in a column of their own", async () => {
    const columns = await through(streamOf("07", "00", "08"), Open, { onUnknown: "skip" });
    expect(flatten(columns)).toMatchObject({ variants: ["A"], positions: [0, 2], values: [7, 8] });
  });

  test("a long run of skipped values is not held without limit", async () => {
    const source = streamOf(...Array(3).fill("09 ".repeat(40_000).trim()), "00");
    const columns = await through(source, Open, { onUnknown: "skip" });
    const shapes = columns.map(({ start, length, unknowns }) => [
      start,
      length,
      unknowns.values.length,
    ]);
    expect(shapes).toEqual([
      [0, 0, 80_000],
      [80_000, 1, 40_000],
    ]);
  });

  test("reads a Blob through gzip", async () => {
    const bytes = Uint8Array.from({ length: 200_000 }, (_, i) => i % 4);
    const source = new Blob([bytes]).stream().pipeThrough(new CompressionStream("gzip"));
    const columns = await through(source.pipeThrough(new DecompressionStream("gzip")), Open);
    expect(flatten(columns).indices.join("")).toBe(bytes.join(""));
  });

  test("passes on its own errors and those of the source", async () => {
    await expect(through(streamOf("00", "09"), Closed)).rejects.toThrow(InvalidValueError);
    await expect(through(streamOf("01 00"), U32)).rejects.toThrow(MalformedInputError);
    const broken = new ReadableStream({
      pull: (controller) => controller.error(new Error("disk")),
    });
    await expect(through(broken, Open)).rejects.toThrow("disk");
  });

  test("pulls no further than it is read, and cancels its source", async () => {
    let pulls = 0;
    let onCancel;
    const cancelled = new Promise((resolve) => {
      onCancel = resolve;
    });
    const source = new ReadableStream({
      pull(controller) {
        if (++pulls > 1000) controller.close();
        else controller.enqueue(hex("01"));
      },
      cancel: onCancel,
    });
    const reader = source.pipeThrough(createDecodeStream(Open, { engine })).getReader();
    await reader.read();
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(pulls).toBeLessThan(10);
    await reader.cancel("enough");
    expect(await cancelled).toBe("enough");
  });
});
