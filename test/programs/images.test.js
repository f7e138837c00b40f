import { writeFileSync } from "node:fs";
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

  test("NaN is no data beside the value that the file names", () => {
    const after = tiffFile("f32", [1, Number.NaN, -9999, 2], { noData: "-9999" });
    expect(runOn("land-change", plain, after)).toContain("Forest -> NoData: 2\n");
  });

  const [MODEL, RASTER, GEOGRAPHIC, PROJECTED, METHOD, UNITS] = [
    1024, 1025, 2048, 3072, 3075, 3076,
  ];
  const [SCALE, TIE, MATRIX] = [33550, 33922, 34264];

  function onMap(keys, doubles, west = 0) {
    const list = Object.entries(keys).flatMap(([key, value]) => [key, 0, 1, value]);
    const shorts = { 34735: [1, 1, 0, list.length / 4, ...list] };
    return tiffFile("u8", [1, 2], { shorts, ...(doubles ? { doubles } : { west }) });
  }
  const UTM = { [MODEL]: 1, [PROJECTED]: 32633 };
  const OWN = { [MODEL]: 1, [PROJECTED]: 32767 };
  const matrix = (a, b, x, c, d, y) => ({
    [MATRIX]: [a, b, 0, x, c, d, 0, y, 0, 0, 0, 0, 0, 0, 0, 1],
  });
  const tied = (i, j, x, y) => ({ [SCALE]: [1, 1, 0], [TIE]: [i, j, 0, x, y, 0] });

  test.each([
    ["origins that differ by 1e-15", onMap(UTM, undefined, 1e-15)],
    ["a pixel that is a point", onMap({ ...UTM, [RASTER]: 2 }, tied(0, 0, 0.5, -0.5))],
    ["a tie point at another pixel", onMap(UTM, tied(2, 1, 2, -1))],
    ["a matrix", onMap(UTM, matrix(1, 0, 0, 0, -1, 0))],
    ["a key that the EPSG code implies", onMap({ ...UTM, [UNITS]: 9001 })],
  ])("finds one grid: %s", (_, after) => {
    expect(runOn("land-change", onMap(UTM), after)).toBe(
      "Crops -> Crops: 1\nForest -> Forest: 1\n",
    );
  });

  test.each([
    ["EPSG:32633, and EPSG:32634", onMap(UTM), onMap({ ...UTM, [PROJECTED]: 32634 })],
    ["EPSG:32633, and EPSG:4326", onMap(UTM), onMap({ [MODEL]: 2, [GEOGRAPHIC]: 4326 })],
    ["and no coordinate system", onMap(UTM), tiffFile("u8", [1, 2], { west: 0 })],
    ["ProjCoordTransGeoKey=11", onMap({ ...OWN, [METHOD]: 1 }), onMap({ ...OWN, [METHOD]: 11 })],
    ["and at -0.5 0.5", onMap(UTM), onMap({ ...UTM, [RASTER]: 2 })],
    ["and at -2 1", onMap(UTM), onMap(UTM, tied(2, 1, 0, 0))],
    ["and at 0 0 2 0 0 1", onMap(UTM), onMap(UTM, matrix(1, 0, 0, 0, 1, 0))],
    ["and at NaN", onMap(UTM), onMap(UTM, undefined, Number.NaN)],
    ["control points and no grid", onMap(UTM), onMap(UTM, { [TIE]: Array(18).fill(1) })],
  ])("refuses two grids: %s", (message, ...files) => {
    expect(() => runOn("land-change", ...files)).toThrow(message);
  });

  const [SUBFILE, BITS, COMPRESSION, FILL_ORDER, BYTE_COUNTS, PREDICTOR] = [
    254, 258, 259, 266, 279, 317,
  ];

  test.each([
    ["a mask", { second: { [SUBFILE]: [4] } }],
    ["sparse blocks", { shorts: { [BYTE_COUNTS]: [0] } }],
    ["LERC compression", { shorts: { [COMPRESSION]: [34887] } }],
    ["a predictor on big-endian samples", { isLittle: false, shorts: { [PREDICTOR]: [2] } }],
    ["samples of the type u12", { isLittle: false, shorts: { [BITS]: [12] } }],
    ["samples of the type u24", { shorts: { [BITS]: [24] } }],
    ["its bits in reverse order", { shorts: { [FILL_ORDER]: [2] } }],
  ])("refuses what geotiff misreads: %s", (message, options) => {
    const after = tiffFile("u16", [1, 2, 2, 0], options);
    expect(() => runOn("land-change", plain, after)).toThrow(`has ${message}, which`);
  });

  test("an overview is no mask", () => {
    const after = tiffFile("u8", [1, 2, 2, 0], { second: { [SUBFILE]: [1] } });
    expect(runOn("land-change", plain, after)).toContain("Forest -> Forest: 2\n");
  });

  test.each([
    ["a mask in", ".tif.msk", ""],
    ["its no-data value or its grid in", ".tif.aux.xml", "<NoDataValue>2</NoDataValue>"],
    ["its grid in", ".tfw", ""],
  ])("refuses a raster that has %s another file", (message, ending, text) => {
    const path = temporary("a.tif", plain);
    writeFileSync(`${path}.aux.xml`, "<Histograms/>");
    expect(printedBy("land-change", path, path)).toContain("Forest -> Forest: 2\n");
    writeFileSync(path.replace(/\.tif$/, ending), text);
    expect(() => printedBy("land-change", path, path)).toThrow(message);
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

  const volume = (options) => niftiFile("u8", Array(200).fill(1), options);
  const NO_TURN = [0, 0, 0];
  // Half a turn, whose squares add up to a little over 1 as 32-bit floats.
  const HALF_TURN = [0, 0.6, 0.8000001];

  test.each([
    ["an sform and a qform", { west: 0 }, { quaternion: NO_TURN }],
    ["an sform before a qform", { west: 0 }, { west: 0, quaternion: HALF_TURN, qformCode: 4 }],
    ["half a turn", { quaternion: HALF_TURN }, { quaternion: HALF_TURN }],
    ["other units", { units: 2 }, { units: 3, pixdim: [1, 1000, 1000, 1000] }],
  ])("finds one grid: %s", (_, labels, image) => {
    expect(rowsOn(volume(labels), volume(image))).toEqual(["1 200 1 1 1"]);
  });

  test.each([
    ["differently in space", { west: 0 }, { quaternion: HALF_TURN }],
    [
      "differently in space",
      { quaternion: NO_TURN },
      { quaternion: NO_TURN, pixdim: [-1, 1, 1, 1] },
    ],
    ["differently in space", {}, { pixdim: [1, 3, 3, 3] }],
    ["differently in space", {}, { pixdim: [1, 1.0009, 1, 1] }],
    ["differently in space", { units: 2 }, { units: 1 }],
    ["Only one of the volumes has an orientation", {}, { west: 0 }],
    ["Only one of the volumes has an orientation", { west: 0 }, {}],
    ["its affine is not valid", { west: 0 }, { west: Number.NaN }],
  ])("refuses two grids: %s, %j and %j", (message, labels, image) => {
    expect(() => rowsOn(volume(labels), volume(image))).toThrow(message);
  });
});
