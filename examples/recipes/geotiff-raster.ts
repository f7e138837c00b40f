// The first image of a GeoTIFF, for land-change.ts. `geotiff` gives wrong pixels for some kinds of file,
// and says nothing. Those are refused here.

import { existsSync, readFileSync } from "node:fs";
import { fromArrayBuffer, type GeoTIFF, type GeoTIFFImage, type TypedArray } from "geotiff";

export interface Raster {
  readonly image: GeoTIFFImage;
  readonly pixels: TypedArray;
  readonly noData: readonly number[];
}

const SAMPLE_TYPES = /^(u[1-8]|[ui](8|16|32)|f(32|64))$/;
/** None, LZW, Deflate under both of its codes, PackBits and Zstandard. */
const COMPRESSIONS = [1, 5, 8, 32946, 32773, 50000];
const LOSSY: Record<number, string> = { 7: "JPEG", 34887: "LERC" };
/** The bit of `NewSubfileType` that makes an image the mask of another. */
const MASK = 4;
const REWRITE = "; write a plain copy with gdalwarp, and give it a -dstnodata";

export async function readRaster(source: string | ArrayBuffer): Promise<Raster> {
  const isPath = typeof source === "string";
  const tiff = await fromArrayBuffer(isPath ? new Uint8Array(readFileSync(source)).buffer : source);
  // `geotiff` reads a tag that it loads lazily as little-endian, even in a big-endian file.
  tiff.parser.eager = true;
  const image = await tiff.getImage();
  const name = isPath ? source : "The raster";
  const bands = image.getSamplesPerPixel();
  if (bands !== 1) throw new Error(`${name} has ${bands} bands; expected one band of classes`);
  const problem =
    (await unreadEncoding(image)) ??
    (await unreadMask(tiff)) ??
    (isPath && unreadSidecar(source, image));
  if (problem) throw new Error(`${name} has ${problem}, which this recipe does not read${REWRITE}`);
  return { image, pixels: await image.readRasters({ interleave: true }), noData: noDataOf(image) };
}

async function unreadEncoding(image: GeoTIFFImage): Promise<string | undefined> {
  const tags = image.fileDirectory;
  const bits = image.getBitsPerSample();
  const type = `${"uif"[image.getSampleFormat() - 1] ?? "complex "}${bits}`;
  const compression = tags.getValue("Compression") ?? 1;
  const hasPredictor = ((await tags.loadValue("Predictor")) ?? 1) !== 1;
  const blockSizes = await tags.loadValue(image.isTiled ? "TileByteCounts" : "StripByteCounts");
  if (!SAMPLE_TYPES.test(type)) return `samples of the type ${type}`;
  if (!COMPRESSIONS.includes(compression))
    return `${LOSSY[compression] ?? `type ${compression}`} compression`;
  if (hasPredictor && bits > 8 && !image.littleEndian) return "a predictor on big-endian samples";
  if ((await tags.loadValue("FillOrder")) === 2) return "its bits in reverse order";
  return Array.from(blockSizes ?? []).includes(0) ? "sparse blocks" : undefined;
}

async function unreadMask(tiff: GeoTIFF): Promise<string | undefined> {
  for (let i = (await tiff.getImageCount()) - 1; i > 0; i--) {
    const { fileDirectory } = await tiff.getImage(i);
    if ((fileDirectory.getValue("NewSubfileType") ?? 0) & MASK) return "a mask";
  }
  return undefined;
}

/** GDAL may keep the mask, the no-data value or the grid in another file. */
function unreadSidecar(path: string, { fileDirectory }: GeoTIFFImage): string | undefined {
  const [mask, notes] = [`${path}.msk`, `${path}.aux.xml`];
  if (existsSync(mask)) return `a mask in ${mask}`;
  if (existsSync(notes) && /<(NoDataValue|GeoTransform|SRS)/.test(readFileSync(notes, "utf8"))) {
    return `its no-data value or its grid in ${notes}`;
  }
  const world = [".tfw", ".tifw", ".wld"]
    .map((end) => path.replace(/(\.\w+)?$/, end))
    .find(existsSync);
  const hasOwnGrid =
    fileDirectory.hasTag("ModelTiepoint") || fileDirectory.hasTag("ModelTransformation");
  return world && !hasOwnGrid ? `its grid in ${world}` : undefined;
}

/** GDAL writes the value as text. A raster of floats often has NaN for no data, and does not say so. */
function noDataOf(image: GeoTIFFImage): number[] {
  const text: string = image.fileDirectory.getValue("GDAL_NODATA") ?? "nan";
  return [Number.parseFloat(text.replace(/inf(inity)?/i, "Infinity")), Number.NaN];
}
