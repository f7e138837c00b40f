// The main table: each shape of data, its baseline and its floor.

import assert from "node:assert/strict";
import { decode, encode, findUnknown } from "enumwire";
import * as plain from "./baselines.js";
import {
  bytesOf,
  draw,
  enumOf,
  packBits,
  packVarints,
  randomBelow,
  run,
  scattered,
  TWELVE,
} from "./data.js";

/**
 * @typedef {{ bytes: Uint8Array, ours: () => unknown, baseline: ReturnType<plain.Baseline> }} Contest
 * @typedef {{ label: string, floor: number, prepare: (length: number) => Contest }} Shape
 *   `prepare` throws unless both sides give the same answer.
 */

/**
 * @param {object} shape
 * @param {number[]} shape.values
 * @param {import("enumwire").Repr} [shape.repr]
 * @param {import("enumwire").LayoutOptions} [shape.layout]
 * @param {number} [shape.unknownShare]
 * @param {(values: Uint32Array) => ArrayBufferView} [shape.store] Makes what the baseline reads.
 * @param {plain.Baseline} [shape.loop]
 * @returns {Shape["prepare"]}
 */
function decoding({ values, repr, layout, unknownShare, store = asBytes, loop = plain.bytes }) {
  return (length) => {
    const E = enumOf(values, repr);
    const input = store(draw(values, length, unknownShare));
    const bytes = bytesOf(input);
    const Indices = values.length > 255 ? Uint16Array : Uint8Array;
    const options = { ...layout, into: new Indices(length) };
    const table =
      loop === plain.sparse ? new Map(values.map((v, i) => [v, i])) : plain.lookUpTable(values);
    const output = {
      unknown: values.length,
      indices: new Indices(length),
      positions: new Uint32Array(length),
      values: new Uint32Array(length),
    };
    const ours = () => decode(E, bytes, options);
    const baseline = loop({ input, table, ...output });
    const { indices, unknowns } = ours();
    const misses = baseline.general();
    assert.deepEqual(indices, output.indices);
    assert.deepEqual(unknowns.positions, output.positions.subarray(0, misses));
    assert.deepEqual(
      Uint32Array.from([...unknowns.values], Number),
      output.values.subarray(0, misses),
    );
    return { bytes, ours, baseline };
  };
}

/** @type {Record<string, (values: Uint32Array) => ArrayBufferView>} */
const as = {
  words: (values) => values,
  bigEndian: (values) => new DataView(Uint16Array.from(values, (value) => value << 8).buffer),
  bitField: (values) => Uint16Array.from(values, (v) => (randomBelow(65_536) & ~0x1e0) | (v << 5)),
  halves: (values) => new Uint32Array(BigUint64Array.from(values, BigInt).buffer),
  records(values) {
    const bytes = new Uint8Array(values.length * 28).map(() => randomBelow(256));
    for (const [i, value] of values.entries()) bytes[28 * i + 15] = value | (randomBelow(8) << 5);
    return bytes;
  },
};

/** @param {Uint32Array} values */
function asBytes(values) {
  return Uint8Array.from(values);
}

/** @param {number} length */
function twelveVariants(length) {
  const E = enumOf(TWELVE);
  const bytes = asBytes(draw(TWELVE, length));
  return { E, bytes, column: decode(E, bytes) };
}

/** @type {Shape["prepare"]} */
function encoding(length) {
  const { E, bytes, column } = twelveVariants(length);
  const [into, output] = [new Uint8Array(length), new Uint8Array(length)];
  const values = Uint8Array.from(TWELVE);
  const ours = () => encode(E, column, { into });
  const baseline = plain.encodeBytes({ indices: column.indices, values, output });
  assert.deepEqual([ours(), baseline.general()], [bytes, bytes]);
  return { bytes, ours, baseline };
}

/** @type {Shape["prepare"]} */
function counting(length) {
  const { bytes, column } = twelveVariants(length);
  const ours = () => column.counts();
  const baseline = plain.countIndices({ indices: column.indices, totals: new Uint32Array(13) });
  assert.deepEqual([...ours().values(), 0], [...baseline.general()]);
  return { bytes, ours, baseline };
}

