import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { niftiFile, tiffFile } from "../support/image-files.js";
import { printedBy } from "../support/run-example.js";
import { temporary } from "../support/temporary.js";

const runOn = (recipe, ...files) => printedBy(recipe, ...files.map((file) => temporary("f", file)));

describe("the land change recipe", () => {
  const plain = tiffFile("u8", [1, 2, 2, 0]);

  test("on its sample", () => {
    expect(printedBy("land-change")).toContain("Forest -> Crops: 2\nForest -> Forest: 1\n");
  });

  test.each([
    ["u8", 255, "255", 200],
    ["i8", -128, "-128", -46],
    ["u16", 0, "0", 65535],
    ["i16", -9999, "-9999", -1],
    ["u32", 4294967295, "4294967295", 4294967294],
    ["i32", -2147483648, "-2147483648", 255],
    ["f32", -3.4028234663852886e38, "-3.40282346638528860e+38", 100000],
    ["f32", -Infinity, "-inf", 255],
    ["f32", Number.NaN, undefined, -5],
    ["f64", Number.NaN, "nan", 2 ** 40],
  ])("on %s, where no data is %d", (type, missing, noData, other) => {
    const after = tiffFile(type, [other, missing, 1, 1], { noData, isLittle: other > 255 });
    expect(runOn("land-change", plain, after).split("\n")).toEqual([
      `Crops -> Unknown (${other}): 1`,
      "Forest -> Crops: 1",
      "Forest -> NoData: 1",
      "Unknown (0) -> Crops: 1",
      "",
    ]);
  });

  test.each([
    ["different grids: 4 by 1, and 3 by 1", plain, tiffFile("u8", [1, 2, 2])],
    ["different grids", tiffFile("u8", [1], { west: 5 }), tiffFile("u8", [1], { west: 6 })],
    ["has 2 bands", plain, tiffFile("u8", [1, 1, 2, 2, 2, 2, 0, 0], { bands: 2 })],
    ["1.5", plain, tiffFile("f32", [1, 1.5, 2, 2])],
  ])("refuses: %s", (message, ...files) => {
    expect(() => runOn("land-change", ...files)).toThrow(message);
  });
});

describe("the atlas recipe", () => {
  const rowsOn = (...files) =>
    runOn("atlas", ...files)
      .trimEnd()
      .replaceAll("\t", " ")
      .split("\n")
      .slice(1);
  const plain = niftiFile("u8", [7, 7, 0, 100]);

  test("on its sample", () => {
    expect(printedBy("atlas")).toContain("1\t2\t2\t3\t2.5\n7\t3\t1\t10\t5\n");
  });

  test.each(["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "f32", "f64"])(
    "on %s",
    (type) => {
      const labels = niftiFile(type, [7, 7, 0, 100], { isLittle: false, offset: 353 });
      const image = gzipSync(niftiFile(type, [1, 4, 9, 120], { isLittle: type[0] === "u" }));
      expect(rowsOn(labels, image)).toEqual(["0 1 9 9 9", "7 2 1 4 2.5", "100 1 120 120 120"]);
    },
  );

  test("scales labels and image, and leaves NaN out", () => {
    const labels = niftiFile("f32", [1, 1, 1, Number.NaN], { slope: 10, intercept: 1 });
    const image = niftiFile("f64", [1, 4, Number.NaN, 0], { slope: -2, intercept: 0.5 });
    expect(rowsOn(labels, image)).toEqual(["NoLabel 1 0.5 0.5 0.5", "11 3 -7.5 -1.5 -4.5"]);
  });

  test.each([
    ["not a NIfTI file", plain, Buffer.alloc(400)],
    ["datatype 128", plain, niftiFile("u32", [1, 2, 3], { datatype: 128 })],
    ["several volumes", plain, niftiFile("u8", [1, 2, 3, 4], { dims: [2, 1, 1, 2] })],
    ["the image is 2 by 2 by 1", plain, niftiFile("u8", [1, 2, 3, 4], { dims: [2, 2, 1] })],
    ["differently in space", niftiFile("u8", [1], { west: 1 }), niftiFile("u8", [1], { west: 9 })],
    ["MalformedInputError", plain, plain.subarray(0, -1)],
  ])("refuses: %s", (message, ...files) => {
    expect(() => rowsOn(...files)).toThrow(message);
  });
});
