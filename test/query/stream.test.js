import {
  MalformedInputError,
  mergeSummaries,
  queryRecordStream,
  queryRecords,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { expectSame } from "../support/expect-same.js";
import { Closed, ENGINES, hex, outcome } from "../support/helpers.js";
import { filtered, namesOf } from "../support/query-checks.js";
import { chooseRows, summaryOf } from "../support/query-oracle.js";
import { drawCall, drawWorld } from "../support/query-worlds.js";
import { randomChunks, seeded } from "../support/random.js";

const Pair = recordType({ kind: { type: Closed, fieldOffset: 1 } }, { stride: 2 });

/** Each chunk is spoilt once the next is asked for, as by a source that reuses its buffer. */
function* spoiling(chunks) {
  for (const chunk of chunks) {
    const copy = chunk.slice();
    yield copy;
    copy.fill(0xee);
  }
}

async function countAll(source, options) {
  let total = 0;
  for await (const part of queryRecordStream(Pair, source, options))
    total += part.where({ kind: "B" }).count();
  return total;
}

describe.each(ENGINES)("on %s", (engine) => {
  test("a stream that is cut anywhere gives what plain arrays do", { tags: "slow" }, async () => {
    for (let seed = 0; seed < 150; seed++) {
      const random = seeded(seed);
      const world = drawWorld(random);
      const { R, fields, bytes, byteOffset, length } = world;
      const { wheres, by, of, every } = drawCall(world, random);
      const options = { by: namesOf(by), of: namesOf(of), every };
      const rows = chooseRows(fields, length, wheres, [...options.by, ...options.of]);
      const found = { positions: [], bytes: [], summaries: [] };
      const [streamed, whole] = [new Set(), new Set()];
      let failure;
      for await (const part of queryRecordStream(R, spoiling(randomChunks(bytes, random)), {
        byteOffset,
        engine,
      })) {
        expect(part.count()).toBeGreaterThan(0);
        const chosen = filtered(part, wheres);
        const summary = outcome(() => chosen.summarize(options), streamed);
        failure = summary.error;
        if (failure) break;
        found.summaries.push(summary);
        for (const position of chosen.positions()) found.positions.push(chosen.start + position);
        for (const byte of chosen.toBytes()) found.bytes.push(byte);
      }
      expectSame(failure, rows.error);
      const all = filtered(queryRecords(R, bytes, { byteOffset }), wheres);
      outcome(() => all.summarize(options), whole);
      expect(streamed).toEqual(whole);
      if (failure || length === 0) continue;
      expectSame(found.positions, rows);
      expectSame(Uint8Array.from(found.bytes), all.toBytes());
      expectMerged(mergeSummaries(found.summaries), summaryOf(rows, by, of, every), options.by);
    }
  });
});

function expectMerged(merged, expected, by) {
  const byGroup = (rows) =>
    Object.fromEntries(rows.map((row) => [`${by.map((name) => row[name])};`, row]));
  expect(byGroup(merged)).toEqual(byGroup(expected));
}

test("a stream that ends inside a record, or short of count, is an error", async () => {
  await expect(countAll([hex("00 01 00")])).rejects.toMatchObject({
    name: "MalformedInputError",
    byteOffset: 2,
  });
  await expect(countAll([hex("00 01")], { count: 2 })).rejects.toThrow(MalformedInputError);
  await expect(countAll([], { byteOffset: 1 })).rejects.toThrow(/inside its header/);
});

test("what is no source, or no chunk, is a TypeError", async () => {
  expect(() => queryRecordStream(Pair, hex("00 01"))).toThrow(/use queryRecords/);
  expect(() => queryRecordStream(Pair, "text")).toThrow(/iterable of bytes or a ReadableStream/);
  await expect(countAll(["text"])).rejects.toThrow(/A chunk must be bytes/);
});

/** Each gives one chunk without end, and calls `onEnd` when it is ended. */
const ENDLESS = {
  "an iterable": function* (chunk, onEnd) {
    try {
      for (;;) yield chunk;
    } finally {
      onEnd();
    }
  },
  "an async iterable": async function* (chunk, onEnd) {
    yield* ENDLESS["an iterable"](chunk, onEnd);
  },
  "a web stream that is not iterable": (chunk, cancel) => {
    const stream = new ReadableStream({ pull: (controller) => controller.enqueue(chunk), cancel });
    return { getReader: () => stream.getReader() };
  },
};

test.each(Object.entries(ENDLESS))(
  "%s is ended by count, an error or leaving the loop",
  async (_, endless) => {
    let ends = 0;
    const source = (text) => endless(hex(text), () => void ends++);
    expect(await countAll(source("00 01 00 01"), { count: 3 })).toBe(3);
    await expect(countAll(source("00 01 00 09"))).rejects.toMatchObject({
      field: "kind",
      position: 1,
      byteOffset: 3,
    });
    for await (const part of queryRecordStream(Pair, source("00 01"))) if (part.start === 2) break;
    expect(ends).toBe(3);
  },
);

test("the error of a web stream comes through, and frees the stream", async () => {
  const stream = new ReadableStream({
    pull: (controller) => controller.error(new Error("offline")),
  });
  await expect(countAll(stream)).rejects.toThrow("offline");
  expect(stream.locked).toBe(false);
});

describe("a source that is never read is ended", () => {
  const idle = () => {
    const source = { ended: 0 };
    const iterator = {
      next: () => new Promise(() => {}),
      return: async () => ({ done: true, value: source.ended++ }),
    };
    const cancel = () => void source.ended++;
    source.kinds = [
      { [Symbol.asyncIterator]: () => iterator },
      new ReadableStream({ cancel }),
      { [Symbol.asyncIterator]: async function* () {}, destroy: cancel },
    ];
    return source;
  };

  test.each([0, 1, 2])("by return or throw before the first next: %i", async (kind) => {
    const [first, second] = [idle(), idle()];
    const queries = queryRecordStream(Pair, first.kinds[kind]);
    expect(await queries.return()).toEqual({ done: true, value: undefined });
    expect(await queries.next()).toEqual({ done: true, value: undefined });
    await expect(
      queryRecordStream(Pair, second.kinds[kind]).throw(new Error("Stop")),
    ).rejects.toThrow("Stop");
    expect([first.ended, second.ended]).toEqual([1, 1]);
  });

  test.each([0, 1, 2])("by a count of 0, and the loop ends too: %i", async (kind) => {
    const source = idle();
    expect(await countAll(source.kinds[kind], { count: 0 })).toBe(0);
    expect(source.ended).toBe(1);
  });
});
