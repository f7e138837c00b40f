import { prepareQuery } from "enumwire";
import { expect, test } from "vitest";
import { linkType } from "../../examples/recipes/mavlink-formats.js";
import { ENGINES } from "../support/helpers.js";
import { randomChunks, seeded } from "../support/random.js";
import { printedBy, talkTo } from "../support/run-example.js";
import { temporary } from "../support/temporary.js";
import { MAVLINK } from "../support/tool-samples.js";

const { one, two, signedTrimmed, signed, signedUnknown, radio, heartbeat } = MAVLINK;
const NOISE = Buffer.from("fd05fe01fd", "hex");
const MIXED = Buffer.concat([NOISE, one, signedTrimmed, radio, NOISE, signedUnknown, two, signed]);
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
  expect(printedBy("mavlink")).toContain("Position 5\n  Height from 1.5 to 13.5 m\nJunk: 14 of");
});

test("both versions, signatures and noise, from a file and from a socket", async () => {
  expect(printedFor("mixed.bin", MIXED)).toBe(REPORT);
  const { printed, heard } = await talkTo("mavlink", MIXED);
  expect(printed).toBe(REPORT);
  expect(Uint8Array.from(heard.subarray(0, heartbeat.length))).toEqual(heartbeat);
});

test("a frame with a wrong checksum, with a flag that is not known, or cut short, is junk", () => {
  const patched = (at, byte) => Buffer.from(two).fill(byte, at, at + 1);
  expect(printedFor("bad.bin", patched(26, 0x71), radio, patched(2, 2), two.subarray(0, -1))).toBe(
    "MAVLink 2\n  Radio 1\nJunk: 116 of 133 bytes\n",
  );
});

test("the times in a .tlog are not junk", () => {
  const time = Buffer.from("000572ec3ffdfe00", "hex");
  expect(printedFor("flight.tlog", time, one, time, radio)).toMatch(
    /Position 1\n.*Radio 1\nJunk: 0 of/s,
  );
});

test("a stream of ids with no name is counted", () => {
  expect(printedFor("unnamed.bin", signedUnknown, signedUnknown)).toBe(
    "MAVLink 2, signed\n  Unknown (2) 2\nJunk: 0 of 52 bytes\n",
  );
});

test.each(ENGINES)("after junk, an unnamed id needs a frame behind it, on %s", (engine) => {
  const random = seeded(7);
  const parts = [...Object.values(MAVLINK), signedUnknown, signedUnknown, Uint8Array.of(1, 2, 3)];
  const sent = [...Array.from({ length: 5000 }, () => parts[random.below(parts.length)]), radio];
  const isJunk = (part) => part === parts.at(-1);
  let isInJunk = false;
  const expected = sent.filter((part, i) => {
    isInJunk = isJunk(part) || (isInJunk && part === signedUnknown && isJunk(sent[i + 1]));
    return !isInJunk;
  });
  const bytes = Buffer.concat(sent);
  for (const chunks of [[bytes], [...randomChunks(bytes, random)]]) {
    const running = prepareQuery(linkType(0), { engine, onJunk() {} }).toArray();
    const found = [...chunks.flatMap((chunk) => running.push(chunk)), ...running.end()];
    expect(found.map((frame) => frame.bytes)).toEqual(expected);
  }
});
