// Draws points from above, straight from a column's indices.

import { colourOf, UNKNOWN_COLOUR } from "./colours.js";

const MAX_SIDE = 720;

/** @param {string} colour As "#rrggbb". The result is a little-endian RGBA pixel. */
function toPixel(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  return red | (green << 8) | (blue << 16) | (255 << 24);
}

/**
 * The extent of one axis in stored units, from the bounds in a LAS header.
 * @param {DataView} header
 * @param {number} axis 0 for x, 1 for y.
 */
function extentOf(header, axis) {
  const [scale, offset] = [131, 155].map((at) => header.getFloat64(at + 8 * axis, true));
  const [max, min] = [179, 187].map((at) => header.getFloat64(at + 16 * axis, true));
  if (!(scale > 0 && max >= min && Number.isFinite(max - min + offset))) {
    throw new Error("damaged header: its scale or bounds make no sense");
  }
  return { first: (min - offset) / scale, scale, length: Math.max(max - min, scale) };
}

/**
 * @param {Uint8Array<ArrayBuffer>} headerBytes
 * @param {import("../las/las.js").Header} header
 */
export function createPlot(headerBytes, { classes, layout }) {
  const [x, y] = [0, 1].map((axis) => extentOf(new DataView(headerBytes.buffer), axis));
  // A sparse survey gets fewer, larger pixels, so that its points still make a picture.
  const side = Math.min(MAX_SIDE, Math.max(32, Math.sqrt(layout.count)));
  const zoom = side / Math.max(x.length, y.length);
  const [width, height] = [x, y].map(({ length }) => Math.floor(length * zoom) + 1);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const palette = Uint32Array.from([...classes.names.map(colourOf), UNKNOWN_COLOUR], toPixel);
  const unknown = palette[classes.unknownIndex];
  const plot = {
    image,
    /** Points beyond the header's bounds, which are counted but cannot be drawn. */
    outside: 0,
    /** @type {(column: import("enumwire").Column, records: Uint8Array) => void} */
    add({ indices }, records) {
      const view = new DataView(records.buffer, records.byteOffset);
      for (let i = 0, at = 0; i < indices.length; i++, at += layout.stride) {
        const left = Math.trunc((view.getInt32(at, true) - x.first) * x.scale * zoom);
        const up = Math.trunc((view.getInt32(at + 4, true) - y.first) * y.scale * zoom);
        const pixel = (height - 1 - up) * width + left;
        if (left < 0 || left >= width || up < 0 || up >= height) plot.outside++;
        else if (pixels[pixel] !== unknown) pixels[pixel] = palette[indices[i]];
      }
    },
  };
  return plot;
}
