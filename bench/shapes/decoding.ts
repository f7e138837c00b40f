// `decode` of each shape of data.

import type { LayoutOptions, Repr } from "enumwire";
import type { Answer, Entry } from "../contest.js";
import {
  bytesOf,
  draw,
  lookUpTable,
  packBits,
  packVarints,
  scattered,
  seeded,
  sequence,
  TWELVE,
  tableOf,
} from "../data.js";
import * as loops from "./loops.js";

interface Shape {
  readonly values?: readonly number[];
  readonly repr?: Repr;
  readonly options?: LayoutOptions & { readonly engine?: "js"; readonly into?: undefined };
  readonly unknownShare?: number;
  /** Makes what the baseline reads. */
  readonly store?: (values: Uint32Array) => ArrayBufferView;
  readonly plain?: readonly loops.Loop[];
}

export function decoding(shape: Shape): Entry["prepare"] {
  const { values = TWELVE, repr, unknownShare, store = asBytes, plain = [loops.bytes] } = shape;
  return ({ openEnum, decode }, length) => {
    const E = openEnum(tableOf(values), { repr });
    const stored = store(draw(values, length, { unknownShare }));
    const input = bytesOf(stored);
    const Indices = values.length > 255 ? Uint16Array : Uint8Array;
    const options = { into: new Indices(length), ...shape.options };
    const ours = (): Answer => {
      const { indices, unknowns } = decode(E, input, options);
      return unknownShare ? [indices, unknowns.positions, unknowns.values] : [indices];
    };
    const isSparse = plain.includes(loops.sparse);
    const constants = {
      input: stored,
      table: isSparse ? new Map(values.map((value, i) => [value, i])) : lookUpTable(values),
      unknown: values.length,
      indices: new Indices(length),
      positions: new Uint32Array(length),
      values: new (repr ? Uint32Array : Uint8Array)(length),
    };
    const forms = plain.map((loop) => (unknownShare ? loop : { ...loop, answer: "[indices]" }));
    return { input, ours, plain: forms.flatMap((loop) => loops.compile(loop, constants)) };
  };
}

function asBytes(values: Uint32Array): Uint8Array {
  return Uint8Array.from(values);
}

function asBitFields(values: Uint32Array): Uint16Array {
  const random = seeded();
  return Uint16Array.from(values, (value) => (random(65_536) & ~0x1e0) | (value << 5));
}

function asRecords(values: Uint32Array): Uint8Array {
  const random = seeded();
  const bytes = new Uint8Array(values.length * 28).map(() => random(256));
  for (const [i, value] of values.entries()) bytes[28 * i + 15] = value | (random(8) << 5);
  return bytes;
}

function row(label: string, floor: number | undefined, shape: Shape): Entry {
  return { label, floor, prepare: decoding(shape) };
}

const WORDS: Shape = { repr: "u32", store: (values) => values, plain: [loops.words] };
const SPARSE: Shape = { ...WORDS, plain: [loops.sparse] };
const VARINTS: Shape = {
  repr: "i32",
  options: { encoding: "varint" },
  store: packVarints,
  plain: [loops.varints],
};

export const ALLOCATING: Shape = {
  options: { into: undefined },
  plain: [loops.allocating(loops.bytes)],
};

export const DECODING: Readonly<Record<string, Entry>> = {
  "u8-run": { ...row("u8, 12 variants in a run", 16, {}), mostCopies: 2.8 },
  "u8-default": row("The same without `into`", undefined, ALLOCATING),
  "u8-scattered": row("u8, 16 scattered values", 4, { values: scattered(16, 256) }),
  "u8-200": row("u8, 200 scattered values", 1.7, { values: scattered(200, 256) }),
  "u8-unknown-1": row("u8, 1% unknown", 9, { unknownShare: 0.01 }),
  "u8-unknown-50": row("u8, 50% unknown", 2.5, {
    unknownShare: 0.5,
    plain: [loops.bytes, loops.bytesBranchFree],
  }),
  "u16-big": row("u16, big-endian", 11, {
    repr: "u16",
    options: { endian: "big" },
    store: (values) => new DataView(Uint16Array.from(values, (value) => value << 8).buffer),
    plain: [loops.bigEndian],
  }),
  "u16-field": row("A 4-bit field of a u16", 11, {
    repr: "u16",
    options: { bitOffset: 5, bitWidth: 4 },
    store: asBitFields,
    plain: [loops.bitField],
  }),
  "u32-run": row("u32, 12 variants in a run", 8, WORDS),
  "u32-sparse-15": row("u32, 15 sparse values", 11, { ...SPARSE, values: scattered(15, 2 ** 31) }),
  "u32-sparse-1000": row("u32, 1000 sparse values", 7, {
    ...SPARSE,
    values: scattered(1000, 2 ** 31),
  }),
  "u64-run": row("u64, 12 variants in a run", 1.9, {
    repr: "u64",
    store: (values) => new Uint32Array(BigUint64Array.from(values, BigInt).buffer),
    plain: [loops.halves],
  }),
  field: row("One 5-bit field of 28-byte records", 0.7, {
    options: { stride: 28, fieldOffset: 15, bitWidth: 5 },
    store: asRecords,
    plain: [loops.records],
  }),
  "bits-4": row("Bit-packed, 4 bits", 5, {
    options: { encoding: "bitpacked", bitWidth: 4 },
    store: (values) => packBits(values, 4),
    plain: [loops.nibbles],
  }),
  "bits-3": row("Bit-packed, 3 bits", 2.8, {
    values: sequence(7),
    options: { encoding: "bitpacked", bitWidth: 3 },
    store: (values) => packBits(values, 3),
    plain: [loops.threeBits],
  }),
  "varint-short": row("Varints of one byte", 3.7, VARINTS),
  "varint-mixed": row("Varints of one to three bytes", 1, {
    ...VARINTS,
    values: [...sequence(4), ...sequence(4, 300), ...sequence(4, 20_000)],
  }),
  "js-u8": row("u8 on the JS engine", 0.7, { options: { engine: "js" } }),
  "js-u16": row("u16 on the JS engine", 0.7, {
    repr: "u16",
    options: { engine: "js" },
    store: (values) => Uint16Array.from(values),
    plain: [loops.words],
  }),
};
