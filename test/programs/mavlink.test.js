import { expect, test } from "vitest";
import { printedBy, printedFromSocket } from "../support/run-example.js";
import { temporary } from "../support/temporary.js";

// Written by node-mavlink. The heights are -1.5, 70, 0.25 and 4 metres.
const [ONE, TWO, SIGNED_TRIMMED, SIGNED, SIGNED_UNKNOWN, RADIO] = [
  "fe1c000101210100000002000000030000000400000024faffff00000000000000009fce",
  "fd1b0000000101210000010000000200000003000000040000007011010000000000000009a4a1",
  "fd11010001010121000001000000020000000300000004000000fa49c701c87424146322ff808e88df9b",
  "fd1b010001010121000001000000020000000300000004000000a00f000000000000000009f1a401c874241463223e36129064c3",
  "fd0101000101010200000525e2012c7524146322020e87499b44",
  "fd0500000033446d00000000000009a0cc",
].map((text) => Buffer.from(text, "hex"));

const NOISE = Buffer.from("fd05fe01fd", "hex");
const MIXED = Buffer.concat([
  NOISE,
  ONE,
  SIGNED_TRIMMED,
  RADIO,
  NOISE,
  SIGNED_UNKNOWN,
  TWO,
  SIGNED,
]);
const REPORT = `MAVLink 1
  Position 1
  Height from -1.5 to -1.5 m
MAVLink 2
  Position 1
  Radio 1
  Height from 70 to 70 m
MAVLink 2, signed
  Position 2
  Unknown (2) 1
  Height from 0.25 to 4 m
Junk: 10 of 222 bytes
`;

const printedFor = (name, ...parts) => printedBy("mavlink", temporary(name, Buffer.concat(parts)));

test("on its sample", () => {
  expect(printedBy("mavlink")).toContain("Unknown (200) 8\n  Height from 1.5 to 15 m\nJunk: 14 of");
});

test("both versions, signatures and noise, from a file and from a socket", async () => {
  expect(printedFor("mixed.bin", MIXED)).toBe(REPORT);
  expect(await printedFromSocket("mavlink", MIXED)).toBe(REPORT);
});

test("a frame with a wrong checksum, with a flag that is not known, or cut short, is junk", () => {
  const patched = (at, byte) => Buffer.from(TWO).fill(byte, at, at + 1);
  expect(printedFor("bad.bin", patched(26, 0x71), RADIO, patched(2, 2), TWO.subarray(0, -1))).toBe(
    "MAVLink 2\n  Radio 1\nJunk: 116 of 133 bytes\n",
  );
});

test("the times in a .tlog are not junk", () => {
  const time = Buffer.from("000572ec3ffdfe00", "hex");
  expect(printedFor("flight.tlog", time, ONE, time, RADIO)).toMatch(
    /Position 1\n.*Radio 1\nJunk: 0 of/s,
  );
});
