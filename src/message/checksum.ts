// Built-in checksums. Each is a CRC or Fletcher's sums, and assembly/checksum.ts does the same for a whole batch.
//
// A CRC that is not reflected runs with the bytes of its state swapped, so one loop serves both kinds.

import { mapValues, once } from "../base/collections.js";
import {
  checkOptions,
  flag,
  integerIn,
  oneOf,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { isBigEndian, readWord } from "../base/stored-bits.js";
import { show } from "../base/wording.js";
import { MAX_SIZE } from "../codec/length.js";
import { storedReader } from "../codec/scalar.js";
import { KernelTable } from "../engine/heap-tables.js";
import { byVariant } from "../field/define.js";
import type { EnumField } from "../field/node.js";

type Crc = readonly [width: number, poly: number, init: number, reflect: boolean, xorOut: number];

/** As in the RevEng catalogue. An XOR of bytes is the CRC with the polynomial x^8 + 1. */
const CRCS: Readonly<Record<string, Crc>> = {
  xor8: [8, 1, 0, false, 0],
  "crc8-dvb-s2": [8, 0xd5, 0, false, 0],
  "crc16-modbus": [16, 0x8005, 0xffff, true, 0],
  "crc16-mcrf4xx": [16, 0x1021, 0xffff, true, 0],
  "crc16-xmodem": [16, 0x1021, 0, false, 0],
  "crc16-ibm-3740": [16, 0x1021, 0xffff, false, 0],
  "crc24-lte-a": [24, 0x86_4cfb, 0, false, 0],
  crc32: [32, 0x04c1_1db7, 0xffff_ffff, true, 0xffff_ffff],
  crc32c: [32, 0x1edc_6f41, 0xffff_ffff, true, 0xffff_ffff],
};

interface Algorithm {
  /** In bytes. */
  readonly size: number;
  /** Whether the first stored byte is the highest of the state. */
  readonly isSwapped: boolean;
  readonly init: number;
  readonly xorOut: number;
  /** For a CRC. assembly/crc.ts describes them. */
  readonly tables?: Int32Array;
}

export interface Checksum extends Algorithm {
  readonly from: number;
  /** How far from the end of a message it starts. */
  readonly trailer: number;
  /** The tag, and the extra byte for each of its indices. */
  readonly extra: { readonly tag: EnumField; readonly bytes: Uint16Array } | undefined;
  /** The extra byte of the message at `at`. */
  extraAt(bytes: Uint8Array, at: number): number | undefined;
  readonly forKernel: () => KernelTable;
}

/** The extra byte of a kind that has none, which passes if any would. */
export const ANY = 256;

/** Where the last two tables of a CRC start, in words. */
const NIBBLES = 2048;
const INVERSE = 2080;

const OPTIONS = ["algorithm", "from", "endian", "extra"];
const CRC_OPTIONS = ["width", "poly", "init", "reflect", "xorOut"];

export function defineChecksum(
  given: unknown,
  endian: string,
  trailer: number | undefined,
  tag: () => EnumField,
): Checksum {
  const options = checkOptions(requireRecord(given, "It"), OPTIONS);
  const algorithm = defineAlgorithm(options.algorithm, isBigEndian(options.endian ?? endian));
  if (trailer !== undefined && trailer < algorithm.size)
    throw new RangeError(`It takes ${algorithm.size} bytes, but the trailer has ${trailer}`);
  const extra = options.extra === undefined ? undefined : defineExtra(options.extra, tag());
  const checksum: Checksum = {
    ...algorithm,
    from: optionalIn(options.from, "from", 0, MAX_SIZE) ?? 0,
    trailer: trailer ?? algorithm.size,
    extra,
    extraAt: extra ? extraReader(extra) : () => undefined,
    forKernel: once(() => ruleOf(checksum)),
  };
  return checksum;
}

function defineExtra(given: unknown, tag: EnumField): Checksum["extra"] {
  const byteOf = (byte: unknown, key: string): number =>
    integerIn(byte, `The extra of ${show(key)}`, 0, 255);
  const named = byVariant(tag, requireRecord(given, "extra"), "extra", byteOf);
  const bytes = Uint16Array.of(...tag.def.names.map((name) => named.get(name) ?? ANY), ANY);
  return { tag, bytes };
}

function defineAlgorithm(given: unknown, isBig: boolean): Algorithm {
  if (typeof given !== "object" || given === null) {
    const name = oneOf(given ?? null, "algorithm", ["sum8", "fletcher8", ...Object.keys(CRCS)]);
    if (name in CRCS) return crcOf(CRCS[name], isBig);
    return { size: name === "sum8" ? 1 : 2, isSwapped: false, init: 0, xorOut: 0 };
  }
  const { width, poly, init, reflect, xorOut } = checkOptions(given, CRC_OPTIONS);
  if (![8, 16, 24, 32].includes(width as number))
    throw new RangeError(`width must be 8, 16, 24 or 32, got ${show(width)}`);
  const [p, i, x] = Object.entries({ poly, init, xorOut }).map(([name, value]) =>
    integerIn(value, name, 0, 2 ** Number(width) - 1),
  );
  if (p % 2 === 0)
    throw new RangeError("poly must be odd; give it as the catalogue does, and not reflected");
  return crcOf([Number(width), p, i, flag(reflect ?? null, "reflect") as boolean, x], isBig);
}

function crcOf([width, poly, init, isReflected, xorOut]: Crc, isBig: boolean): Algorithm {
  const size = width / 8;
  // It reverses the order of the bits in a word, or of its bytes.
  const reversed = (word: number, bits: number, unit: number): number => {
    let result = 0;
    for (let at = 0; at < bits; at += unit)
      result = (result << unit) | ((word >>> at) & (2 ** unit - 1));
    return result;
  };
  const tables = new Int32Array(INVERSE + 64);
  const bytes = new Uint8Array(tables.buffer);
  const mirrored = reversed(poly, width, 1);
  for (let byte = 0; byte < 256; byte++) {
    let crc = isReflected ? byte : reversed(byte, 8, 1);
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ mirrored : crc >>> 1;
    tables[byte] = isReflected ? crc : reversed(reversed(crc, width, 1), width, 8);
    bytes[4 * INVERSE + (tables[byte] >>> (width - 8))] = byte;
  }
  for (let i = 0; i < 128; i++)
    bytes[4 * NIBBLES + i] = tables[i & 16 ? (i & 15) << 4 : i & 15] >> (8 * (i >> 5));
  for (let i = 256; i < 8 * 256; i++)
    tables[i] = (tables[i - 256] >>> 8) ^ tables[tables[i - 256] & 255];
  const start = reversed(init, width, isReflected ? 1 : 8);
  const last = isReflected ? xorOut : reversed(xorOut, width, 8);
  return { size, isSwapped: isBig === isReflected, init: start, xorOut: last, tables };
}

function ruleOf({ size, from, trailer, isSwapped, init, xorOut, tables }: Checksum): KernelTable {
  const rule = [size, from, trailer, Number(isSwapped), Number(!!tables), init, xorOut];
  return new KernelTable(Int32Array.of(...rule, ...(tables ?? [])));
}

function step({ tables }: Algorithm, state: number, byte: number): number {
  if (tables) return (state >>> 8) ^ tables[(state ^ byte) & 255];
  const sum = (state + byte) & 255;
  return ((state + (sum << 8)) & 0xff00) | sum;
}

function extraReader({ tag, bytes: extras }: NonNullable<Checksum["extra"]>): Checksum["extraAt"] {
  const { offset, stored, codes } = tag;
  const readLane = storedReader({ ...stored, isFloat: false });
  const byLane = mapValues(codes.indexByValue, (index) => extras[index]);
  return (bytes, at) => byLane.get(readLane(bytes, at + offset)) ?? ANY;
}

/** Gives the checksum of a message, as it is stored at `end`. With a `view` of the bytes, a CRC takes four at a time. */
export function checksumOf(
  checksum: Checksum,
  bytes: Uint8Array,
  at: number,
  end: number,
  extra: number | undefined,
  view?: DataView,
): number {
  const { size, init, xorOut, tables } = checksum;
  let state = init;
  let i = at + checksum.from;
  if (tables !== undefined && view !== undefined) {
    for (; i + 4 <= end; i += 4) {
      const word = view.getInt32(i, true) ^ state;
      state =
        tables[768 + (word & 255)] ^
        tables[512 + ((word >> 8) & 255)] ^
        tables[256 + ((word >> 16) & 255)] ^
        tables[word >>> 24];
    }
  }
  for (; i < end; i++) state = step(checksum, state, bytes[i]);
  if (extra === ANY) {
    // Only one byte can lead to what is stored.
    const wanted = storedChecksum(checksum, bytes, end) ^ xorOut;
    const highest = wanted >>> (8 * size - 8);
    extra = tables
      ? state ^ (tables[INVERSE + (highest >> 2)] >>> (8 * (highest & 3)))
      : wanted - state;
  }
  if (extra !== undefined) state = step(checksum, state, extra);
  return ((state ^ xorOut) << (32 - 8 * size)) >>> (32 - 8 * size);
}

export function storedChecksum(checksum: Checksum, bytes: Uint8Array, end: number): number {
  return readWord(bytes, end, checksum.size, false, checksum.isSwapped);
}
