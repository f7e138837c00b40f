import { messageType, openEnum, prepareQuery, queryMessages } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, thrown } from "../support/helpers.js";

/** The RevEng catalogue's check value is the CRC of "123456789". The sums are worked out from their definitions. */
const CHECKS = [
  ["crc8-dvb-s2", "bc"],
  ["crc16-modbus", "4b37"],
  ["crc16-mcrf4xx", "6f91"],
  ["crc16-xmodem", "31c3"],
  ["crc16-ibm-3740", "29b1"],
  ["crc24-lte-a", "cde703"],
  ["crc32", "cbf43926"],
  ["crc32c", "e3069283"],
  [{ width: 8, poly: 0x07, init: 0, reflect: false, xorOut: 0x55 }, "a1"],
  [{ width: 16, poly: 0x1021, init: 0x1d0f, reflect: false, xorOut: 0 }, "e5cc"],
  [{ width: 16, poly: 0x1021, init: 0xb2aa, reflect: true, xorOut: 0 }, "63d0"],
  [{ width: 24, poly: 0x65b, init: 0x555555, reflect: true, xorOut: 0 }, "c25a56"],
  [
    { width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: false, xorOut: 0xffffffff },
    "fc891918",
  ],
  ["sum8", "dd"],
  ["xor8", "31"],
  ["fletcher8", "dd15"],
];

/** The catalogue's model, one bit at a time. */
function crcByBits({ width, poly, init, reflect, xorOut }, bytes) {
  let register = init;
  for (const byte of bytes) {
    for (let i = 0; i < 8; i++) {
      const bit = (byte >> (reflect ? i : 7 - i)) & 1;
      register = (register << 1) ^ (((register >>> (width - 1)) & 1) !== bit ? poly : 0);
    }
  }
  const bits = [...(register >>> 0).toString(2).padStart(32, "0").slice(-width)];
  return Number.parseInt((reflect ? bits.reverse() : bits).join(""), 2) ^ xorOut;
}

const joined = (parts) => Uint8Array.from(parts.flatMap((part) => [...part]));

const Id = openEnum({ Ping: 1, Other: 2 });
const Link = messageType(
  { id: { type: Id, skip: 2 } },
  {
    sync: { bytes: [0xfe] },
    size: { wire: "u8", fieldOffset: 1 },
    checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra: { Ping: 50 } },
    tag: "id",
    cases: { Ping: { n: "u8" } },
  },
);
const Newer = messageType(
  { id: { type: Id.extend({ Pong: 9 }), skip: 2 } },
  {
    sync: { bytes: [0xfe] },
    size: { wire: "u8", fieldOffset: 1 },
    checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra: { Pong: 7 } },
    tag: "id",
  },
);
const [ping, pong] = [Link.encode({ id: "Ping", n: 3 }), Newer.encode({ id: "Pong" })];

