// Makes up a survey: a river, a road, houses and woods, and a plot with a class of its own.

import { HEADER_BYTES } from "./las.js";

const RECORD_BYTES = 30;

/** In centimetres, the unit of the stored coordinates. */
const [WIDTH, HEIGHT] = [60_000, 40_000];

/**
 * The class of a point. `x` and `y` run from 0 to 1, and `chance` is random in that range.
 * @type {(x: number, y: number, chance: number) => number}
 */
function classAt(x, y, chance) {
  const toRiver = Math.abs(x - 0.36 - 0.07 * Math.sin(7 * y));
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

/**
 * A LAS 1.4 file in point format 6.
 * @param {number} count
 */
export function syntheticSurvey(count) {
  const bytes = new Uint8Array(HEADER_BYTES + count * RECORD_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode("LASF"));
  bytes.set([1, 4], 24);
  view.setUint16(94, HEADER_BYTES, true);
  view.setUint32(96, HEADER_BYTES, true);
  view.setUint8(104, 6);
  view.setUint16(105, RECORD_BYTES, true);
  for (const scale of [131, 139, 147]) view.setFloat64(scale, 0.01, true);
  view.setFloat64(179, WIDTH / 100, true);
  view.setFloat64(195, HEIGHT / 100, true);
  view.setBigUint64(247, BigInt(count), true);
  for (let i = 0, at = HEADER_BYTES; i < count; i++, at += RECORD_BYTES) {
    // Multiples of these irrational numbers cover the area evenly, and the same on every run.
    const [x, y, chance] = [(i * 0.8191725134) % 1, (i * 0.6710436067) % 1, (i * 0.5497004779) % 1];
    view.setInt32(at, x * WIDTH, true);
    view.setInt32(at + 4, y * HEIGHT, true);
    view.setUint8(at + 16, classAt(x, y, chance));
  }
  return bytes;
}