/** @type {Shape["prepare"]} */
function finding(length) {
  const { E, bytes } = twelveVariants(length);
  const table = plain.lookUpTable(TWELVE);
  const ours = () => findUnknown(E, bytes);
  const baseline = plain.findMiss({ input: bytes, table, unknown: TWELVE.length });
  bytes[length - 1] = 0;
  assert.deepEqual([ours(), baseline.general()], [length - 1, length - 1]);
  bytes[length - 1] = 1;
  assert.deepEqual([ours(), baseline.general()], [-1, -1]);
  return { bytes, ours, baseline };
}

/** @type {(label: string, floor: number, shape: Partial<Parameters<typeof decoding>[0]>) => Shape} */
const row = (label, floor, shape) => ({
  label,
  floor,
  prepare: decoding({ values: TWELVE, ...shape }),
});

const SPARSE = /** @type {const} */ ({ repr: "u32", store: as.words, loop: plain.sparse });
const VARINTS = /** @type {const} */ ({
  repr: "i32",
  layout: { encoding: "varint" },
  store: packVarints,
  loop: plain.varints,
});

/** @type {Record<string, Shape>} */
export const SHAPES = {
  "u8-run": row("u8, 12 variants in a run", 14, {}),
  "u8-scattered": row("u8, 16 scattered values", 8, { values: scattered(16, 256) }),
  "u8-200": row("u8, 200 scattered values", 3.5, { values: scattered(200, 256) }),
  "u8-unknown-1": row("u8, 1% unknown", 8, { unknownShare: 0.01 }),
  "u8-unknown-50": row("u8, 50% unknown", 4, { unknownShare: 0.5 }),
  "u16-big": row("u16, big-endian", 10, {
    repr: "u16",
    layout: { endian: "big" },
    store: as.bigEndian,
    loop: plain.bigEndian,
  }),
  "u16-field": row("a 4-bit field of a u16", 10, {
    repr: "u16",
    layout: { bitOffset: 5, bitWidth: 4 },
    store: as.bitField,
    loop: plain.bitField,
  }),
  "u32-run": row("u32, 12 variants in a run", 8, {
    repr: "u32",
    store: as.words,
    loop: plain.words,
  }),
  "u32-sparse-15": row("u32, 15 sparse values", 12, { ...SPARSE, values: scattered(15, 2 ** 31) }),
  "u32-sparse-1000": row("u32, 1000 sparse values", 8, {
    ...SPARSE,
    values: scattered(1000, 2 ** 31),
  }),
  "u64-run": row("u64, 12 variants in a run", 4, {
    repr: "u64",
    store: as.halves,
    loop: plain.halves,
  }),
  records: row("a 5-bit field in 28-byte records", 1, {
    layout: { stride: 28, fieldOffset: 15, bitWidth: 5 },
    store: as.records,
    loop: plain.records,
  }),
  "bits-4": row("bit-packed, 4 bits", 10, {
    layout: { encoding: "bitpacked", bitWidth: 4 },
    store: (values) => packBits(values, 4),
    loop: plain.nibbles,
  }),
  "bits-3": row("bit-packed, 3 bits", 5, {
    values: run(7),
    layout: { encoding: "bitpacked", bitWidth: 3 },
    store: (values) => packBits(values, 3),
    loop: plain.threeBits,
  }),
  "varint-short": row("varints of one byte", 8, VARINTS),
  "varint-mixed": row("varints of one to three bytes", 1.2, {
    ...VARINTS,
    values: [...run(4), ...run(4, 300), ...run(4, 20_000)],
  }),
  encode: { label: "`encode` of a u8 column", floor: 10, prepare: encoding },
  counts: { label: "`counts()` of 12 variants", floor: 5, prepare: counting },
  find: { label: "`findUnknown` on valid u8", floor: 12, prepare: finding },
};