describe.each(ENGINES)("on %s", (engine) => {
  test.each(CHECKS)("%j gives its check value", (algorithm, check) => {
    for (const endian of ["big", "little"]) {
      const size = 9 + check.length / 2;
      const type = messageType(
        { text: { type: "text", byteLength: 9 } },
        { size, endian, checksum: { algorithm } },
      );
      const stored =
        endian === "big" || algorithm === "fletcher8" ? hex(check) : hex(check).reverse();
      const bytes = type.encodeAll(Array(20).fill({ text: "123456789" }));
      expect(bytes.slice(9, size)).toEqual(stored);
      expect(queryMessages(type, bytes, { engine }).count()).toBe(20);
      bytes[7 * size + 3] ^= 4;
      const error = thrown(() => queryMessages(type, bytes, { engine }).count());
      expect(error).toMatchObject({
        name: "MalformedInputError",
        position: 7,
        byteOffset: 7 * size,
      });
      expect(error.message).toContain("has a wrong checksum");
      // With no sync, the search tries every offset.
      expect(queryMessages(type, bytes, { engine, onJunk() {} }).count()).toBe(19);
    }
  });

  test.each(CHECKS.filter(([algorithm]) => algorithm.width))(
    "%j is checked in messages of any mix of sizes",
    (algorithm) => {
      const size = algorithm.width / 8;
      const type = messageType(
        {},
        { size: { wire: "u16" }, endian: "big", checksum: { algorithm, from: 2 } },
      );
      const mixes = [(i) => i % 41, (i) => 480 + i, (i) => (i % 20 ? 3 : 400)];
      for (const lengthOf of mixes) {
        const messages = Array.from({ length: 70 }, (_, i) => {
          const body = Array.from({ length: lengthOf(i) }, (_, k) => (i * 31 + k * k) & 255);
          const crc = crcByBits(algorithm, body);
          const whole = 2 + body.length + size;
          const stored = Array.from({ length: size }, (_, k) => crc >>> (8 * (size - 1 - k)));
          return Uint8Array.of(whole >> 8, whole, ...body, ...stored);
        });
        const bytes = joined(messages);
        const count = () => queryMessages(type, bytes, { engine }).count();
        expect(count()).toBe(70);
        for (let position = 0, start = 0; position < 70; start += messages[position++].length) {
          const at = start + 2 + ((7 * position) % (messages[position].length - 2));
          bytes[at] ^= 16;
          expect(thrown(count)).toMatchObject({ name: "MalformedInputError", position });
          bytes[at] ^= 16;
        }
      }
    },
  );

  test("a kind with no extra passes if any byte would fit, and after junk needs a sync behind it", () => {
    const idsIn = (...parts) => {
      const bytes = joined(parts);
      const running = prepareQuery(Link, { engine, onJunk() {} }).toArray();
      const found = [
        ...[...bytes].flatMap((byte) => running.push(Uint8Array.of(byte))),
        ...running.end(),
      ];
      expect(queryMessages(Link, bytes, { engine, onJunk() {} }).toArray()).toEqual(found);
      return found.map(({ id }) => id);
    };
    expect(idsIn(ping, pong, [0], ping)).toEqual(["Ping", 9, "Ping"]);
    expect(idsIn([0], pong, ping)).toEqual([9, "Ping"]);
    expect(idsIn([0], pong)).toEqual([9]);
    expect(idsIn([0], pong, [0], ping)).toEqual(["Ping"]);
  });
});

test("such a kind can only be written unchanged", () => {
  expect(Link.encode(Link.decode(pong))).toEqual(pong);
  expect(() => Link.encode({ id: 9 })).toThrow("can only be written unchanged");
  expect(() => Link.encode({ id: "Other" })).toThrow("can only be written unchanged");
});

test.each([
  [{ checksum: { algorithm: "crc16" } }, 'algorithm cannot be "crc16"'],
  [{ checksum: {} }, "algorithm cannot be null"],
  [
    { checksum: { algorithm: { width: 12, poly: 1, init: 0, reflect: true, xorOut: 0 } } },
    "width must be",
  ],
  [
    { checksum: { algorithm: { width: 16, poly: 0x8408, init: 0, reflect: true, xorOut: 0 } } },
    "not reflected",
  ],
  [
    { checksum: { algorithm: { width: 8, poly: 7, init: 0, xorOut: 0 } } },
    "reflect must be true or false",
  ],
  [{ checksum: { algorithm: "crc32" }, trailer: 2 }, "It takes 4 bytes, but the trailer has 2"],
  [{ checksum: { algorithm: "sum8", extra: {} }, cases: { Ping: {} } }, "Message.Ping has a case"],
  [{ checksum: { algorithm: "sum8", extra: { Pong: 1 } } }, 'no variant "Pong" for extra'],
])("%j is refused", (options, cause) => {
  expect(() => messageType({ id: Id }, { tag: "id", ...options })).toThrow(cause);
});
