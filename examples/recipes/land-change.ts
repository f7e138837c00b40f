// land-change.ts BEFORE AFTER: how many pixels went from each class to each, between two GeoTIFFs.
// With no paths, it compares two small rasters of its own.

import { openEnum, query, scan } from "enumwire";
import { writeArrayBuffer } from "geotiff";
import { requireOneGrid } from "./geotiff-grid.js";
import { type Raster, readRaster } from "./geotiff-raster.js";

// The repr holds the classes of every sample type, and no sample can be NoData's own code.
// A class that the legend lacks is shown by its number.
const legend = { Crops: 1, Forest: 2, Grass: 3, Town: 5, Shrub: 6, Sparse: 7, Water: 9 } as const;
const Cover = openEnum({ ...legend, NoData: 2n ** 63n - 1n }, { repr: "i64", name: "Cover" });

/** The file decides the array's type, so `elements` says that each element is one pixel. */
function coverOf({ pixels, noData }: Raster) {
  return scan(Cover, pixels, { elements: true, noData: { value: noData, use: "NoData" } });
}

function samples(): ArrayBuffer[] {
  return [
    writeArrayBuffer(Uint8Array.of(2, 2, 2, 1, 40, 0), { width: 3, height: 2, GDAL_NODATA: "0\0" }),
    writeArrayBuffer(Float32Array.of(2, 1, 1, 1, 40, Number.NaN), { width: 3, height: 2 }),
  ];
}

const paths = process.argv.slice(2);
if (paths.length !== 0 && paths.length !== 2) throw new Error("Give two paths: BEFORE AFTER");
const [before, after] = await Promise.all((paths.length ? paths : samples()).map(readRaster));
requireOneGrid(before.image, after.image);

const years = query({ before: coverOf(before), after: coverOf(after) });
for (const row of years.summarize({ by: ["before", "after"] })) {
  console.log(`${Cover.format(row.before)} -> ${Cover.format(row.after)}: ${row.count}`);
}
