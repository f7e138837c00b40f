import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import zlib, { gzipSync } from "node:zlib";
import * as arrow from "apache-arrow";
import { closedEnum, decode, openEnum } from "enumwire";
import { encode as writePng } from "fast-png";
import { describe, expect, test } from "vitest";
import { batchMaker, writeArrowStream } from "../../examples/recipes/arrow-batches.js";
import { requireOnlyEvents } from "../../examples/recipes/dbn.js";
import { printedBy } from "../support/run-example.js";
import { temporary } from "../support/temporary.js";

describe("the market recipe", () => {
  function event(action, side, size) {
    const bytes = Buffer.alloc(56, size);
    bytes.set([14, 0xa0]);
    bytes.writeUInt32LE(size, 32);
    bytes.write(action + side, 38);
    return bytes;
  }
  const header = Buffer.concat([Buffer.from("DBN\x02\x78")], 128);
  const events = [event("T", "A", 5), event("Z", "B", 1), event("F", "N", 2), event("T", "A", 6)];
  const file = Buffer.concat([header, ...events]);
  const patched = (at, byte) => gzipSync(Buffer.from(file).fill(byte, at, at + 1));

  test("on its sample", () => {
    expect(printedBy("market")).toContain("Add, Ask: 6000 events, size 14000\n");
  });

  test("writes the header, the trades and the fills", () => {
    const output = temporary("trades.dbn");
    expect(printedBy("market", temporary("in.gz", gzipSync(file)), output)).toMatch(
      /^Fill, None: 1 events, size 2\nTrade, Ask: 2 events, size 11\nUnknown .*, Bid: 1 events/,
    );
    expect(readFileSync(output)).toEqual(Buffer.concat([header, events[0], events[2], events[3]]));
  });

  test.each([
    ["plain", file],
    ["gzip", gzipSync(file)],
  ])("reads a %s file, also from a pipe", (_, bytes) => {
    const path = temporary("in", bytes);
    const command = 'cat "$0" | "$1" --import tsx examples/recipes/market.ts /dev/stdin';
    const printed = printedBy("market", path);
    expect(printed).toContain("Trade, Ask: 2 events, size 11\n");
    expect(String(execFileSync("sh", ["-c", command, path, process.execPath]))).toBe(printed);
  });

  test.skipIf(zlib.createZstdDecompress)("says how to unpack zstd, where Node has none", () => {
    const path = temporary("in.dbn.zst", Buffer.from("28b52ffd2000010000", "hex"));
    expect(() => printedBy("market", path)).toThrow("Unpack the file first, with zstd -d");
  });

  test("counts an event whose size is null, and adds nothing for it", () => {
    const path = temporary("in.dbn", Buffer.concat([file, event("T", "A", 2 ** 32 - 1)]));
    expect(printedBy("market", path)).toContain("Trade, Ask: 3 events, size 11\n");
  });

  test("reads a file of mixed schemas, and orders that have ts_out", () => {
    const other = (type, words) => Buffer.concat([Buffer.of(words, type)], 4 * words);
    const timed = Buffer.concat([events[0]], 64).fill(16, 0, 1);
    const mixed = [
      Buffer.from(header).fill(255, 24, 26),
      other(0x16, 44),
      timed,
      other(0, 12),
      events[2],
      other(0, 12),
    ];
    const output = temporary("trades.dbn");
    expect(printedBy("market", temporary("in.gz", gzipSync(Buffer.concat(mixed))), output)).toBe(
      "Fill, None: 1 events, size 2\nTrade, Ask: 1 events, size 5\nLeft out: 2 records of type 0\nLeft out: 1 records of type 22\n",
    );
    expect(readFileSync(output)).toEqual(Buffer.concat([mixed[0], timed, events[2]]));
  });

  test.each([
    ["The schema is 1", 24],
    ["ts_out", 52],
  ])("the Spark job, which splits a file, refuses it: %s", (message, at) => {
    expect(() => requireOnlyEvents(header)).not.toThrow();
    expect(() => requireOnlyEvents(Buffer.from(header).fill(1, at, at + 1))).toThrow(message);
  });

  test.each([
    ["not a DBN file", Buffer.from("time,price")],
    ["header is damaged", patched(4, 0)],
    ["unexpected end of file", gzipSync(file).subarray(0, -9)],
    ["not a DBN file", patched(0, 0)],
    ["version 4", patched(3, 4)],
    ["has a size of 0", patched(128 + 56, 0)],
    ['the field "action" ends at byte 39', patched(128 + 56, 9)],
    ["before its header", gzipSync(header.subarray(0, 120))],
    ["MalformedInputError", gzipSync(file.subarray(0, -1))],
  ])("refuses, and leaves no file: %s", (message, bytes) => {
    const output = temporary("trades.dbn");
    expect(() => printedBy("market", temporary("in.gz", bytes), output)).toThrow(message);
    expect(readdirSync(dirname(output))).toEqual([]);
  });
});

describe("the Minecraft recipe", () => {
  const runOn = (section) => printedBy("minecraft", temporary("s.json", JSON.stringify(section)));

  test("on a file with a byte order mark", () => {
    expect(printedBy("minecraft", temporary("s.json", '\ufeff{"palette":["air"]}'))).toContain(
      "air 4096",
    );
  });

  test("on its sample, and on a section of one block", () => {
    expect(printedBy("minecraft")).toContain("stone 2048\nminecraft:oak_log 256\n");
    expect(runOn({ palette: ["air"] })).toBe("air 4096\nAt 13, 8, 4: air\n");
  });

  test("refuses values that cross words", () => {
    const palette = [..."abcdefghijklmnopq"];
    expect(() => runOn({ palette, hex: "00".repeat(2560) })).toThrow("before 1.16");
  });
});

