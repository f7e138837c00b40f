// The recipes on compressed files that pyarrow writes. They run in Node 24, which has zstd.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { NODE_24, REPO, run, SPARK_PYTHON } from "../tools.js";

const inProject = (name) => join(inject("project"), name);
const python = (code, ...args) =>
  run(SPARK_PYTHON, ["-c", `import pyarrow, sys\n${code}`, ...args]);
const node = (file, ...args) =>
  run(NODE_24, ["--import", "tsx", `examples/${file}`, ...args], REPO);

describe("the market recipe on zstd", () => {
  /** The sample, as one frame for each part between the cuts. */
  function framesOf(...cuts) {
    const path = inProject("sample.dbn");
    run("sh", ["-c", 'node --import tsx examples/spark/sample.ts > "$0"', path], REPO);
    const code = `data, cuts = open(sys.argv[1], "rb").read(), [0, *map(int, sys.argv[2:]), None]
for start, end in zip(cuts, cuts[1:]): print(pyarrow.compress(data[start:end], "zstd", True).hex())`;
    const lines = python(code, path, ...cuts)
      .trim()
      .split("\n");
    return lines.map((line) => Buffer.from(line, "hex"));
  }

  function printedFor(...parts) {
    writeFileSync(inProject("events.dbn.zst"), Buffer.concat(parts));
    return node("recipes/market.ts", inProject("events.dbn.zst"));
  }

  test("reads every frame, and passes over those that are skippable", () => {
    const expected = node("recipes/market.ts");
    expect(expected).toContain("Add, Ask: 6000 events, size 14000\n");
    const skippable = Buffer.from("5a2a4d18020000000102", "hex");
    expect(printedFor(...framesOf())).toBe(expected);
    expect(printedFor(skippable, ...framesOf(3, 128, 128, 1000, 2_000_000), skippable)).toBe(
      expected,
    );
  });

  test("refuses a frame that is cut short, and junk after the last", () => {
    const [header, events] = framesOf(128);
    expect(() => printedFor(header, events.subarray(0, 20))).toThrow("before its last zstd frame");
    expect(() => printedFor(header, events.subarray(0, -1))).toThrow("before its last zstd frame");
    expect(() => printedFor(header, Buffer.from("junk"))).toThrow("followed by junk");
  });
});

describe("the recipe for Arrow's nulls on Feather", () => {
  function printedFor(options) {
    const path = inProject("kinds.feather");
    const code = `from pyarrow import feather
kind = pyarrow.array(["x", None, "y", "x"]).dictionary_encode()
feather.write_feather(pyarrow.table({"kind": kind}), sys.argv[1], ${options})`;
    python(code, path);
    return node("recipes/arrow-nulls.ts", path, "kind");
  }

  test("reads a file that is not compressed", () => {
    expect(printedFor('compression="uncompressed"')).toBe("x 2\ny 1\nNulls: 1\n");
  });

  test.each([
    ["", "Error: The file is compressed with LZ4_FRAME; write it again"],
    ['compression="zstd"', "Error: The file is compressed with ZSTD; write it again"],
    ["version=1", "Error: Feather version 1 is not read"],
  ])("refuses one that is written with (%s)", (options, message) => {
    expect(() => printedFor(options)).toThrow(message);
  });
});
