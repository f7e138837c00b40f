// atlas.ts LABELS IMAGE: the count, min, max and mean of an image in each region of an atlas.
// Both are NIfTI files, .nii or .nii.gz. With no paths, it uses two small volumes of its own.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { decodeRecords, openEnum, query, recordType, scan } from "enumwire";
import { isNIFTI, NIFTI1, readHeader } from "nifti-reader-js";
import { gridOf, requireOneGrid } from "./nifti-grid.js";

/** By the header's `datatype`. The others are bits, colours, complex numbers and 128-bit floats. */
const VOXEL_TYPES = new Map([
  [2, "u8"],
  [4, "i16"],
  [8, "i32"],
  [16, "f32"],
  [64, "f64"],
  [256, "i8"],
  [512, "u16"],
  [768, "u32"],
  [1024, "i64"],
  [1280, "u64"],
] as const);

function open(stored: Uint8Array, name: string) {
  const file = new Uint8Array(stored[0] === 0x1f ? gunzipSync(stored) : stored).buffer;
  if (!isNIFTI(file))
    throw new Error(`${name} is not a NIfTI file with its header and voxels in one`);
  const header = readHeader(file);
  const type = VOXEL_TYPES.get(header.datatypeCode as never);
  if (!type) throw new Error(`${name} has the datatype ${header.datatypeCode}, not real numbers`);
  const [x, y = 1, z = 1, ...more] = header.dims.slice(1, 1 + header.dims[0]);
  if (more.some((size) => size > 1)) throw new Error(`${name} has several volumes; expected one`);

  const Voxel = recordType({ value: type }, { endian: header.littleEndian ? "little" : "big" });
  // NIfTI-1 says that an offset inside the header means the end of the header.
  const byteOffset = Math.max(Math.trunc(header.vox_offset), 352);
  const { value: voxels } = decodeRecords(Voxel, file, { byteOffset, count: x * y * z });

  // A slope of 0 or NaN means that the voxels are not scaled.
  const [slope, intercept] = [header.scl_slope || 1, (header.scl_slope && header.scl_inter) || 0];
  const scaled = (value: number | bigint): number | bigint =>
    slope === 1 && intercept === 0 ? value : Number(value) * slope + intercept;
  return { type, voxels, scaled, slope, grid: gridOf(header, file, [x, y, z]) };
}

function sample(datatypeCode: number, voxels: Uint8Array | Float32Array): Uint8Array {
  const fields = { datatypeCode, numBitsPerVoxel: 8 * voxels.BYTES_PER_ELEMENT, vox_offset: 352 };
  const shape = { dims: [3, 3, 2, 1, 1, 1, 1, 1], pixDims: Array(8).fill(1), littleEndian: true };
  const header = Object.assign(new NIFTI1(), fields, shape, { affine: [[], [], []], magic: "n+1" });
  return Buffer.concat([new Uint8Array(header.toArrayBuffer()), new Uint8Array(voxels.buffer)]);
}

const paths = process.argv.slice(2);
if (paths.length !== 0 && paths.length !== 2) throw new Error("Give two paths: LABELS IMAGE");
const files = paths.length
  ? paths.map((path) => readFileSync(path))
  : [sample(2, Uint8Array.of(0, 1, 1, 7, 7, 7)), sample(16, Float32Array.of(0, 2, 3, 1, 4, 10))];
const [labels, image] = files.map((file, i) => open(file, paths[i]));
requireOneGrid(labels.grid, image.grid);

// Add the atlas's names to this table. Labels that are stored as floats must be whole, or NaN.
const repr = labels.type === "u64" ? "u64" : "i64";
const Region = openEnum({ NoLabel: 2n ** 63n - 1n }, { repr, name: "Region" });
const noData = { value: Number.NaN, use: "NoLabel" } as const;
const region = scan(Region, labels.voxels, { elements: true, noData });

console.log("region\tcount\tmin\tmax\tmean");
for (const row of query({ region, value: image.voxels }).summarize({ by: "region", of: "value" })) {
  const { min, max, mean } = row.value;
  const ends = image.slope < 0 ? [max, min] : [min, max];
  const name = Region.isKnown(row.region) ? row.region : labels.scaled(Region.toValue(row.region));
  console.log([name, row.count, ...[...ends, mean].map(image.scaled)].join("\t"));
}
