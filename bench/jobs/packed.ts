// Jobs on values that are not whole bytes.

import { foursOf, parquetPage } from "../data.js";
import { asItIs, type Job, side } from "../job.js";
import { memberTypes, noise } from "./samples.js";
import { countsAnswer, foldTables, mapAnswer, namedCounts, namesByCode } from "./totals.js";

const varints: Job["prepare"] = ({ openEnum, scan }, length) => {
  const Member = openEnum(["Node", "Way", "Relation"], { repr: "i32" });
  const bytes = memberTypes(length);
  const view = new DataView(bytes.buffer);
  const tables = new Uint32Array(1024);
  /** Counts the varint at `at`, and returns where it ends. */
  const countOne = (at: number): number => {
    let value = bytes[at] & 127;
    let end = at + 1;
    for (; bytes[end - 1] > 127; end++) value |= (bytes[end] & 127) << (7 * (end - at));
    tables[value >>> 0 < 255 ? value : 255]++;
    return end;
  };
  const [counts, names] = [tables.subarray(0, 256), namesByCode(Member)];
  const one = (count: number): Map<unknown, number> => {
    counts.fill(0);
    for (let at = 0; at < count; ) at = countOne(at);
    return namedCounts(counts, names);
  };
  const four = (count: number): Uint32Array => {
    tables.fill(0);
    for (let at = 0; at < count; ) {
      const word = at + 4 <= count ? view.getInt32(at, true) : -1;
      if ((word & 0x80808080) !== 0) {
        at = countOne(at);
        continue;
      }
      tables[word & 255]++;
      tables[256 | ((word >> 8) & 255)]++;
      tables[512 | ((word >> 16) & 255)]++;
      tables[768 | (word >> 24)]++;
      at += 4;
    }
    return foldTables(tables);
  };
  return {
    inputs: [bytes],
    ours: (engine) =>
      side(
        () => scan(Member, bytes, { encoding: "varint", engine }).counts(),
        (counts) => mapAnswer(counts, Member),
      ),
    ordinary: side(one, (found) => mapAnswer(found, Member)),
    tuned: [side(four, countsAnswer)],
  };
};

export const PAGE_VALUES = 10_000;

/** As a column of TPC-H has them: packed runs of 56 values and repeats of 14, in turn. */
const pages: Job["prepare"] = ({ closedEnum, decode }, length) => {
  const Flag = closedEnum(["None", "Returned", "Accepted"]);
  const pageValues = Math.ceil(length / Math.ceil(length / PAGE_VALUES));
  const page = parquetPage(pageValues, 13, 21);
  const [into, out] = [new Uint8Array(pageValues), new Uint8Array(pageValues + 8)];
  const refuse = (): never => {
    throw new Error("A value has no variant");
  };
  /** `unpack` takes the values of a packed run from its first byte. Every header here has one byte. */
  const reading = (unpack: (at: number, from: number, end: number) => void) => (count: number) => {
    for (let left = count; left > 0; left -= pageValues) {
      for (let at = 0, from = 0; from < pageValues; ) {
        const header = page[at++];
        const end = Math.min(pageValues, from + (header >> 1) * (header & 1 ? 8 : 1));
        if (header > 127) throw new Error("A long header");
        if (header & 1) unpack(at, from, end);
        else
          for (let i = from, value = page[at] > 2 ? refuse() : page[at]; i < end; i++)
            out[i] = value;
        at += header & 1 ? header - 1 : 1;
        from = end;
      }
    }
    return out.subarray(0, pageValues);
  };
  const one = (at: number, from: number, end: number): void => {
    for (let i = 0; i < end - from; i++) {
      const value = (page[at + (i >> 2)] >> (2 * (i & 3))) & 3;
      out[from + i] = value > 2 ? refuse() : value;
    }
  };
  const view = new DataView(out.buffer);
  const four = (at: number, from: number, end: number): void => {
    for (let i = from, next = at; i < end; i += 4) {
      const byte = page[next++];
      if (byte & (byte >> 1) & 0x55) refuse();
      view.setInt32(i, (byte | (byte << 6) | (byte << 12) | (byte << 18)) & 0x03030303, true);
    }
  };
  return {
    inputs: Array(Math.ceil(length / pageValues)).fill(page),
    ours: (engine) =>
      side(() => {
        const options = { encoding: "rle", bitWidth: 2, count: pageValues, into, engine } as const;
        for (let left = length; left > 0; left -= pageValues) decode(Flag, page, options);
        return into;
      }, asItIs),
    ordinary: side(reading(one), asItIs),
    tuned: [side(reading(four), asItIs)],
  };
};

/** Rows of 500 pixels, each in 64 bytes that start with the byte of PNG's filter. */
const rowsOfBits: Job["prepare"] = ({ closedEnum, decode }, length) => {
  const Mask = closedEnum(["Land", "Water"]);
  const bytes = noise(64 * Math.ceil(length / 500));
  const [into, out] = [new Uint8Array(length), new Uint8Array(length + 504)];
  const fours = foursOf(out);
  const spread = new Int32Array(16).map(
    (_, nibble) => (Math.imul(nibble, 0x08040201) >> 3) & 0x01010101,
  );
  const one = (count: number): Uint8Array => {
    for (let y = 0, i = 0; i < count; y++) {
      for (let x = 0, end = Math.min(500, count - i); x < end; x++)
        out[i++] = (bytes[64 * y + 1 + (x >> 3)] >> (~x & 7)) & 1;
    }
    return out.subarray(0, length);
  };
  const eight = (count: number): Uint8Array => {
    for (let y = 0; 500 * y < count; y++) {
      for (let at = 64 * y + 1, to = 125 * y; at < 64 * y + 64; at++, to += 2) {
        fours[to] = spread[bytes[at] >> 4];
        fours[to + 1] = spread[bytes[at] & 15];
      }
    }
    return out.subarray(0, length);
  };
  const rows = { byteOffset: 1, rowLength: 500, rowStride: 64, count: length, into };
  const layout = { encoding: "bitpacked", bitWidth: 1, bitOrder: "msb", ...rows } as const;
  return {
    inputs: [bytes],
    ours: (engine) => side(() => decode(Mask, bytes, { engine, ...layout }).indices, asItIs),
    ordinary: side(one, asItIs),
    tuned: [side(eight, asItIs)],
  };
};

export const PACKED: Readonly<Record<string, Job>> = {
  varints: {
    label: "Protobuf varints: count them",
    data: "1 M of one byte, 3 codes in long runs",
    length: 2 ** 20,
    floor: 2.6,
    prepare: varints,
  },
  parquet: {
    label: "Parquet pages: decode them",
    data: "100 pages of 10,000 values of 2 bits",
    length: 1_000_000,
    floor: 1.8,
    prepare: pages,
  },
  png: {
    label: "PNG rows of one bit: decode them",
    data: "2,000 rows of 500 pixels",
    length: 1_000_000,
    floor: 1.6,
    prepare: rowsOfBits,
  },
};
