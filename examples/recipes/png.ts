// Counts the classes of a palette PNG whose pixels are class codes, as GIS programs export them.
// Give it a path to try a file of your own.

import { readFileSync } from "node:fs";
import { decode, encode, type LayoutOptions, openEnum } from "enumwire";
import { decode as readPng, encode as writePng } from "fast-png";

const Cover = openEnum(["NoData", "Water", "Forest"], { name: "Cover" });

/** Each row starts on a byte, so its last byte may have bits to spare. */
function rowsOf(width: number, depth: number): LayoutOptions {
  const rowStride = Math.ceil((width * depth) / 8);
  return { encoding: "bitpacked", bitWidth: depth, bitOrder: "msb", rowLength: width, rowStride };
}

/** Five pixels by two, at two bits each. */
function sample(): Uint8Array {
  const pixels = decode(Cover, [1, 1, 2, 2, 2, 1, 2, 2, 3, 0]);
  const palette = [0, 90, 180, 255].map((grey) => [grey, grey, grey]);
  const data = encode(Cover, pixels, rowsOf(5, 2));
  return writePng({ width: 5, height: 2, depth: 2, channels: 1, palette, data });
}

const [path] = process.argv.slice(2);
const file = path === undefined ? sample() : readFileSync(path);

const [firstChunk, colourType, interlace] = [
  Buffer.from(file.subarray(12, 16)),
  file[25],
  file[28],
];
if (firstChunk.toString() !== "IHDR") throw new Error("This is not a PNG file");
if (colourType !== 3) throw new Error(`The PNG has the colour type ${colourType}, not a palette`);
if (interlace !== 0) throw new Error("The PNG is interlaced; save it without interlacing");

// The PNG library inflates the rows and undoes their filters. It leaves the pixels packed.
const { width, height, depth, data } = readPng(file);

const cover = decode(Cover, data, { ...rowsOf(width, depth), count: width * height });
console.log(`${width} by ${height}, ${depth}-bit`);
for (const [variant, count] of cover.counts()) console.log(Cover.format(variant), count);
