// The recipes on real files, against the answers of NumPy.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { closedEnum, decode } from "enumwire";
import { expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";
import { printedBy } from "../support/run-example.js";
import { temporary } from "../support/temporary.js";
import { ANSWERS, jobFile, madeFile, unzipped } from "./cases.js";

const linesOf = (...args) =>
  printedBy(...args)
    .trimEnd()
    .split("\n");

test("the change between two GeoTIFFs of floats", () => {
  const names = {
    1: "Crops",
    2: "Forest",
    3: "Grass",
    5: "Town",
    6: "Shrub",
    7: "Sparse",
    9: "Water",
    255: "NoData",
  };
  const files = [2001, 2015].map((year) => jobFile(`landcover-${year}-float.tif`));
  expect(linesOf("land-change", ...files)).toEqual(
    ANSWERS.floatLandCoverChange.map(
      ([from, to, count]) => `${names[from]} -> ${names[to]}: ${count}`,
    ),
  );
});

test("a GeoTIFF whose pixels are points lies on one whose pixels are areas", () => {
  expect(linesOf("land-change", madeFile("base.tif"), madeFile("point.tif"))).toEqual([
    "Forest -> Crops: 256",
    "Forest -> Forest: 256",
  ]);
});

test.each([
  ["land-change", "base.tif", "zone34.tif", "different grids: EPSG:32633, and EPSG:32634"],
  ["land-change", "base.tif", "point_shift.tif", "and at 499985 4000015"],
  ["land-change", "base.tif", "mask.tif", "has a mask"],
  ["land-change", "base.tif", "sparse_nan.tif", "has sparse blocks"],
  ["land-change", "base.tif", "lercnan.tif", "has LERC compression"],
  ["land-change", "base.tif", "be16pred2.tif", "has a predictor on big-endian samples"],
  ["land-change", "base.tif", "nbits12be.tif", "has samples of the type u12"],
  ["atlas", "L.nii", "Iquat.nii", "differently in space"],
  ["atlas", "L2q.nii", "I2qflip.nii", "differently in space"],
  ["atlas", "Lnone.nii", "Inone3mm.nii", "differently in space"],
])("%s refuses %s with %s", (recipe, first, second, message) => {
  expect(() => printedBy(recipe, madeFile(first), madeFile(second))).toThrow(message);
});

test("a real GeoTIFF with a mask is refused", () => {
  const file = jobFile("rasterstats-dataset-mask.tif");
  expect(() => printedBy("land-change", file, file)).toThrow("has a mask");
});

test("an image in each region of an atlas", () => {
  const [, ...lines] = linesOf("atlas", jobFile("aal.nii.gz"), jobFile("ch2bet.nii.gz"));
  // The answers leave out the last voxel, which is 0 in both files.
  const expected = ANSWERS.atlas.map(([label, answered, min, max, sum]) => {
    const count = answered + (label === 0 ? 1 : 0);
    return [label, count, min, max, sum / count].join("\t");
  });
  expect(lines).toEqual(expected);
});

test("the volume and the trades of a market", () => {
  const output = temporary("trades.dbn");
  const lines = linesOf("market", jobFile("esh4.mbo.dbn.gz"), output);
  const rows = lines.map((line) => line.match(/^(.)\w+, (.)\w+: (\d+) events, size (\d+)$/));
  expect(
    rows.map(([, action, side, count, size]) => [
      action.charCodeAt(0),
      side.charCodeAt(0),
      +count,
      +size,
    ]),
  ).toEqual(ANSWERS.volume);

  const { byteOffset, sha256 } = ANSWERS.trades;
  const file = readFileSync(output);
  expect(file.subarray(0, byteOffset)).toEqual(unzipped("esh4.mbo.dbn").subarray(0, byteOffset));
  expect(createHash("sha256").update(file.subarray(byteOffset)).digest("hex")).toBe(sha256);
});

test.each(JSON.parse(readFileSync(jobFile("minecraft-sections.json"))))(
  "a Minecraft section of $bitWidth bits",
  ({ bitWidth, palette, hex, counts, everyBlockAt77Modulo128: picked }) => {
    const lines = linesOf("minecraft", temporary("section.json", JSON.stringify({ palette, hex })));
    expect(lines.pop()).toBe(`At 13, 8, 4: ${picked[16]}`);
    expect(lines.sort()).toEqual(
      Object.entries(counts)
        .map((entry) => entry.join(" "))
        .sort(),
    );

    const words = {
      wire: "u64",
      endian: "big",
      rowLength: Math.floor(64 / bitWidth),
      rowStride: 8,
    };
    const layout = { encoding: "bitpacked", bitWidth, count: 4096, dictionary: palette, ...words };
    for (const engine of ENGINES) {
      const blocks = decode(closedEnum(Object.keys(counts)), Buffer.from(hex, "hex"), {
        ...layout,
        engine,
      });
      expect(blocks.toArray().filter((_, i) => i % 128 === 77)).toEqual(picked);
    }
  },
);
