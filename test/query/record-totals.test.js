// The totals of one integer by one byte, which are added where the records lie, and chunks that wait.

import { closedEnum, prepareQuery, queryRecords, recordType } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, Open, thrown } from "../support/helpers.js";
import { seeded } from "../support/random.js";
import { property, seeds } from "../support/scenarios.js";

function drawRecords(random) {
  const stride = random.pick([8, 28, 56, 300]);
  const bitWidth = random.pick([1, 5, 8]);
  const key = {
    fieldOffset: random.below(stride),
    bitWidth,
    bitOffset: random.below(9 - bitWidth),
  };
  const size = {
    type: random.pick(["u32", "i32"]),
    endian: random.pick(["little", "big"]),
    fieldOffset: random.below(stride - 3),
  };
  const length = random.pick([256, 1001, Math.floor(1e6 / stride)]);
  const bytes = random.bytes(length * stride);
  // The ends of the range, often enough for a sum to pass 32 bits many times.
  if (random.chance(0.3)) bytes.fill(random.pick([0, 127, 128, 255]), bytes.length >> 1);
  const R = recordType({ key: { type: "u8", ...key }, size }, { stride });
  return { R, key, size, stride, bytes };
}

function totalsOf({ key, size, stride, bytes }) {
  const view = new DataView(bytes.buffer);
  const read = size.type === "u32" ? "getUint32" : "getInt32";
  const groups = [];
  for (let at = 0; at < bytes.length; at += stride) {
    const code = (bytes[at + key.fieldOffset] >> key.bitOffset) % 2 ** key.bitWidth;
    groups[code] ??= [];
    groups[code].push(view[read](at + size.fieldOffset, size.endian === "little"));
  }
  return groups.flatMap((sizes, code) => {
    const [count, sum] = [sizes.length, sizes.reduce((a, b) => a + b)];
    sizes.sort((a, b) => a - b);
    const totals = { count, min: sizes[0], max: sizes.at(-1), sum, mean: sum / count };
    return { key: code, count, size: totals };
  });
}

test("the totals are those of a DataView, in one call and in chunks of any size", () => {
  property(seeds, 90, (seed) => {
    const random = seeded(seed);
    const records = drawRecords(random);
    const { R, bytes } = records;
    const [options, question] = [{ engine: random.pick(ENGINES) }, { by: "key", of: "size" }];
    const expected = totalsOf(records);
    expect(queryRecords(R, bytes, options).summarize(question)).toEqual(expected);
    const running = prepareQuery(R, options).summarize(question);
    for (let at = 0, size = 0; at < bytes.length; at += size) {
      size = 1 + random.below(random.pick([3, 100, 1400, 70_000]));
      running.push(bytes.subarray(at, at + size));
    }
    expect(running.end()).toEqual(expected);
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  const Side = closedEnum({ Buy: 1, Sell: 2 });

  test.each([4, 188])(
    "a bad value in records of %i bytes throws from the push that completes it",
    (stride) => {
      const R = recordType(
        { side: { type: Side, fieldOffset: 1, bitWidth: 2, bitOffset: 3 } },
        { stride },
      );
      const bytes = new Uint8Array(3 + 50 * stride).fill(0xef);
      bytes[3 + 40 * stride + 1] = 0xff;
      for (const size of [1, 3, stride, stride + 1, 1400]) {
        const running = prepareQuery(R, { engine, byteOffset: 3 }).summarize({ by: "side" });
        let at = 0;
        for (; at + size < 3 + 41 * stride; at += size) running.push(bytes.subarray(at, at + size));
        expect(thrown(() => running.push(bytes.subarray(at, at + size)))).toMatchObject({
          value: 3,
          position: 40,
        });
      }
    },
  );

  test("and one in a row that is not chosen leaves the later chunks in step", () => {
    const R = recordType(
      { use: { type: "u8" }, side: { type: Side, fieldOffset: 1 } },
      { stride: 3 },
    );
    const running = prepareQuery(R, { engine }).where({ use: 1 }).summarize({ by: "side" });
    for (const chunk of [[0], [9, 0], [1, 1, 0], [1, 2, 0]]) running.push(Uint8Array.from(chunk));
    expect(thrown(() => running.push(Uint8Array.of(1, 7, 1)))).toMatchObject({
      value: 7,
      position: 3,
    });
  });

  test("a few bytes of wide records are read right, wherever the chunks end", () => {
    const R = recordType(
      { code: { type: Open, wire: "u16", fieldOffset: 186, bitWidth: 8, bitOffset: 4 } },
      { stride: 188 },
    );
    const bytes = new Uint8Array(188 * 1000).fill(0xff);
    for (let i = 0; i < 1000; i++) bytes.set([((i % 3) << 4) | 15, 0xf0], 188 * i + 186);
    for (const size of [1, 187, 189, 1316]) {
      const running = prepareQuery(R, { engine }).summarize({ by: "code" });
      for (let at = 0; at < bytes.length; at += size) running.push(bytes.subarray(at, at + size));
      expect(running.end().map(({ code, count }) => code + count)).toEqual([
        "A334",
        "B333",
        "C333",
      ]);
    }
  });
});
