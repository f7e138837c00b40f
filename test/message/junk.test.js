// Messages that are junk since they lack what is asked of them, and the time that junk may take.

import { MalformedInputError, messageType, openEnum, prepareQuery, queryMessages } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, thrown } from "../support/helpers.js";

function hasUbxChecksum(message) {
  let [a, b] = [0, 0];
  for (const byte of message.subarray(2, -2)) {
    a = (a + byte) & 255;
    b = (b + a) & 255;
  }
  return a === message.at(-2) && b === message.at(-1);
}

const ubxWith = (isValid) =>
  messageType(
    { kind: { type: openEnum({ Pvt: 0x0107 }, { repr: "u16" }), fieldOffset: 2, endian: "big" } },
    {
      sync: { bytes: [0xb5, 0x62] },
      size: { wire: "u16", fieldOffset: 4, plus: 8 },
      trailer: 2,
      isValid,
      tag: "kind",
      cases: { Pvt: { time: { type: "u8", fieldOffset: 6 } } },
      name: "Ubx",
    },
  );
const [POLL, FIX] = ["b562 0107 0000 0819", "b562 0107 0100 05 0e29"];

describe.each(ENGINES)("on %s", (engine) => {
  /** The rows and the junk, which must be the same in one call and in chunks. */
  function read(type, text, ask, options) {
    const bytes = hex(text);
    const [whole, ...chunked] = [0, 1, 7, bytes.length].map((size) => {
      const junk = [];
      const all = { ...options, engine, onJunk: (...stretch) => junk.push(stretch) };
      if (size === 0) return { rows: ask(queryMessages(type, bytes, all)).toArray(), junk };
      const running = ask(prepareQuery(type, all)).toArray();
      const rows = [];
      for (let at = 0; at < bytes.length; at += size)
        rows.push(...running.push(bytes.subarray(at, at + size)));
      return { rows: [...rows, ...running.end()], junk };
    });
    for (const each of chunked) expect(each).toEqual(whole);
    return { rows: whole.rows.length, junk: whole.junk };
  }
  const all = (query) => query;

  test.each([hasUbxChecksum, undefined])("UBX's empty poll among fixes is junk: %#", (isValid) => {
    const Ubx = ubxWith(isValid);
    expect(read(Ubx, FIX + POLL + FIX, all)).toEqual({ rows: 2, junk: [[9, 8]] });
    expect(read(Ubx, `00 ${POLL} ${POLL} 00 ${FIX} ${POLL}`, all)).toEqual({
      rows: 1,
      junk: [
        [0, 18],
        [27, 8],
      ],
    });
    expect(read(Ubx, POLL + FIX + POLL + FIX, all, { count: 1 })).toEqual({
      rows: 1,
      junk: [[0, 8]],
    });
  });

  test("it has no position, and is a message where nothing that it lacks is asked", () => {
    const feed = queryMessages(ubxWith(), hex(FIX + POLL + FIX), { engine, onJunk() {} });
    expect([...feed.only("Pvt").where({ time: 5 }).mask()]).toEqual([1, 1]);
    expect(feed.summarize({ by: "kind" })).toEqual([{ kind: "Pvt", count: 3 }]);
  });

  test("without onJunk, its error names the type and the kind", () => {
    const error = thrown(() => queryMessages(ubxWith(), hex(FIX + POLL), { engine }).toArray());
    expect(error).toMatchObject({ position: 1, byteOffset: 9, field: "time" });
    expect(error.message).toContain("Its type is Ubx, and its kind is Pvt");
  });

  test("RTCM's empty frame, which lacks even its tag, is junk", () => {
    const Kind = openEnum({ Station: 1005 }, { repr: "u16" });
    const Rtcm = messageType(
      { kind: { type: Kind, fieldOffset: 3, bitOffset: 4, bitWidth: 12 } },
      {
        endian: "big",
        sync: { bytes: [0xd3] },
        size: { wire: "u16", fieldOffset: 1, bitWidth: 10, plus: 6 },
        trailer: 3,
        tag: "kind",
      },
    );
    const [empty, station] = ["d3 0000 47ea4b", "d3 0002 3ed0 000000"];
    expect(read(Rtcm, station + empty + station, all)).toEqual({ rows: 2, junk: [[8, 6]] });
  });

  test("noise that looks like a short message hides none that starts inside it", () => {
    expect(read(ubxWith(), `b562 0107 0000 ${FIX} ${FIX}`, all)).toEqual({
      rows: 2,
      junk: [[0, 6]],
    });
  });

  test("bad text is junk, also with no sync, but an enum's policy still throws", () => {
    const Named = messageType(
      {
        name: { type: "text", fieldOffset: 1, byteLength: 2 },
        kind: { type: Closed, fieldOffset: 3 },
      },
      { size: { wire: "u8" } },
    );
    expect(read(Named, "04 4142 00  04 41e9 00  01  04 c3a9 01", all)).toEqual({
      rows: 2,
      junk: [[4, 5]],
    });
    expect(() => read(Named, "04 4142 09", all)).toThrow("no variant for 9");
  });

  test("isValid sees each message once, however many are junk", () => {
    let calls = 0;
    const bytes = hex((FIX + POLL + FIX).repeat(2000));
    const feed = queryMessages(
      ubxWith(() => ++calls),
      bytes,
      { engine, onJunk() {} },
    );
    expect([feed.toArray().length, calls]).toEqual([4000, 6000]);
  });

  describe("junk in which every offset claims a large size", () => {
    const bytes = new Uint8Array(120_000).fill(1);
    const typeWith = (isValid, maxSize) =>
      messageType(
        {},
        { sync: { bytes: [1] }, size: { wire: "u16", times: 100 }, isValid, maxSize },
      );
    const options = { engine, onJunk() {} };

    test("is checked only up to a budget, whatever the chunks are", () => {
      const [whole, chunked] = [
        (type) => queryMessages(type, bytes, options).count(),
        (type) => {
          const running = prepareQuery(type, options).summarize();
          for (let at = 0; at < bytes.length; at += 999) running.push(bytes.subarray(at, at + 999));
        },
      ].map((run) => {
        let checked = 0;
        const isValid = ({ length }) => {
          checked += length;
          return false;
        };
        const error = thrown(() => run(typeWith(isValid)));
        expect(error).toBeInstanceOf(MalformedInputError);
        expect(error.message).toContain("set maxSize");
        return checked;
      });
      expect(whole).toBe(chunked);
      expect(whole).toBeGreaterThan(2 ** 24);
      expect(whole).toBeLessThan(2 ** 24 + 1024 * bytes.length);
    });

    test("is passed with a maxSize", () => {
      expect(
        queryMessages(
          typeWith(() => false, 1024),
          bytes,
          options,
        ).count(),
      ).toBe(0);
    });

    test("has that budget too where read looks for an end that never comes", () => {
      const size = { headerBytes: 1, read: () => undefined };
      const Line = messageType({}, { sync: { bytes: [1] }, size });
      expect(() => queryMessages(Line, bytes, options).count()).toThrow("set maxSize");
    });
  });
});
