// The classes of the points in a LAS file (ASPRS LAS 1.0 to 1.4). It runs in Node and in browsers.

import { createDecoder, openEnum } from "enumwire";

// Open, since surveys define classes of their own.
const CommonClass = openEnum(
  {
    NeverClassified: 0,
    Unclassified: 1,
    Ground: 2,
    LowVegetation: 3,
    MediumVegetation: 4,
    HighVegetation: 5,
    Building: 6,
    LowNoise: 7,
    Water: 9,
  },
  { name: "PointClass" },
);

/** Point formats 0 to 5. */
const LegacyClass = CommonClass.extend({ ModelKeyPoint: 8, Overlap: 12 });

/** Point formats 6 to 10. */
const ModernClass = CommonClass.extend({
  Rail: 10,
  RoadSurface: 11,
  WireGuard: 13,
  WireConductor: 14,
  TransmissionTower: 15,
  WireConnector: 16,
  BridgeDeck: 17,
  HighNoise: 18,
  OverheadStructure: 19,
  IgnoredGround: 20,
  Snow: 21,
  TemporalExclusion: 22,
});

/** The longest header, that of LAS 1.4. */
export const HEADER_BYTES = 375;

/** The shortest record of each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** @typedef {ReturnType<typeof readHeader>} Header */

/**
 * @param {Uint8Array} bytes The first HEADER_BYTES of the file, or all of a shorter one.
 * @param {number} fileSize
 */
export function readHeader(bytes, fileSize) {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "LASF") {
    throw new Error('not a LAS file: it does not start with "LASF"');
  }
  const [major, minor, format] = [bytes[24], bytes[25], bytes[104]];
  const headerBytes = minor === 4 ? HEADER_BYTES : 227;
  if (bytes.length < headerBytes) throw new Error("truncated: the file ends inside its header");
  if (major !== 1 || minor > 4) throw new Error(`LAS ${major}.${minor} is not supported`);
  if (format >= 64) throw new Error("compressed (LAZ): decompress it to LAS first");
  if (format > 10) throw new Error(`point format ${format} is not supported`);

  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = view.getUint32(96, true);
  const stride = view.getUint16(105, true);
  const count =
    view.getUint32(107, true) || (minor === 4 ? Number(view.getBigUint64(247, true)) : 0);
  if (start < headerBytes || stride < RECORD_BYTES[format]) {
    throw new Error(`damaged header: records of ${stride} bytes, from byte ${start}`);
  }
  const end = start + count * stride;
  if (end > fileSize) {
    throw new Error(`truncated: ${count} points need ${end} bytes, but it has ${fileSize}`);
  }

  // From LAS 1.1 on, the older formats keep flags in the top three bits of the class's byte.
  const field =
    format >= 6 ? { fieldOffset: 16 } : { fieldOffset: 15, bitWidth: minor > 0 ? 5 : 8 };
  /** @type {import("enumwire").OpenEnum<string, "u8">} */
  const classes = format >= 6 ? ModernClass : LegacyClass;
  const title = `LAS 1.${minor}, point format ${format}, ${count} points`;
  return { title, classes, start, end, layout: { stride, count, ...field } };
}

/**
 * Counts the classes a chunk at a time, so memory does not depend on the size of the file.
 * @param {Header} header
 * @param {AsyncIterable<Uint8Array> | Iterable<Uint8Array>} chunks From `header.start` on.
 * @param {(column: import("enumwire").Column, chunk: Uint8Array) => void} onChunk
 */
export async function countClasses({ classes, layout }, chunks, onChunk) {
  const decoder = createDecoder(classes, layout);
  /** @type {Map<import("enumwire").VariantOf<typeof classes>, number>} */
  const counts = new Map();
  let decodeMs = 0;
  for await (const chunk of chunks) {
    const started = performance.now();
    const column = decoder.push(chunk);
    for (const [variant, count] of column.counts()) {
      counts.set(variant, (counts.get(variant) ?? 0) + count);
    }
    decodeMs += performance.now() - started;
    onChunk(column, chunk);
  }
  decoder.end();
  return { counts: [...counts].sort(([a], [b]) => classes.compare(a, b)), decodeMs };
}
