// Records with several codes in each.

import type { Answer, Contest, Library, Plain } from "../contest.js";
import { bytesOf, draw, lookUpTable, seeded, sequence, tableOf, weighted } from "../data.js";

/** Landsat Collection 2: eight flags, then four confidences of two bits. */
export function landsat({ openEnum, recordType, decodeRecords }: Library, length: number): Contest {
  const usual = weighted({ 21824: 12, 21952: 2, 22280: 4, 23888: 2, 30048: 1, 55052: 1, 1: 3 });
  const words = Uint16Array.from(draw(usual, length, { patch: 20 }));
  const input = bytesOf(words);
  const fields = sequence(12, 0).map((i) => {
    const [bitOffset, bitWidth] = i < 8 ? [i, 1] : [2 * i - 8, 2];
    const type = openEnum(tableOf(sequence(2 ** bitWidth, 0)));
    return [`field${i}`, { type, wire: "u16", bitOffset, bitWidth }] as const;
  });
  const Quality = recordType(Object.fromEntries(fields), { stride: 2 });
  const into = Object.fromEntries(fields.map(([name]) => [name, new Uint8Array(length)]));
  const ours = (): Answer =>
    Object.values(decodeRecords(Quality, input, { into })).map((column) => column.indices);

  // Arrays that start at the same place in a page would fight over the cache, so these do not.
  const buffer = new ArrayBuffer(12 * (length + 320));
  const arrays = fields.map((_, i) => new Uint8Array(buffer, i * (length + 320), length));
  const fours = arrays.map(({ byteOffset }) => new Int32Array(buffer, byteOffset, length / 4));
  const [fill, dilated, cirrus, cloud, shadow, snow, clear, water] = fours;
  const [cloudLevel, shadowLevel, snowLevel, cirrusLevel] = fours.slice(8);
  const pairs = new Int32Array(words.buffer);
  // Each step is for four pixels, one in each byte of an integer.
  const byFours: Plain = (count) => {
    for (let i = 0; i < count >> 2; i++) {
      const a = pairs[2 * i];
      const b = pairs[2 * i + 1];
      const even = (a & 0xffff) | (b << 16);
      const odd = (a >>> 16) | (b & ~0xffff);
      const flags = (even & 0x00ff00ff) | ((odd & 0x00ff00ff) << 8);
      const levels = ((even >>> 8) & 0x00ff00ff) | (odd & ~0x00ff00ff);
      fill[i] = flags & 0x01010101;
      dilated[i] = (flags >> 1) & 0x01010101;
      cirrus[i] = (flags >> 2) & 0x01010101;
      cloud[i] = (flags >> 3) & 0x01010101;
      shadow[i] = (flags >> 4) & 0x01010101;
      snow[i] = (flags >> 5) & 0x01010101;
      clear[i] = (flags >> 6) & 0x01010101;
      water[i] = (flags >> 7) & 0x01010101;
      cloudLevel[i] = levels & 0x03030303;
      shadowLevel[i] = (levels >> 2) & 0x03030303;
      snowLevel[i] = (levels >> 4) & 0x03030303;
      cirrusLevel[i] = (levels >> 6) & 0x03030303;
    }
    return arrays;
  };
  return { input, ours, plain: [byFours] };
}

const RETURNS = sequence(5);
const CLASSES = [...sequence(10, 0), 12];

/** LAS points of format 1. Bytes that are not read are noise. */
function lasPoints(length: number): Uint8Array {
  const random = seeded();
  const bytes = new Uint8Array(28 * length).map(() => random(256));
  const classes = draw(weighted({ 1: 1, 2: 12, 4: 1, 5: 4, 9: 1, 12: 20 }), length, { patch: 6 });
  classes.forEach((value, i) => {
    const returns = 1 + random(1 + random(4));
    bytes[28 * i + 14] = (1 + random(returns)) | (returns << 3) | (random(2) << 6);
    bytes[28 * i + 15] = value | (random(100) === 0 ? 128 : 0);
  });
  return bytes;
}

export function las({ openEnum, recordType, decodeRecords }: Library, length: number): Contest {
  const input = lasPoints(length);
  const Return = openEnum(tableOf(RETURNS));
  const Point = recordType(
    {
      number: { type: Return, fieldOffset: 14, bitWidth: 3 },
      returns: { type: Return, fieldOffset: 14, bitOffset: 3, bitWidth: 3 },
      surface: { type: openEnum(tableOf(CLASSES)), fieldOffset: 15, bitWidth: 5 },
      withheld: { type: openEnum(["No", "Yes"]), fieldOffset: 15, bitOffset: 7 },
      z: { type: "i32", fieldOffset: 8 },
    },
    { stride: 28 },
  );
  const [number, returns, surface, withheld] = sequence(4).map(() => new Uint8Array(length));
  const z = new Int32Array(length);
  const into = structuredClone({ number, returns, surface, withheld, z });
  const ours = (): Answer =>
    Object.values(decodeRecords(Point, input, { into })).map((field) =>
      "indices" in field ? field.indices : field,
    );

  const returnTable = lookUpTable(RETURNS);
  const classTable = lookUpTable(CLASSES);
  const words = new Int32Array(input.buffer);
  const byHand: Plain = (count) => {
    for (let i = 0; i < count; i++) {
      const flags = words[7 * i + 3] >>> 16;
      const numberIndex = returnTable[flags & 7];
      const returnsIndex = returnTable[(flags >> 3) & 7];
      const surfaceIndex = classTable[(flags >> 8) & 31];
      if (numberIndex === 5 || returnsIndex === 5 || surfaceIndex === 11) {
        throw new Error("unknown");
      }
      number[i] = numberIndex;
      returns[i] = returnsIndex;
      surface[i] = surfaceIndex;
      withheld[i] = flags >> 15;
      z[i] = words[7 * i + 2];
    }
    return [number, returns, surface, withheld, z];
  };
  return { input, ours, plain: [byHand] };
}
