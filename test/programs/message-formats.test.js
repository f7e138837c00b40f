// The manual's formats, on what other programs wrote. The corpus has real files for the rest.

import { prepareQuery, queryMessages } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex } from "../support/helpers.js";
import {
  byteOffsetOf,
  FORMATS,
  MAVLINK_IDS,
  packetType,
  typeOfFormat,
} from "../support/message-formats.js";
import { MAVLINK, PCAP, POSTGRESQL, RIFF } from "../support/tool-samples.js";

test("a new row of the table needs a test, here or on the corpus", () => {
  expect(Object.keys(FORMATS).join("; ")).toBe(
    "ITCH 5.0; MAVLink 1; MAVLink 1 in a `.tlog`; MAVLink 2; UBX; pcap; pcapng; DBN; MPEG-TS; PostgreSQL; PostgreSQL, before the start; RIFF",
  );
});

describe.each(ENGINES)("on %s", (engine) => {
  /** The messages of one call, which a running query must also find byte by byte. */
  function messagesOf(type, bytes, options) {
    const messages = queryMessages(type, bytes, { ...options, engine }).toArray();
    const running = prepareQuery(type, { ...options, engine }).toArray();
    const pushed = [...bytes].flatMap((byte) => running.push(Uint8Array.of(byte)));
    expect([...pushed, ...running.end()]).toEqual(messages);
    return messages;
  }
  const kindsAndSizes = (...args) =>
    messagesOf(...args).map(({ kind, bytes }) => [kind, bytes.length]);

  test("ITCH's end of a session is no message", () => {
    const [Itch, event] = [typeOfFormat("ITCH 5.0"), `000c 53 ${"00".repeat(10)} 43`];
    const [session, junk] = [hex(`${event} ${event} 0000`), []];
    const onJunk = (...stretch) => junk.push(stretch);
    expect(queryMessages(Itch, session, { engine, onJunk }).count()).toBe(2);
    expect(junk).toEqual([[28, 2]]);
    expect(messagesOf(Itch, session, { onJunk })).toHaveLength(2);
    expect(() => queryMessages(Itch, session, { engine }).count()).toThrow("set count: 2");
  });

  test.each([
    ["MAVLink 1", {}, ["one", "heartbeatOne"], ["Position", "Heartbeat"]],
    ["MAVLink 2", {}, ["two", "radio", "heartbeat"], ["Position", 109, "Heartbeat"]],
    [
      "MAVLink 2",
      { size: { wire: "u8", fieldOffset: 1, plus: 25 }, trailer: 15 },
      ["signed", "signedUnknown", "signedTrimmed"],
      ["Position", 2, "Position"],
    ],
  ])("%s %j frames node-mavlink's, and refuses a flipped bit", (name, more, frames, kinds) => {
    const type = typeOfFormat(name, { names: MAVLINK_IDS, ...more });
    const bytes = Buffer.concat(frames.map((frame) => MAVLINK[frame]));
    expect(kindsAndSizes(type, bytes)).toEqual(
      frames.map((frame, i) => [kinds[i], MAVLINK[frame].length]),
    );
    bytes[25] ^= 0x40;
    expect(() => messagesOf(type, bytes)).toThrow("has a wrong checksum");
  });

  test("a false size of UBX holds back nothing, and the largest true one passes", () => {
    const Ubx = typeOfFormat("UBX");
    const running = prepareQuery(Ubx, { engine, onJunk() {} }).select("kind");
    const live = hex("b562 0107 ffff  b562 0a04 0000 0e34  b562 0501 0200 0601 0f38");
    expect([...running.push(live).kind]).toEqual([0x0a04, 0x0501]);

    const rawx = [2, 0x15, 0xf0, 0x1f, ...Array(16 + 32 * 255).fill(0)];
    const sums = rawx.reduce(([a, b], byte) => [(a + byte) % 256, (a + byte + b) % 256], [0, 0]);
    expect([...running.push(Uint8Array.of(0xb5, 0x62, ...rawx, ...sums)).kind]).toEqual([0x215]);
  });

  // The lengths are tshark's.
  test.each([
    ["cooked", [46, 66, 46]],
    ["cooked2", [50, 70, 50]],
  ])("pcap from tcpdump -i any: %s", (name, lengths) => {
    const packets = messagesOf(packetType(PCAP[name]), PCAP[name], { byteOffset: 24 });
    expect(packets.map(({ kind }) => kind)).toEqual(["IPv4", "IPv6", "IPv4"]);
    expect(packets.map(({ length }) => length)).toEqual(lengths);
  });

  test("big-endian pcap, with a VLAN tag", () => {
    const zeros = (count) => "00".repeat(count);
    const file = hex(`a1b2c3d4 00020004 ${zeros(8)} 0000ffff 00000001
      ${zeros(8)} 00000012 00000040 ${zeros(12)} 8100 0005 0800`);
    expect(messagesOf(packetType(file), file, { byteOffset: 24 })).toMatchObject([
      { kind: "Vlan", inner: "IPv4", length: 64 },
    ]);
  });

  // The kinds and lengths are tshark's.
  test("PostgreSQL, in both directions", () => {
    const first = typeOfFormat("PostgreSQL, before the start");
    expect(kindsAndSizes(first, POSTGRESQL.client, { count: 2 })).toEqual([
      [80877103, 8],
      [196608, 63],
    ]);
    const lengthsIn = (bytes, byteOffset) =>
      kindsAndSizes(typeOfFormat("PostgreSQL"), bytes, { byteOffset })
        .map(([kind, size]) => String.fromCharCode(kind) + (size - 1))
        .join(" ");
    expect(lengthsIn(POSTGRESQL.client, 71)).toBe("Q13 X4");
    expect(lengthsIn(POSTGRESQL.server, 1)).toBe(
      "R8 S26 S25 S23 S38 S23 S25 S27 S20 S25 S50 S35 S35 S21 K12 Z5 T33 D11 C13 Z5",
    );
    for (const bytes of Object.values(POSTGRESQL))
      expect(() => lengthsIn(bytes, 0)).toThrow("The format or the byteOffset may be wrong");
  });

  const chunksOf = (name) =>
    kindsAndSizes(typeOfFormat("RIFF"), RIFF[name], { byteOffset: byteOffsetOf("RIFF") });

  // The lengths are those of Python's module `chunk`.
  test.each([
    ["wav", ["fmt ", 16], ["LIST", 26], ["data", 3]],
    ["webp", ["VP8 ", 24]],
    ["avi", ["LIST", 4664], ["LIST", 26], ["JUNK", 1016], ["LIST", 18], ["idx1", 16]],
  ])("RIFF: %s", (name, ...chunks) => {
    expect(chunksOf(name)).toEqual(
      chunks.map(([id, length]) => [Buffer.from(id).readUInt32BE(), 8 + length + (length % 2)]),
    );
  });

  test.each(["piped", "rf64"])("RIFF refuses %s with the cause", (name) => {
    expect(() => chunksOf(name)).toThrow("the file is RF64, or was written to a pipe");
  });
});

test("pcap refuses a link type that it does not read", () => {
  expect(() => packetType(PCAP.raw)).toThrow("pcap's link type has no variant for 101");
});
