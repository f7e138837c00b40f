// Whole jobs on real files, against the answers of NumPy.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import {
  closedEnum,
  flagSet,
  mergeSummaries,
  openEnum,
  query,
  queryRecordStream,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { fromArrayBuffer } from "geotiff";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";
import { randomChunks, seeded } from "../support/random.js";
import { ANSWERS, CORPUS, casesIn, enumOf, jobFile, unzipped } from "./cases.js";

const sha256 = (array) => createHash("sha256").update(array).digest("hex");
const recordCase = (name) => casesIn(`${CORPUS}-records`).find((found) => found.name === name);

async function slopeRaster(name) {
  const file = new Uint8Array(readFileSync(jobFile(`rasterstats-slope-${name}.tif`)));
  const image = await (await fromArrayBuffer(file.buffer)).getImage();
  return image.readRasters({ interleave: true });
}

const Cover = openEnum({ Crops: 1, Forest: 2, Grass: 3, Town: 5, Shrub: 6, Sparse: 7, Water: 9 });
const [before, after] = ["2001", "2015"].map((year) =>
  scan(Cover, unzipped(`landcover-${year}.u8`)),
);

const Action = closedEnum(
  { Add: "A", Cancel: "C", Fill: "F", Modify: "M", Trade: "T" },
  { ascii: true },
);
const Side = closedEnum({ Ask: "A", Bid: "B", None: "N" }, { ascii: true });
const Event = recordType(
  {
    size: { type: "u32", fieldOffset: 32 },
    action: { type: Action, fieldOffset: 38 },
    side: { type: Side, fieldOffset: 39 },
  },
  { stride: 56 },
);
const volumeOf = (rows) =>
  rows.map((r) => [Action.toValue(r.action), Side.toValue(r.side), r.count, r.size.sum]);

describe.each(ENGINES)("on %s", (engine) => {
  const years = query({ before, after }, { engine });

  test("the change of land cover", () => {
    const rows = years.summarize({ by: ["before", "after"] });
    expect(rows.map((r) => [Cover.toValue(r.before), Cover.toValue(r.after), r.count])).toEqual(
      ANSWERS.landCoverChange,
    );
  });

  test("where forest was lost", () => {
    const lost = years.where({ before: "Forest", after: ["Crops", "Town"] }).positions();
    expect({ count: lost.length, sha256: sha256(lost) }).toEqual(ANSWERS.forestLoss);
  });

  test("an image in each region of an atlas", () => {
    const [labels, image] = ["aal.nii", "ch2bet.nii"].map((name) =>
      unzipped(name).subarray(352, 352 + 7_109_136),
    );
    const region = scan(openEnum([]), labels);
    const rows = query({ region, image }, { engine }).summarize({ by: "region", of: "image" });
    expect(rows.map((r) => [r.region, r.count, r.image.min, r.image.max, r.image.sum])).toEqual(
      ANSWERS.atlas,
    );
  });

  test("the slopes of each class, with no data in both rasters", async () => {
    const [classes, slopes] = await Promise.all(["classes", "nodata"].map(slopeRaster));
    const zone = scan(openEnum({ Outside: 255 }), classes, {
      noData: { value: -3.4028234663852886e38, use: "Outside" },
    });
    const meansOf = (slope) =>
      query({ zone, slope }, { engine })
        .where({ zone: { not: "Outside" } })
        .summarize({ by: "zone", of: "slope" })
        .map((row) => row.slope.mean.toFixed(2));
    expect(meansOf(slopes)).toEqual(["-534.24", "-477.21", "-242.12"]);
    expect(meansOf(scan("f32", slopes, { noData: -9999 }))).toEqual(["19.54", "36.11", "219.29"]);
  });

  test("the volume and the trades of a market, whole and in chunks", async () => {
    const bytes = unzipped("esh4.mbo.dbn");
    const { byteOffset } = ANSWERS.trades;
    const whole = [queryRecords(Event, bytes, { byteOffset, engine })];
    for (const parts of [
      whole,
      queryRecordStream(Event, randomChunks(bytes, seeded(1)), { byteOffset, engine }),
    ]) {
      const [summaries, trades] = [[], []];
      for await (const part of parts) {
        summaries.push(part.summarize({ by: ["action", "side"], of: "size" }));
        trades.push(part.where({ action: ["Trade", "Fill"] }).toBytes());
      }
      const kept = Buffer.concat(trades);
      expect(volumeOf(mergeSummaries(summaries)).sort()).toEqual(ANSWERS.volume);
      expect({ byteOffset, count: kept.length / 56, sha256: sha256(kept) }).toEqual(ANSWERS.trades);
    }
  });

  test("the heights of each class of a survey", () => {
    const { bytes, layout, fields } = recordCase("records-las-pf1");
    const { byteOffset, count, stride } = layout;
    const Surface = enumOf(fields.classification);
    const surface = { type: Surface, ...fields.classification.layout };
    const Point = recordType({ z: { type: "i32", fieldOffset: 8 }, surface }, { stride });
    const rows = queryRecords(Point, bytes, { byteOffset, count, engine }).summarize({
      by: "surface",
      of: "z",
    });
    expect(
      rows.map((r) => [Surface.toValue(r.surface), r.count, r.z.min, r.z.max, r.z.sum]),
    ).toEqual(ANSWERS.lasHeights);
  });

  test("the clear pixels of a Landsat scene, by enums and by flags", () => {
    const { bytes, layout, fields } = recordCase("records-landsat-c2-qa-pixel");
    const table = Object.entries(fields).map(([name, field]) => [
      name,
      { type: enumOf(field).closed(), ...field.layout },
    ]);
    const flags = { type: flagSet({ Fill: 1, Dilated: 2, Cirrus: 4, Cloud: 8 }, { repr: "u16" }) };
    const Quality = recordType({ ...Object.fromEntries(table), flags }, { stride: 2 });
    const low = ["NotSet", "Low"];
    const { byteOffset, count } = layout;
    const unshaded = queryRecords(Quality, bytes, { byteOffset, count, engine }).where({
      cloudShadowConfidence: low,
      cirrusConfidence: low,
    });
    for (const clear of [
      unshaded.where({ fill: "No", dilatedCloud: "No", cirrus: "No", cloud: "No" }),
      unshaded.where({ flags: { none: ["Fill", "Dilated", "Cirrus", "Cloud"] } }),
    ]) {
      expect({ count: clear.count(), sha256: sha256(clear.mask()) }).toEqual(ANSWERS.clearPixels);
    }
  });
});
