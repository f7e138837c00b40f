import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import UPNG from "upng-js";
import { expect, onTestFinished, test } from "vitest";
import { seeded } from "../support/random.js";
import { runExample } from "../support/run-example.js";

test.each([
  ["arrow", "Shares the indices: true\nGround 2\nUnknown 65\nWater 9\nGround 2\nUnknown 66\n"],
  ["protobuf", "We read: Draft, Unknown (300), Live\nThey read: LIVE, ARCHIVED, LIVE\n"],
  ["gzip-stream", "Water 250000\nForest 749000\nUnknown (52) 1000\n"],
  ["workers", "Trade 2400000\nQuote 1200000\nUnknown (7) 400000\n"],
  ["messages", "RowDescription 1\nDataRow 1000\nCommandComplete 1\nReadyForQuery 1\n"],
  [
    "websocket",
    `The server got Chat\nThe server got Unknown (2)\nThe server got Leave\nThe client got "Follow me" and a move to 1.5, -2\n`,
  ],
  ["png", "5 by 2, 2-bit\nNoData 1\nWater 3\nForest 5\nUnknown (3) 1\n"],
])("the %s recipe", (name, stdout) => {
  expect(runExample(`recipes/${name}.ts`)).toMatchObject({ status: 0, stdout, stderr: "" });
});

const READ = "We read: Draft, Unknown (300), Live\nThey read: LIVE, ARCHIVED, LIVE\n";

test.each([
  ["a packed field in two parts", "0a0301ac020a0102", READ],
  ["an unpacked field", "080108ac020802", READ],
  ["an empty message", "", "We read: \nThey read: \n"],
  [
    "other fields, between packed and unpacked values",
    "120268690a0301ac021d070000000802",
    `${READ}Other fields: {"title":"hi","pages":7}\n`,
  ],
])("the protobuf recipe on %s", (_, hex, stdout) => {
  expect(runExample("recipes/protobuf.ts", hex)).toMatchObject({ status: 0, stdout, stderr: "" });
});

test.each([
  [2, 1],
  [4, 2],
  [11, 4],
  [40, 8],
])("the PNG recipe on %i colours, as another library writes them", (colours, depth) => {
  const [width, height] = [37, 21];
  const random = seeded(colours);
  // The library gives 0 to transparent pixels, and numbers the colours as it first meets them.
  const codes = Array.from({ length: width * height }, (_, i) =>
    i < colours ? i : random.below(colours),
  );
  const pixels = Uint8Array.from(codes.flatMap((code) => [code, 0, 0, code && 255]));
  const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "classes.png");
  writeFileSync(path, Buffer.from(UPNG.encode([pixels.buffer], width, height, 0)));

  const lines = Array.from({ length: colours }, (_, code) => {
    const name = ["NoData", "Water", "Forest"][code] ?? `Unknown (${code})`;
    return `${name} ${codes.filter((other) => other === code).length}\n`;
  });
  expect(runExample("recipes/png.ts", path).stdout).toBe(
    `37 by 21, ${depth}-bit\n${lines.join("")}`,
  );
});
