// Codes as protobuf, Parquet and PNG store them.

import type { Answer, Contest, Library, Plain } from "../contest.js";
import { draw, packVarints, parquetPage, totalsOf, weighted } from "../data.js";

/** The member types of OpenStreetMap relations: a packed protobuf field. */
export function countVarints({ openEnum, decode }: Library, length: number): Contest {
  const Member = openEnum(["Node", "Way", "Relation"], { repr: "i32" });
  const input = packVarints(draw(weighted({ 0: 9, 1: 90, 2: 1 }), length, { patch: 10 }));
  const into = new Uint8Array(length);
  const ours = (): Answer => {
    const counts = decode(Member, input, { encoding: "varint", into }).counts();
    return [totalsOf(counts, Member.toValue)];
  };

  const view = new DataView(input.buffer);
  const tallies = new Uint32Array(4 * 256);
  // Four varints of one byte go in one step, each to a tally of its own.
  const byFours: Plain = (count) => {
    tallies.fill(0);
    for (let left = count, at = 0; left > 0; ) {
      const four = left >= 4 ? view.getInt32(at, true) : -1;
      if ((four & 0x80808080) === 0) {
        tallies[four & 127]++;
        tallies[((four >> 8) & 127) + 256]++;
        tallies[((four >> 16) & 127) + 512]++;
        tallies[(four >> 24) + 768]++;
        at += 4;
        left -= 4;
        continue;
      }
      let value = 0;
      for (let shift = 0, byte = 128; byte > 127; shift += 7) {
        byte = input[at++];
        value |= (byte & 127) << shift;
      }
      tallies[Math.min(value >>> 0, 255)]++;
      left--;
    }
    for (let slot = 256; slot < tallies.length; slot++) tallies[slot & 255] += tallies[slot];
    return [tallies.subarray(0, 256)];
  };
  return { input, ours, plain: [byFours] };
}

const PAGE_VALUES = 10_000;

/** Dictionary indices of two bits, in pages whose short runs alternate with packed ones. */
export function parquet({ closedEnum, decode }: Library, length: number): Contest {
  const Flag = closedEnum(["None", "Returned", "Accepted"]);
  const input = parquetPage(PAGE_VALUES, 14, 16);
  const pages = Math.floor(length / PAGE_VALUES);
  const into = new Uint8Array(PAGE_VALUES);
  const options = { encoding: "rle", bitWidth: 2, count: PAGE_VALUES, into } as const;
  const ours = (): Answer => {
    for (let page = 0; page < pages; page++) decode(Flag, input, options);
    return [into];
  };

  // The last group of a page may pass its count.
  const indices = new Uint8Array(PAGE_VALUES + 8);
  const readPage = (): void => {
    for (let at = 0, done = 0; done < PAGE_VALUES; ) {
      let byte = input[at++];
      let header = byte & 127;
      for (let shift = 7; byte > 127; shift += 7) {
        byte = input[at++];
        header |= (byte & 127) << shift;
      }
      const end = Math.min(PAGE_VALUES, done + (header >>> 1) * (header & 1 ? 8 : 1));
      if ((header & 1) === 0) {
        const value = input[at++];
        if (value > 2) throw new Error("unknown");
        while (done < end) indices[done++] = value;
      }
      for (; done < end; done += 4) {
        const four = input[at++];
        if (four & (four >> 1) & 0x55) throw new Error("unknown");
        indices[done] = four & 3;
        indices[done + 1] = (four >> 2) & 3;
        indices[done + 2] = (four >> 4) & 3;
        indices[done + 3] = four >> 6;
      }
    }
  };
  const byHand: Plain = (count) => {
    for (let page = 0; page < Math.floor(count / PAGE_VALUES); page++) readPage();
    return [indices.subarray(0, PAGE_VALUES)];
  };
  return { input, passes: pages, ours, plain: [byHand] };
}

const ROW_LENGTH = 500;

/** A filter byte, then 63 bytes of pixels. */
const ROW_STRIDE = 64;

export function pngRows({ closedEnum, decode }: Library, length: number): Contest {
  const Ink = closedEnum(["Black", "White"]);
  const rows = Math.floor(length / ROW_LENGTH);
  const total = rows * ROW_LENGTH;
  const input = Uint8Array.from(draw([0, 0, 255, 255, 15, 240], rows * ROW_STRIDE, { patch: 3 }));
  const options = {
    encoding: "bitpacked",
    bitWidth: 1,
    bitOrder: "msb",
    byteOffset: 1,
    rowLength: ROW_LENGTH,
    rowStride: ROW_STRIDE,
    into: new Uint8Array(total),
  } as const;
  const ours = (): Answer => [decode(Ink, input, options).indices];

  // A row's last byte writes four pixels too many, which the next row overwrites.
  const pixels = new Uint8Array(total + 4);
  const byBytes: Plain = (count) => {
    for (let row = 0; row < Math.floor(count / ROW_LENGTH); row++) {
      for (let x = 0, to = row * ROW_LENGTH; x < ROW_STRIDE - 1; x++, to += 8) {
        const byte = input[row * ROW_STRIDE + 1 + x];
        pixels[to] = byte >> 7;
        pixels[to + 1] = (byte >> 6) & 1;
        pixels[to + 2] = (byte >> 5) & 1;
        pixels[to + 3] = (byte >> 4) & 1;
        pixels[to + 4] = (byte >> 3) & 1;
        pixels[to + 5] = (byte >> 2) & 1;
        pixels[to + 6] = (byte >> 1) & 1;
        pixels[to + 7] = byte & 1;
      }
    }
    return [pixels.subarray(0, total)];
  };
  return { input, ours, plain: [byBytes] };
}
