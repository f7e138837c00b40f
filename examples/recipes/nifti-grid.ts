// Where the voxels of a NIfTI volume lie in space, for atlas.ts.

import { recordType } from "enumwire";
import { NIFTI1, type NIFTI2 } from "nifti-reader-js";

export interface Grid {
  readonly size: readonly number[];
  /** Without an orientation, a header gives only the size of a voxel. */
  readonly isOriented: boolean;
  /** Three rows of four, which take the indices of a voxel to millimetres. */
  readonly affine: readonly number[][];
}

/** By the low bits of `xyzt_units`: unknown, metres, millimetres and micrometres. */
const MILLIMETRES = [1, 1000, 1, 0.001];

export function gridOf(header: NIFTI1 | NIFTI2, file: ArrayBuffer, size: number[]): Grid {
  const unit = MILLIMETRES[header.xyzt_units & 7];
  const rows = affineOf(header, file).slice(0, 3);
  const isOriented = header.sform_code > 0 || header.qform_code > 0;
  return { size, isOriented, affine: rows.map((row) => row.map((number) => number * unit)) };
}

/** The sform comes before the qform, as in nibabel. The reader's own `affine` does not keep to that. */
function affineOf(header: NIFTI1 | NIFTI2, file: ArrayBuffer): number[][] {
  if (header.sform_code > 0) {
    if (!(header instanceof NIFTI1)) return header.affine;
    const row = { type: "f32", count: 4, endian: header.littleEndian ? "little" : "big" } as const;
    return Object.values(recordType({ x: { ...row, skip: 280 }, y: row, z: row }).decode(file));
  }
  if (header.qform_code > 0) return header.getQformMat();
  return [0, 1, 2].map((row) => [0, 0, 0, 0].with(row, header.pixDims[row + 1] || 1));
}

/** Throws unless the voxels of two volumes lie on each other, to a hundredth of a voxel. */
export function requireOneGrid(labels: Grid, image: Grid): void {
  const [labelSize, imageSize] = [labels, image].map(({ size }) => size.join(" by "));
  if (labelSize !== imageSize) {
    throw new Error(`The labels are ${labelSize}, and the image is ${imageSize}`);
  }
  if (labels.isOriented !== image.isOriented) {
    throw new Error("Only one of the volumes has an orientation, so they may not line up");
  }
  const columns = [0, 1, 2].map((axis) => labels.affine.map((row) => row[axis]));
  const voxel = Math.min(...columns.map((column) => Math.hypot(...column)));
  if (
    !(voxel > 0) ||
    ![labels, image].every(({ affine }) => affine.flat().every(Number.isFinite))
  ) {
    throw new Error("A header does not say where its voxels are: its affine is not valid");
  }
  // A difference in a voxel's size or direction adds up along the volume.
  const reach = [...labels.size, 1];
  const drift = labels.affine.flatMap((row, i) =>
    row.map((number, axis) => Math.abs(number - image.affine[i][axis]) * reach[axis]),
  );
  if (Math.max(...drift) > voxel / 100) {
    throw new Error(
      "The labels and the image lie differently in space; resample one of them first",
    );
  }
}
