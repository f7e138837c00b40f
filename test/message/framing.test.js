import { MalformedInputError, messageType, openEnum, prepareQuery, queryMessages } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, thrown } from "../support/helpers.js";
import { countKernelCalls } from "../support/kernel-calls.js";

const Kind = openEnum({ Add: "A", Trade: "P" }, { ascii: true });
const SYNC = { bytes: [0xb5, 0x62] };
const bare = (options) => messageType({}, options);
const Synced = bare({ sync: SYNC, size: { wire: "u8", fieldOffset: 2 } });
const lengthsOf = (objects) => objects.map(({ bytes }) => bytes.length);
const repeated = (text, times) => hex(text.repeat(times));

describe.each(ENGINES)("on %s", (engine) => {
  /** The sizes of the messages and the junk, which must be the same for one call and a byte at a time. */
  function read(type, bytes, options) {
    const [junk, junkInChunks] = [[], []];
    const optionsFor = (list) => ({
      ...options,
      engine,
      onJunk: (...stretch) => list.push(stretch),
    });
    const sizes = lengthsOf(queryMessages(type, bytes, optionsFor(junk)).toArray());
    const running = prepareQuery(type, optionsFor(junkInChunks)).toArray();
    const parts = [
      ...Array.from(bytes, (byte) => running.push(Uint8Array.of(byte))),
      running.end(),
    ];
    expect({ sizes: lengthsOf(parts.flat()), junk: junkInChunks }).toEqual({ sizes, junk });
    return { sizes, junk };
  }

  test.each([
    [
      Synced,
      "b562 03 b563 03",
      3,
      "has b5 63 in place of the sync b5 62. To pass over damaged input, set onJunk",
    ],
    [Synced, "b562 03 b562 02", 3, "has a size of 2, but its header alone takes 3"],
    [
      bare({ size: { wire: "u8" } }),
      "02 00 00",
      2,
      "has a size of 0, but its header alone takes 1",
    ],
    [bare({ size: { wire: "i16" } }), "0200 ffff", 2, "has a size of -1"],
    [
      bare({ size: { wire: "u32" } }),
      "04000000 01000001",
      4,
      "has a size of 16777217 bytes, which is more than the maxSize of 16777216",
    ],
    [
      bare({ size: { wire: "u64" } }),
      "0800000000000000 08000000000000ff",
      8,
      "has more than the maxSize of 16777216",
    ],
    [
      bare({ size: { headerBytes: 1, read: (bytes, at) => bytes[at] / 2 } }),
      "02 03 00",
      1,
      "has a size of 1.5, which is no whole number",
    ],
    [
      bare({ size: { headerBytes: 1, read: (bytes, at) => bytes[at] || undefined }, maxSize: 3 }),
      "01 000000",
      1,
      "has more than the maxSize of 3",
    ],
    [bare({ size: 2, isValid: ([a, b]) => a === b }), "0101 0102", 2, "does not pass isValid"],
    [
      messageType({ kind: { type: Kind } }, { size: { byTag: { Add: 2 } }, tag: "kind" }),
      "4100 5a",
      2,
      'has the tag 90 ("Z"), which has no size in byTag',
    ],
  ])("a fault says where it is and why: %#", (type, text, byteOffset, problem) => {
    const running = prepareQuery(type, { engine }).summarize();
    for (const ask of [
      () => queryMessages(type, hex(text), { engine }).count(),
      () => running.push(hex(text)),
    ]) {
      const error = thrown(ask);
      expect(error).toBeInstanceOf(MalformedInputError);
      expect(error).toMatchObject({ byteOffset, position: 1 });
      expect(error.message).toContain(`The message at position 1 (byte ${byteOffset}) ${problem}`);
    }
    expect(running.result()).toEqual([{ count: 1 }]);
  });

  test("an input that is cut short is refused by each call, and a summary keeps its whole messages", () => {
    const cut = hex("b562 03 b562 05 00");
    const feed = queryMessages(Synced, cut, { engine });
    const text =
      "The input ends at byte 7, inside the message at position 1 (byte 3). To read only the whole messages, set count: 1";
    expect(() => feed.count()).toThrow(text);
    expect(queryMessages(Synced, cut, { engine, count: 1 }).count()).toBe(1);
    const running = prepareQuery(Synced, { engine }).summarize();
    running.push(cut);
    expect(() => running.end()).toThrow(text);
    expect(running.result()).toEqual([{ count: 1 }]);
  });

  test("onJunk does not excuse an input that is short of byteOffset or count", () => {
    const countWith = (options) => () =>
      queryMessages(Synced, hex("b562 03 00"), { ...options, engine, onJunk() {} }).count();
    expect(countWith({ byteOffset: 5n })).toThrow(
      "ends at byte 4, inside its header of 5 bytes (byteOffset)",
    );
    expect(countWith({ count: 2 })).toThrow(
      "ends at byte 4, after 1 messages; expected a count of 2",
    );
  });

  test("each stretch of junk is reported once, at the start, in the middle and at the end", () => {
    expect(read(Synced, hex("00 b5 b562 03 b562 00 b5 b562 04 00 b562"))).toEqual({
      sizes: [3, 4],
      junk: [
        [0, 2],
        [5, 4],
        [13, 2],
      ],
    });
  });

  test("a false size near the end hides no message", () => {
    expect(read(Synced, hex("b562 ff b562 03 b562 03"))).toEqual({ sizes: [3, 3], junk: [[0, 3]] });
  });

  test("a size must hold the sync, its own field and the trailer", () => {
    const options = { sync: { bytes: [0xc8] }, size: { wire: "u8", fieldOffset: 1, plus: 2 } };
    const [Frame, bytes] = [bare({ ...options, trailer: 1 }), hex("c8 00 c8 04 07 00 05 08")];
    expect(read(Frame, bytes)).toEqual({ sizes: [6], junk: [[0, 2]] });
    expect(() => queryMessages(Frame, bytes, { engine }).count()).toThrow(
      "has a size of 2, but its header and its trailer take 3",
    );
  });

  test("with isValid and no sync, the search tries every offset", () => {
    const isValid = (message) => message.length === 3 && message[1] + message[2] === 255;
    const bytes = hex(`03 10 ee ${"03 10 ef".repeat(1000)}`);
    const Checked = bare({ size: { wire: "u8" }, isValid });
    expect(read(Checked, bytes)).toEqual({ sizes: Array(1000).fill(3), junk: [[0, 3]] });
    expect(
      prepareQuery(Checked, { engine, onJunk() {} })
        .toArray()
        .push(bytes),
    ).toHaveLength(1000);
  });

  test("with no check at all, one call takes the rest for junk, and a running query throws", () => {
    const [Plain, bytes, junk] = [bare({ size: { wire: "u8" } }), hex("02 00 00 01 01"), []];
    const options = { engine, onJunk: (...stretch) => junk.push(stretch) };
    expect([queryMessages(Plain, bytes, options).count(), junk]).toEqual([1, [[2, 3]]]);
    const error = thrown(() => prepareQuery(Plain, options).toBytes().push(bytes));
    expect(error).toMatchObject({ byteOffset: 2, position: 1, partial: hex("02 00") });
    expect(error.message).toContain("onJunk could never find the next message");
    expect(read(Plain, hex("02 00 05 01"))).toEqual({ sizes: [2], junk: [[2, 2]] });
  });

  test("an early fault says first that the format may be wrong, and a late one does not", () => {
    const Plain = bare({ size: { wire: "u8" } });
    const textOf = (type, text) =>
      thrown(() => queryMessages(type, hex(text), { engine }).count()).message;
    const doubt = /^The format or the byteOffset may be wrong\. /;
    for (const [type, good, bad] of [
      [Synced, "b562 03", "000000"],
      [Synced, "b562 03", "b562 04"],
      [Plain, "01", "00"],
      [Plain, "01", "02"],
    ]) {
      expect(textOf(type, good + bad)).toMatch(doubt);
      expect(textOf(type, good.repeat(100) + bad)).not.toMatch(doubt);
    }
  });

  test("a search among messages of one size wants the sync twice, unless the input ends or there is isValid", () => {
    const options = { size: 3, sync: { bytes: [0x47] } };
    const bytes = hex("00 47 00 47 0000 47 0000 00 47 0000");
    expect(read(bare(options), bytes)).toEqual({
      sizes: [3, 3, 3],
      junk: [
        [0, 3],
        [9, 1],
      ],
    });
    expect(read(bare({ ...options, isValid: () => true }), bytes).junk).toEqual([
      [0, 1],
      [4, 2],
      [9, 1],
    ]);
  });

  test("nothing after count is looked at", () => {
    expect(read(Synced, hex("00 b562 03 00 00"), { count: 1 })).toEqual({
      sizes: [3],
      junk: [[0, 1]],
    });
  });

  test("isValid sees each message once, in order, in a call of any size", () => {
    const seen = [];
    const Checked = messageType(
      { n: { type: "u32", fieldOffset: 1 } },
      {
        size: 5,
        sync: { bytes: [0xff] },
        isValid: (message) => seen.push(message[1]) > 0 && message[1] !== 7,
      },
    );
    const bytes = Uint8Array.from(
      { length: 5 * 20_000 },
      (_, i) => [0xff, Math.floor(i / 5) % 100, 0, 0, 0][i % 5],
    );
    expect(
      queryMessages(Checked, bytes, { engine, onJunk() {} })
        .where({ n: { min: 1 } })
        .select().n,
    ).toHaveLength(19_600);
    expect(seen.findIndex((n, i) => n !== i % 100)).toBe(-1);
    expect(seen).toHaveLength(20_000);
  });

  test("what a callback throws comes after a bad value in an earlier message", () => {
    const isValid = ([byte]) => {
      if (byte === 99) throw new Error("mine");
      return true;
    };
    const Checked = messageType({ e: { type: Closed } }, { size: 1, isValid });
    const select = (text) => () => queryMessages(Checked, hex(text), { engine }).select();
    expect(select("00 07 63 00 00 00 00 00")).toThrow("no variant for 7");
    expect(select("00 01 63 07 00 00 00 00")).toThrow("mine");
  });

  test("a callback that gives no answer is refused", () => {
    const count = (options) => () => queryMessages(bare(options), hex("01"), { engine }).count();
    expect(count({ size: 1, isValid: async () => false })).toThrow("isValid must answer at once");
    expect(count({ size: { headerBytes: 1, read: () => "1" } })).toThrow(
      'size.read must return a number or undefined, got "1"',
    );
    expect(count({ size: { headerBytes: 1, read: () => 1n } })()).toBe(1);
  });

  test("a callback may query other messages, but not feed its own stream", () => {
    const inner = repeated("b562 04 00", 3000);
    const recount = () => queryMessages(Synced, inner, { engine }).toArray().length === 3000;
    const Nested = messageType({ n: { type: "u8" } }, { size: 1, isValid: recount });
    expect([...queryMessages(Nested, hex("01 02 03 04 05"), { engine }).select().n]).toEqual([
      1, 2, 3, 4, 5,
    ]);
    const running = prepareQuery(Synced, { engine, onJunk: () => running.push(inner) }).summarize();
    expect(() => running.push(hex("00 b562 03"))).toThrow("still reading a chunk");
  });

  test("an input that is taken away is refused, before a call or during it", () => {
    const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });
    const [early, late] = [hex("b562 03"), hex("00 b562 03 b562 03")];
    const feed = queryMessages(Synced, early, { engine });
    detach(early);
    expect(() => feed.count()).toThrow("detached");
    expect(() =>
      queryMessages(Synced, late, { engine, onJunk: () => detach(late) }).toBytes(),
    ).toThrow("detached");
  });

  test("so is a chunk that is taken away while its seam is read", () => {
    const chunk = repeated("62 03 b5", 60_000);
    const isValid = () =>
      chunk.length === 0 || structuredClone(chunk.buffer, { transfer: [chunk.buffer] });
    const running = prepareQuery(bare({ size: 1 + 2 ** 16, isValid }), { engine }).summarize();
    running.push(hex("b5"));
    expect(() => running.push(chunk)).toThrow("detached");
  });

  test("junk is reported by the push that ends it, also after chunks that have waited", () => {
    const junk = [];
    const running = prepareQuery(Synced, { engine, onJunk: (at) => junk.push(at) }).summarize();
    const counts = ["b562 04", "00 ffff", "ff b562 03"].map(
      (chunk) => running.push(hex(chunk)) ?? junk.length,
    );
    expect(counts).toEqual([0, 0, 1]);
    expect(running.end()).toEqual([{ count: 2 }]);
  });

  test("reset keeps its offset inside a message", () => {
    const running = prepareQuery(Synced, { engine }).summarize();
    running.push(hex("b562 03 b562"));
    expect(running.result()).toEqual([{ count: 1 }]);
    running.reset();
    running.push(hex("04 00 b562 03"));
    expect(running.end()).toEqual([{ count: 2 }]);
  });

  test.each([1, 2, 5, 70_000])(
    "a message that is longer than a seam may start %i bytes before a chunk",
    (cut) => {
      const bytes = new Uint8Array(200_004);
      bytes.set(hex("400d0300"));
      bytes[200_000] = 4;
      const running = prepareQuery(bare({ size: { wire: "u32" } }), { engine }).toArray();
      expect(running.push(bytes.subarray(0, cut))).toEqual([]);
      expect(lengthsOf(running.push(bytes.subarray(cut)))).toEqual([200_000, 4]);
    },
  );

  // Work that grew with the square of these inputs would take hours.

  test("a message of 16 MiB comes whole out of chunks of 61 bytes", { tags: "slow" }, () => {
    const bytes = Uint8Array.from({ length: 2 ** 24 }, (_, i) =>
      i < 4 ? [0, 0, 0, 1][i] : i % 251,
    );
    const running = prepareQuery(bare({ size: { wire: "u32" } }), { engine }).toBytes();
    let last;
    for (let at = 0; at < bytes.length; at += 61) last = running.push(bytes.subarray(at, at + 61));
    expect([last.length, last.findIndex((byte, i) => byte !== bytes[i])]).toEqual([2 ** 24, -1]);
  });

  test("junk in which each sync waits for a large message is passed over", { tags: "slow" }, () => {
    const Large = bare({ sync: { bytes: [0x20] }, size: 2 ** 21 + 1 });
    const junk = [];
    const onJunk = (...stretch) => junk.push(stretch);
    const running = prepareQuery(Large, { engine, onJunk }).summarize();
    const chunk = new Uint8Array(16).fill(0x20, 1, 2);
    for (let at = 0; at < 2 ** 22; at += 16) running.push(chunk);
    expect([running.end(), junk]).toEqual([[{ count: 0 }], [[0, 2 ** 22]]]);
  });

  test("a stream's offsets go past 4 GiB", () => {
    const chunk = new Uint8Array(2 ** 24);
    chunk[3] = 1;
    const running = prepareQuery(bare({ size: { wire: "u32" } }), { engine }).summarize();
    for (let i = 0; i < 257; i++) running.push(chunk);
    expect(thrown(() => running.push(hex("00000000")))).toMatchObject({
      byteOffset: 257 * 2 ** 24,
      position: 257,
    });
  });
});

test('small messages are framed by a kernel, and never with engine "js"', () => {
  const bytes = repeated("b562 04 00", 1000);
  const calls = ENGINES.map((engine) =>
    countKernelCalls(() => queryMessages(Synced, bytes, { engine }).count()),
  );
  expect(calls).toEqual([1, 0]);
});

// JS checks a message again that the kernel has refused, so only the number of calls shows a wrong refusal.
test.each(["crc8-dvb-s2", "crc16-xmodem", "crc24-lte-a", "crc32", "fletcher8"])(
  "the kernel passes every sound message with %s",
  (algorithm) => {
    const type = messageType(
      { size: "u16", body: { type: "bytes", byteLength: "rest" } },
      { size: { wire: "u16" }, checksum: { algorithm, from: 1 } },
    );
    const bodyOf = (i) => Uint8Array.from({ length: i < 100 ? i : 400 + i }, (_, k) => i + k * k);
    const bytes = type.encodeAll(Array.from({ length: 150 }, (_, i) => ({ body: bodyOf(i) })));
    expect(countKernelCalls(() => expect(queryMessages(type, bytes).count()).toBe(150))).toBe(2);
  },
);
