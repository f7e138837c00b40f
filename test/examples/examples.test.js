import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { lasFile } from "../support/las-file.js";

const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (...args) =>
  spawnSync(process.execPath, args, {
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
  });

function classify(bytes) {
  const path = join(folder, "survey.las");
  writeFileSync(path, bytes);
  return node("examples/las/main.js", path);
}

const countsIn = (text) =>
  [...text.matchAll(/^(.+?) +(\d+) [█▏]+$/gm)].map(([, name, n]) => `${name} ${n}`);

describe("the LAS example", () => {
  test("makes a synthetic survey, and says so", () => {
    const { status, stdout } = node("examples/las/main.js");
    expect(status).toBe(0);
    expect(stdout).toMatch(/synthetic.*3000000 points.*Unknown \(65\).*Engine: wasm/s);
    const total = countsIn(stdout).reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
    expect(total).toBe(3_000_000);
  });

  const flagged = ["Ground 3", "ModelKeyPoint 1"];
  const modern = ["Ground 2", "Unknown (8) 1", "Unknown (34) 1"];
  test.each([
    [0, 1, ["Ground 2", "ModelKeyPoint 1", "Unknown (34) 1"]],
    ...[
      [1, 0],
      [2, 2],
      [2, 3],
      [3, 4],
      [3, 5],
      [4, 1],
    ].map((kind) => [...kind, flagged]),
    ...[6, 7, 8, 9, 10].map((format) => [4, format, modern]),
  ])("reads LAS 1.%i, point format %i", (minor, format, expected) => {
    expect(countsIn(classify(lasFile(minor, format, [2, 34, 8, 2])).stdout)).toEqual(expected);
  });

  test("reads a file of no points", () => {
    expect(classify(lasFile(2, 0, []))).toMatchObject({ status: 0, stderr: "" });
  });

  const good = lasFile(4, 6, [2, 2, 2]);
  const patched = (at, byte) => Buffer.from(good).fill(byte, at, at + 1);
  test.each([
    ["no such file", () => node("examples/las/main.js", join(folder, "missing.las"))],
    ["a folder", () => node("examples/las/main.js", folder)],
    ["not a LAS file", () => classify("x,y,z\n")],
    ["not a LAS file", () => classify("")],
    ["compressed (LAZ)", () => classify(patched(104, 0x86))],
    ["ends inside its header", () => classify(good.subarray(0, 300))],
    ["truncated: 3 points", () => classify(good.subarray(0, -61))],
    ["LAS 2.4 is not supported", () => classify(patched(24, 2))],
    ["damaged header", () => classify(patched(105, 20))],
  ])("fails with one line: %s", (message, run) => {
    const { status, stdout, stderr } = run();
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(message)]);
  });
});

test.each([
  ["arrow", "Shares the indices: true\nGround 2\nUnknown 65\nWater 9\nGround 2\nUnknown 66\n"],
  ["protobuf", "We read: Draft, Unknown (300), Live\nThey read: LIVE, ARCHIVED, LIVE\n"],
  ["gzip-stream", "Water 250000\nForest 749000\nUnknown (52) 1000\n"],
  ["workers", "Trade 2400000\nQuote 1200000\nUnknown (7) 400000\n"],
])("the %s recipe", (name, stdout) => {
  expect(node(`examples/recipes/${name}.js`)).toMatchObject({ status: 0, stdout, stderr: "" });
});
