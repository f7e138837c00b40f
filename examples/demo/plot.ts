// Draws the highest point of each pixel. The library gives their coordinates and colours as arrays.

import type { RecordsOf } from "enumwire";
import type { Axis, Header } from "../las/header.js";
import type { PointType } from "../las/points.js";
import { Return } from "../las/points.js";
import type { Points } from "../las/summary.js";
import { classColour, HEIGHT_RAMP, RETURN_COLOURS, toPixel } from "./colours.js";

const MAX_SIDE = 720;

export type Colouring =
  | { readonly mode: "class" | "return" }
  /** The ends of the ramp, as z is stored. */
  | { readonly mode: "height"; readonly low: number; readonly high: number };

export interface Plot {
  readonly image: ImageData;
  /** Points beyond the header's bounds, which are counted but cannot be drawn. */
  outside: number;
  /** Draws the points that a chunk of the file completes. */
  add(chunk: Uint8Array): void;
}

/** The pixel of each point. Colours by height are worked out as each point is drawn. */
function painterFor(
  {
    z,
    classification,
    returnNumber,
  }: Pick<RecordsOf<PointType>, "z" | "classification" | "returnNumber">,
  colouring: Colouring,
): (point: number) => number {
  if (colouring.mode === "height") {
    const { low, high } = colouring;
    const steps = HEIGHT_RAMP.length / (high - low + 1);
    return (point) => HEIGHT_RAMP[Math.floor((z[point] - low) * steps)];
  }
  const pixels =
    colouring.mode === "class"
      ? classification.mapTo(Uint32Array, (variant) => toPixel(classColour(variant)))
      : returnNumber.mapTo(Uint32Array, (variant) =>
          toPixel(RETURN_COLOURS[Return.isKnown(variant) ? variant : "Other"]),
        );
  return (point) => pixels[point];
}

/** Where an axis starts as it is stored, and its length in the file's units. */
function extentOf({ name, scale, offset, min, max }: Axis): {
  first: number;
  scale: number;
  length: number;
} {
  if (!(max >= min && Number.isFinite(max - min))) {
    throw new Error(`damaged header: the ${name} bounds are from ${min} to ${max}`);
  }
  return { first: (min - offset) / scale, scale, length: Math.max(max - min, scale) };
}

export function createPlot({ axes, count }: Header, points: Points, colouring: Colouring): Plot {
  const [east, north] = axes.slice(0, 2).map(extentOf);
  // A sparse survey gets fewer, larger pixels, so that its points still make a picture.
  const side = Math.min(MAX_SIDE, Math.max(32, Math.sqrt(count)));
  const zoom = side / Math.max(east.length, north.length);
  const [width, height] = [east, north].map(({ length }) => Math.floor(length * zoom) + 1);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const tops = new Float64Array(pixels.length).fill(-Infinity);
  const running = points.select("x", "y", "z", "classification", "returnNumber");
  const plot: Plot = {
    image,
    outside: 0,
    add(chunk) {
      const fields = running.push(chunk);
      const { x, y, z } = fields;
      const pixelOf = painterFor(fields, colouring);
      for (let i = 0; i < x.length; i++) {
        const left = Math.trunc((x[i] - east.first) * east.scale * zoom);
        const up = Math.trunc((y[i] - north.first) * north.scale * zoom);
        const pixel = (height - 1 - up) * width + left;
        if (left < 0 || left >= width || up < 0 || up >= height) plot.outside++;
        else if (z[i] >= tops[pixel]) {
          tops[pixel] = z[i];
          pixels[pixel] = pixelOf(i);
        }
      }
    },
  };
  return plot;
}