describe("the recipes for Arrow", () => {
  const E = openEnum({ A: 1, B: 2 });

  async function written(name, columns) {
    const path = temporary("out.arrows");
    await writeArrowStream(path, batchMaker(E, name), columns);
    expect(existsSync(path)).toBe(true);
    return arrow.tableFromIPC(readFileSync(path));
  }

  test("each batch has its own indices, though the source decodes into one array", async () => {
    async function* columns() {
      const into = new Uint8Array(2);
      for (let i = 0; i < 40; i++) yield decode(E, [1 + (i % 2), 1], { into });
    }
    const table = await written("name", columns());
    expect([...table.getChild("name")].join("")).toBe("AABA".repeat(20));
  });

  test("no input gives a stream with its schema", async () => {
    const { schema, numRows } = await written("name", []);
    expect([schema.names, numRows]).toEqual([["name", "code"], 0]);
  });

  test("a field may be named code", async () => {
    const table = await written("code", [decode(E, [9])]);
    expect(table.get(0).toJSON()).toEqual({ code: "Unknown", code_: 9 });
  });

  test("a column of another enum is matched by name", async () => {
    const table = await written("name", [decode(openEnum({ B: 7, A: 300 }, { repr: "u16" }), [7])]);
    expect(table.get(0).toJSON()).toEqual({ name: "B", code: 2 });
  });

  test("a file that takes no more holds the source back", async () => {
    const path = temporary("pipe");
    execFileSync("mkfifo", [path]);
    let made = 0;
    async function* columns() {
      for (; made < 40; made++) yield decode(E, new Uint8Array(2 ** 18).fill(1));
    }
    const writing = writeArrowStream(path, batchMaker(E, "name"), columns());
    let [length, mostAhead] = [0, 0];
    for await (const chunk of (await open(path)).createReadStream()) {
      length += chunk.length;
      mostAhead = Math.max(mostAhead, made - length / 2 ** 19);
    }
    await writing;
    expect(length).toBeGreaterThan(40 * 2 ** 19);
    expect(mostAhead).toBeLessThan(4);
  });

  // Vitest fails the run on any rejection that is left unhandled.
  test("a bad value or path only rejects the call, and leaves the old file", async () => {
    async function* columns() {
      yield decode(E, [1, 2]);
      yield decode(closedEnum(["A"]), [9]);
    }
    const path = temporary("out.arrows", "old");
    const writeTo = (target) => writeArrowStream(target, batchMaker(E, "name"), columns());
    await expect(writeTo(path)).rejects.toThrow("no variant for 9");
    await expect(writeTo(`${dirname(path)}/none/out`)).rejects.toThrow("ENOENT");
    await expect(writeTo(dirname(path))).rejects.toThrow();
    expect([readdirSync(dirname(path)), readFileSync(path, "utf8")]).toEqual([
      ["out.arrows"],
      "old",
    ]);
  });

  test("a dictionary with nulls is counted, whatever lies under them", () => {
    expect(printedBy("arrow-nulls")).toBe("Lost 1\nOpen 3\nShipped 1\nNulls: 2\n");
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Uint16());
    const dictionary = arrow.vectorFromArray(["x", "y", "x"], new arrow.Utf8());
    const [data, nullBitmap] = [Uint16Array.of(2, 999, 1, 0), Uint8Array.of(0b1101)];
    const kind = arrow.makeVector(
      arrow.makeData({ type, dictionary, data, nullBitmap, nullCount: 1 }),
    );
    const table = new arrow.Table({ kind, size: arrow.makeVector(data) });
    const path = temporary("in.arrow", arrow.tableToIPC(table, "file"));
    expect(printedBy("arrow-nulls", path, "kind")).toBe("x 2\ny 1\nNulls: 1\n");
    expect(() => printedBy("arrow-nulls", path, "size")).toThrow("size is not a dictionary");
  });
});

test.each([
  ["DROP TABLE IF EXISTS nope", "Notice 1\nCommandComplete 1\nReadyForQuery 1\n"],
  ["", "EmptyQuery 1\nReadyForQuery 1\n"],
])("the messages recipe reads the reply to %j", (sql, printed) => {
  expect(printedBy("messages", sql)).toBe(printed);
});

test("the PNG recipe refuses an interlaced file before it inflates it", () => {
  const image = { width: 1, height: 1, channels: 1, palette: [[0, 0, 0]], data: Uint8Array.of(0) };
  const file = writePng(image).fill(1, 28, 29).subarray(0, 40);
  expect(() => printedBy("png", temporary("a.png", file))).toThrow("interlaced");
});

test("the recipes for workers take a file", () => {
  const bytes = Buffer.alloc(7 * 12, 2).fill(9, 60);
  const path = temporary("events.bin", bytes);
  expect(printedBy("workers", path)).toBe("Quote 5\nUnknown (9) 2\n");
  expect(printedBy("workers-raster", path)).toBe("Forest 60\nWater 24\n");
  expect(printedBy("workers-raster")).toBe(
    "Crops 2000000\nForest 6000000\nUnknown (255) 1000000\n",
  );
  expect(() => printedBy("workers", temporary("cut.bin", bytes.subarray(1)))).toThrow(
    "inside a record",
  );
});
