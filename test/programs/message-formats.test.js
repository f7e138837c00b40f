import { prepareQuery, queryMessages } from "enumwire";
import { expect, test } from "vitest";
import { hex } from "../support/helpers.js";
import { FORMATS, typeOfFormat } from "../support/message-formats.js";

const zeros = (count) => "00".repeat(count);

/** For each format: what comes first in a file, and then the tag and the bytes of each message. */
const SAMPLES = {
  "ITCH 5.0": ["", [0x53, `000c 53 ${zeros(10)} 4f`], [0x44, `0013 44 ${zeros(18)}`]],
  // The frames of MAVLink were written by node-mavlink.
  "MAVLink 1": [
    "",
    [33, "fe1c000101210100000002000000030000000400000024faffff00000000000000009fce"],
  ],
  "MAVLink 2": [
    "",
    [109, "fd0500000033446d00000000000009a0cc"],
    [33, "fd1b0000000101210000010000000200000003000000040000007011010000000000000009a4a1"],
  ],
  pcap: [
    `d4c3b2a1 02000400 ${zeros(8)} ffff0000 01000000`,
    [0x806, `${zeros(8)} 2a000000 2a000000 ${zeros(12)} 0806 ${zeros(28)}`],
    [0x86dd, `${zeros(8)} 0e000000 00020000 ${zeros(12)} 86dd`],
  ],
  UBX: ["", [0x0a04, "b562 0a04 0000 0e34"], [0x0501, "b562 0501 0200 0601 0f38"]],
  DBN: ["", [0xa0, `0e a0 ${zeros(54)}`], [0, `0c 00 ${zeros(46)}`]],
  "MPEG-TS": ["", [0, `47 4000 10 ${zeros(184)}`], [0x1fff, `47 1fff 10 ${zeros(184)}`]],
  PostgreSQL: ["", [0x31, "31 00000004"], [0x5a, "5a 00000005 49"]],
  RIFF: [
    "52494646 28000000 57415645",
    [0x666d7420, `666d7420 10000000 ${zeros(16)}`],
    [0x64617461, "64617461 03000000 808182 00"],
  ],
};

test("every row of the manual's table has a sample", () => {
  expect(Object.keys(FORMATS)).toEqual(Object.keys(SAMPLES));
});

test.each(Object.entries(SAMPLES))(
  "the row for %s frames its messages",
  (name, [header, ...messages]) => {
    const bytes = hex(header + messages.map(([, text]) => text).join(""));
    const expected = messages.map(([kind, text]) => ({ kind, bytes: hex(text) }));
    const [type, { byteOffset }] = [typeOfFormat(name), FORMATS[name]];
    expect(queryMessages(type, bytes, { byteOffset }).toArray()).toEqual(expected);
    const running = prepareQuery(type, { byteOffset }).toArray();
    expect([...bytes].flatMap((byte) => running.push(Uint8Array.of(byte)))).toEqual(expected);
  },
);

test("the row for UBX refuses a wrong checksum", () => {
  expect(() => queryMessages(typeOfFormat("UBX"), hex("b562 0a04 0000 0e35")).count()).toThrow(
    "has a wrong checksum",
  );
});
