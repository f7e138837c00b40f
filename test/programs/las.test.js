import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, describe, expect, test } from "vitest";
import { lasFile, lasFileOf } from "../support/las-file.js";
import { runExample } from "../support/run-example.js";

const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
afterAll(() => rmSync(folder, { recursive: true }));

function classify(bytes) {
  const path = join(folder, "survey.las");
  writeFileSync(path, bytes);
  return runExample("las/main.ts", path);
}

const countsIn = (text) =>
  [...text.matchAll(/^(.+?) +(\d+) [█▏]+$/gm)].map(([, name, n]) => `${name} ${n}`);

describe("the LAS example", () => {
  test("makes a synthetic survey, and says so", () => {
    const { status, stdout } = runExample("las/main.ts");
    expect(status).toBe(0);
    expect(stdout).toMatch(/synthetic.*3000000 points.*Unknown \(65\).*Engine: wasm/s);
    const total = countsIn(stdout).reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
    expect(total).toBe(3_000_000);
  });

  test("ends quietly when its reader has left, as `head` does", async () => {
    const child = spawn(process.execPath, ["--import", "tsx", "examples/las/main.ts"]);
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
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
    [5, 6, modern],
  ])("reads LAS 1.%i, point format %i", (minor, format, expected) => {
    expect(countsIn(classify(lasFile(minor, format, [2, 34, 8, 2])).stdout)).toEqual(expected);
  });

  test.each([
    [2, 1],
    [4, 6],
  ])("gives each class's withheld points and heights (LAS 1.%i, format %i)", (minor, format) => {
    const points = [
      { code: 2, z: 1050, withheld: true },
      { code: 9, z: -25 },
      { code: 2, z: 998 },
      { code: 2, z: 12_345, withheld: true },
    ];
    const { stdout } = classify(lasFileOf(minor, format, points));
    expect(stdout).toMatch(/^Ground +2 +9\.98 to 123\.45\nWater +0 +-0\.25 to -0\.25$/m);
  });

  test("gives both point counts where they disagree", () => {
    const file = lasFile(4, 1, new Uint8Array(100).fill(2));
    expect(classify(file).stdout).not.toMatch(/disagree/);
    file.writeUInt32LE(10, 107);
    const { stdout } = classify(file);
    expect(stdout).toMatch(/^Warning: .*legacy count is 10 and the 64-bit count 100; reading 10/m);
    expect(countsIn(stdout)).toEqual(["Ground 10"]);
  });

  test("prints heights with all the decimals of the scale", () => {
    const file = lasFileOf(
      2,
      0,
      [1, 3].map((z) => ({ code: 2, z })),
    );
    file.writeDoubleLE(0.25, 147);
    expect(classify(file).stdout).toContain("0.25 to 0.75");
  });

  test.each([2, 3, 4])("reads a file of no points, with its axes unset (LAS 1.%i)", (minor) => {
    expect(classify(lasFile(minor, 0, []).fill(0, 131, 227))).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  test("warns of records that the header does not count", () => {
    const file = lasFile(2, 0, [2, 2, 2]);
    expect(classify(file).stdout).not.toContain("Warning");
    file.writeUInt32LE(2, 107);
    expect(classify(file).stdout).toContain("counts 2 points, but the file has room for 3");
  });

  const good = lasFile(4, 6, [2, 2, 2]);
  const patched = (at, byte) => Buffer.from(good).fill(byte, at, at + 1);
  test.each([
    ["no such file", () => runExample("las/main.ts", join(folder, "missing.las"))],
    ["a folder", () => runExample("las/main.ts", folder)],
    ["not a LAS file", () => classify("x,y,z\n")],
    ["the file is empty", () => classify("")],
    ["counts 0 points, but the file has room for 3", () => classify(patched(247, 0))],
    ["the z scale is 0", () => classify(Buffer.from(good).fill(0, 147, 155))],
    ["the x scale is NaN", () => classify(Buffer.from(good).fill(255, 131, 139))],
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
