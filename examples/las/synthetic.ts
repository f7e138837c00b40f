// Makes up a survey: a river, a road, houses and woods, and a plot with a class of its own.

import { decode, encodeRecords } from "enumwire";
import { PublicHeader } from "./header.js";
import { pointType, Return } from "./points.js";

const [HEADER_BYTES, FORMAT, RECORD_BYTES] = [375, 6, 30];

/** In centimetres, the unit of the stored coordinates. */
const [WIDTH, DEPTH, HEIGHT] = [60_000, 40_000, 6000];

/** How far the points of a class can rise above the ground. */
const RISE: Readonly<Record<number, number>> = { 3: 80, 4: 400, 5: 2200, 6: 900, 17: 700, 65: 200 };

function distanceToRiver(x: number, y: number): number {
  return Math.abs(x - 0.36 - 0.07 * Math.sin(7 * y));
}

/** The class of a point. `x` and `y` run from 0 to 1, and `chance` is random in that range. */
function classAt(x: number, y: number, chance: number): number {
  const toRiver = distanceToRiver(x, y);
  const toRoad = Math.abs(y - 0.3 - 0.12 * x);
  if (toRoad < 0.014) return toRiver < 0.045 ? 17 : 11;
  if (toRiver < 0.03) return 9;
  if (Math.hypot(1.5 * (x - 0.78), y - 0.77) < 0.09) return 65;
  if (x > 0.52 && toRoad > 0.03 && toRoad < 0.2) {
    return (x * 17) % 1 < 0.55 && (toRoad * 16) % 1 > 0.5 ? 6 : 2;
  }
  const growth = Math.sin(13 * x + 3 * Math.sin(6 * y)) * Math.cos(9 * y + 2 * x) + 0.6 * chance;
  if (growth < 0.45) return chance < 0.01 ? 1 : 2;
  return growth < 0.65 ? 3 : growth < 0.85 ? 4 : 5;
}

function headerOf(count: number): Uint8Array {
  return PublicHeader.encode({
    signature: "LASF",
    major: 1,
    minor: 4,
    size: HEADER_BYTES,
    start: HEADER_BYTES,
    format: FORMAT,
    stride: RECORD_BYTES,
    legacyCount: 0,
    count,
    scales: [0.01, 0.01, 0.01],
    offsets: [0, 0, 0],
    waveformsStart: 0,
    extendedRecordsStart: 0,
    bounds: [WIDTH, DEPTH, HEIGHT].map((size) => ({ min: 0, max: size / 100 })),
  });
}

/** A LAS 1.4 file in point format 6. */
export function syntheticSurvey(count: number): Uint8Array<ArrayBuffer> {
  const [x, y, z] = [0, 1, 2].map(() => new Int32Array(count));
  const [codes, returns, withheld] = [0, 1, 2].map(() => new Uint8Array(count));
  for (let i = 0; i < count; i++) {
    // Multiples of these irrational numbers cover the area evenly, and the same on every run.
    const east = (i * 0.8191725134) % 1;
    const north = (i * 0.6710436067) % 1;
    const chance = (i * 0.5497004779) % 1;
    const code = classAt(east, north, chance);
    const isPlant = code >= 3 && code <= 5;
    const ground = 5000 * Math.max(0, distanceToRiver(east, north) - 0.03);
    x[i] = east * WIDTH;
    y[i] = north * DEPTH;
    z[i] = ground + (RISE[code] ?? 0) * (isPlant ? chance : 1);
    codes[i] = code;
    returns[i] = isPlant ? 1 + (i % (code - 1)) : 1;
    withheld[i] = Number(code === 1 && chance < 0.002);
  }
  const Point = pointType(FORMAT, RECORD_BYTES, true);
  const classification = decode(Point.fields.classification.type, codes);
  const fields = { x, y, z, withheld, classification, returnNumber: decode(Return, returns) };
  const bytes = encodeRecords(Point, fields, { byteOffset: HEADER_BYTES });
  bytes.set(headerOf(count));
  return bytes;
}
