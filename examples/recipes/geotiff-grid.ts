// Where the pixels of a GeoTIFF lie on the map, for land-change.ts.

import type { GeoTIFFImage } from "geotiff";

const [GEOGRAPHIC, PIXEL_IS_POINT, USER_DEFINED] = [2, 2, 32767];
/** The sensor model of a raw satellite image. */
const RPC_TAG = 50844;

/** Throws unless the pixels of two rasters lie on each other, to a thousandth of a pixel. */
export function requireOneGrid(a: GeoTIFFImage, b: GeoTIFFImage): void {
  const differ = (what: unknown, other: unknown): Error =>
    new Error(`The rasters are on different grids: ${what}, and ${other}`);
  for (const describe of [sizeOf, systemOf]) {
    if (describe(a) !== describe(b)) throw differ(describe(a), describe(b));
  }
  const [first, second] = [a, b].map(cornersOf);
  const [x, y, rightX, rightY, belowX, belowY] = first;
  const pixel = Math.min(
    Math.hypot(rightX - x, rightY - y) / a.getWidth(),
    Math.hypot(belowX - x, belowY - y) / a.getHeight(),
  );
  if (!first.every((number, i) => Math.abs(number - second[i]) < pixel / 1000)) {
    throw differ(`corners at ${first.join(" ")}`, `at ${second.join(" ")}`);
  }
}

const sizeOf = (image: GeoTIFFImage): string => `${image.getWidth()} by ${image.getHeight()}`;

/** The coordinate system: its EPSG code, or else all the keys that define it. */
function systemOf(image: GeoTIFFImage): string {
  const { GTRasterTypeGeoKey: _, ...keys } = image.getGeoKeys() ?? {};
  const isGeographic = keys.GTModelTypeGeoKey === GEOGRAPHIC;
  const code = isGeographic ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey;
  if (code && code !== USER_DEFINED) return `EPSG:${code}`;
  // A citation is only a name, unless ESRI has put the whole definition there.
  const defining = Object.entries(keys).filter(
    ([key, value]) => !key.includes("Citation") || String(value).startsWith("ESRI PE String"),
  );
  return defining.map((entry) => entry.join("=")).join(" ") || "no coordinate system";
}

/** The x and y of the top left, the top right and the bottom left corner. */
function cornersOf(image: GeoTIFFImage): number[] {
  const toMap = transformOf(image);
  // Where a pixel is a point, the tags give its centre.
  const start = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? -0.5 : 0;
  const [right, bottom] = [start + image.getWidth(), start + image.getHeight()];
  return [...toMap(start, start), ...toMap(right, start), ...toMap(start, bottom)];
}

function transformOf({ fileDirectory: tags }: GeoTIFFImage): (i: number, j: number) => number[] {
  const tie = tags.getValue("ModelTiepoint");
  const scale = tags.getValue("ModelPixelScale");
  const m = tags.getValue("ModelTransformation");
  if (tie && scale) {
    return (i, j) => [tie[3] + (i - tie[0]) * scale[0], tie[4] - (j - tie[1]) * scale[1]];
  }
  if (m) return (i, j) => [m[0] * i + m[1] * j + m[3], m[4] * i + m[5] * j + m[7]];
  if (tie || tags.hasTag(RPC_TAG))
    throw new Error("A raster has control points and no grid; warp it first");
  return (i, j) => [i, j];
}
