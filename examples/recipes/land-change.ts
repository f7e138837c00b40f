// land-change.ts BEFORE AFTER: how many pixels went from each class to each, between two GeoTIFFs.
// With no paths, it compares two small rasters of its own.

import { readFileSync } from "node:fs";
import { openEnum, query, scan } from "enumwire";
import { fromArrayBuffer, type GeoTIFFImage, writeArrayBuffer } from "geotiff";

// The repr holds the classes of every sample type, and no sample can be NoData's own code.
// A class that the legend lacks is shown by its number.
const legend = { Crops: 1, Forest: 2, Grass: 3, Town: 5, Shrub: 6, Sparse: 7, Water: 9 } as const;
const Cover = openEnum({ ...legend, NoData: 2n ** 63n - 1n }, { repr: "i64", name: "Cover" });

/** GDAL writes it as text. A raster of floats often has NaN for no data, and does not say so. */
function noDataOf(image: GeoTIFFImage): number {
  const text: string = image.fileDirectory.getValue("GDAL_NODATA") ?? "nan";
  return Number.parseFloat(text.replace(/inf(inity)?/i, "Infinity"));
}

/** Equal for two rasters whose pixels lie on each other. */
function gridOf(image: GeoTIFFImage): string {
  const size = `${image.getWidth()} by ${image.getHeight()}`;
  const tags = image.fileDirectory;
  if (!tags.hasTag("ModelTiepoint") && !tags.hasTag("ModelTransformation")) return size;
  const corners = [...image.getOrigin().slice(0, 2), ...image.getBoundingBox()];
  return `${size} at ${corners.map((corner) => Number(corner.toPrecision(9))).join(" ")}`;
}

async function open(file: ArrayBuffer, name: string) {
  const image = await (await fromArrayBuffer(file)).getImage();
  const bands = image.getSamplesPerPixel();
  if (bands !== 1) throw new Error(`${name} has ${bands} bands; expected one band of classes`);
  const pixels = await image.readRasters({ interleave: true });
  // The file decides the array's type, so `elements` says that each element is one pixel.
  const noData = { value: noDataOf(image), use: "NoData" } as const;
  return { grid: gridOf(image), cover: scan(Cover, pixels, { elements: true, noData }) };
}

function samples(): ArrayBuffer[] {
  return [
    writeArrayBuffer(Uint8Array.of(2, 2, 2, 1, 40, 0), { width: 3, height: 2, GDAL_NODATA: "0\0" }),
    writeArrayBuffer(Float32Array.of(2, 1, 1, 1, 40, Number.NaN), { width: 3, height: 2 }),
  ];
}

const paths = process.argv.slice(2);
if (paths.length !== 0 && paths.length !== 2) throw new Error("Give two paths: BEFORE AFTER");
const files = paths.length
  ? paths.map((path) => new Uint8Array(readFileSync(path)).buffer)
  : samples();
const [before, after] = await Promise.all(files.map((file, i) => open(file, paths[i])));
if (before.grid !== after.grid) {
  throw new Error(`The rasters are on different grids: ${before.grid}, and ${after.grid}`);
}

const years = query({ before: before.cover, after: after.cover });
for (const row of years.summarize({ by: ["before", "after"] })) {
  console.log(`${Cover.format(row.before)} -> ${Cover.format(row.after)}: ${row.count}`);
}
