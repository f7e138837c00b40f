// Single calls on values of one shape. They guard what is released: none may get slower.

import type { Column, LayoutOptions, OpenEnum, Repr } from "enumwire";
import {
  bytesOf,
  draw,
  type Mix,
  packBits,
  packVarints,
  scattered,
  sequence,
  TWELVE,
  tableOf,
} from "./data.js";
import type { Answer, Engine, Library } from "./job.js";
import { noise, quality } from "./jobs/samples.js";

export type Shape = (library: Library, length: number, engine: Engine) => () => Answer;

interface Stored extends Mix {
  readonly values?: readonly number[];
  readonly repr?: Repr;
  readonly options?: LayoutOptions & { readonly engine?: "js"; readonly into?: undefined };
  readonly store?: (values: Uint32Array) => ArrayBufferView;
  /** For a small call. */
  readonly count?: number;
}

function decoding({ values = TWELVE, repr, options, store, count, ...mix }: Stored): Shape {
  return ({ openEnum, decode }, length, engine) => {
    const E = openEnum(tableOf(values), { repr });
    const drawn = draw(values, count ?? length, mix);
    const input = bytesOf(store?.(drawn) ?? new Uint8Array(drawn));
    const into = new (values.length > 255 ? Uint16Array : Uint8Array)(drawn.length);
    const all = { into, engine, ...options };
    return () => decode(E, input, all).indices;
  };
}

type Codes = OpenEnum<string, "u8">;
type Given = { library: Library; E: Codes; input: Uint8Array; engine: Engine };
type Operation = (column: Column<ReturnType<Codes["from"]>, "u8">, given: Given) => () => Answer;

function onColumn(operation: Operation, mix: Mix = {}, values = TWELVE): Shape {
  return (library, length, engine) => {
    const E: Codes = library.openEnum(tableOf(values));
    const input = new Uint8Array(draw(values, length, mix));
    return operation(library.decode(E, input, { engine }), { library, E, input, engine });
  };
}

const counts: Operation = (column) => () => [...column.counts().values()];
const positions: Operation = (column) => () => column.positionsOf("V2");

const colours: Operation = (column, { E }) => {
  const target = new Uint32Array(column.length);
  return () =>
    column.mapTo(target, (variant) => (E.isKnown(variant) ? E.toValue(variant) * 0x030507 : 1));
};

function encoding(asNames: boolean): Operation {
  return (column, { library, E, engine }) => {
    const [source, into] = [asNames ? column.toArray() : column, new Uint8Array(column.length)];
    return () => library.encode(E, source, { into, engine });
  };
}

const pushing: Operation =
  (_, { library, E, input, engine }) =>
  () => {
    const decoder = library.createDecoder(E, { engine });
    const starts = sequence(Math.ceil(input.length / 65_536), 0).map((i) => i * 65_536);
    return starts.map((start) => decoder.push(input.subarray(start, start + 65_536)).indices[0]);
  };

const bitFields: Shape = ({ openEnum, recordType, decodeRecords }, length, engine) => {
  const type = openEnum(["No", "Yes"]);
  const fields = sequence(12, 0).map(
    (bitOffset) => [`f${bitOffset}`, { type, wire: "u16", bitOffset, bitWidth: 1 }] as const,
  );
  const [Quality, band] = [recordType(Object.fromEntries(fields), { stride: 2 }), quality(length)];
  const into = Object.fromEntries(fields.map(([name]) => [name, new Uint8Array(length)]));
  return () => decodeRecords(Quality, band, { into, engine }).f3.indices;
};

const points: Shape = ({ openEnum, recordType, decodeRecords }, length, engine) => {
  const surface = {
    type: openEnum(tableOf(sequence(32, 0))),
    fieldOffset: 15,
    bitWidth: 5,
  } as const;
  const Point = recordType({ z: { type: "i32", fieldOffset: 8 }, surface }, { stride: 28 });
  const [bytes, into] = [
    noise(28 * length),
    { z: new Int32Array(length), surface: new Uint8Array(length) },
  ];
  return () => decodeRecords(Point, bytes, { into, engine }).z;
};

const WORDS: Stored = { repr: "u32", store: (values) => values };
const VARINTS: Stored = { repr: "i32", options: { encoding: "varint" }, store: packVarints };
const HALF: Mix = { unknownShare: 0.5 };

function packed(bitWidth: number): Stored {
  const options = { encoding: "bitpacked", bitWidth } as const;
  return { values: sequence(7), options, store: (values) => packBits(values, bitWidth) };
}

function shifted(by: number, options: Stored["options"]): Stored {
  return {
    repr: "u16",
    options,
    store: (values) => Uint16Array.from(values, (value) => value << by),
  };
}

export const SHAPES: Readonly<Record<string, Shape>> = {
  "decode u8": decoding({}),
  "decode u8 without into": decoding({ options: { into: undefined } }),
  "decode 16 scattered bytes": decoding({ values: scattered(16, 256) }),
  "decode 200 scattered bytes": decoding({ values: scattered(200, 256) }),
  "decode 1% unknown": decoding({ unknownShare: 0.01 }),
  "decode 50% unknown": decoding(HALF),
  "decode big-endian u16": decoding(shifted(8, { endian: "big" })),
  "decode a bit field of u16": decoding(shifted(5, { bitOffset: 5, bitWidth: 4 })),
  "decode u32": decoding(WORDS),
  "decode 15 sparse u32": decoding({ ...WORDS, values: scattered(15, 2 ** 31) }),
  "decode 1000 sparse u32": decoding({ ...WORDS, values: scattered(1000, 2 ** 31) }),
  "decode u64": decoding({ repr: "u64", store: (values) => BigUint64Array.from(values, BigInt) }),
  "decode 3 bits": decoding(packed(3)),
  "decode 4 bits": decoding(packed(4)),
  "decode short varints": decoding(VARINTS),
  "decode mixed varints": decoding({ ...VARINTS, values: [1, 2, 300, 301, 20_000, 20_001] }),
  "decode u8 on JS": decoding({ options: { engine: "js" } }),
  "decode u16 on JS": decoding(shifted(0, { engine: "js" })),
  "decode 64 values": decoding({ count: 64 }),
  "decode 4096 values": decoding({ count: 4096 }),
  "decode in chunks": onColumn(pushing),
  "decodeRecords of 12 bits": bitFields,
  "decodeRecords of points": points,
  findUnknown: onColumn((_, { library, E, input, engine }) => () => [
    library.findUnknown(E, input, { engine }),
  ]),
  "encode a column": onColumn(encoding(false)),
  "encode names": onColumn(encoding(true)),
  counts: onColumn(counts),
  "counts, 50% unknown": onColumn(counts, HALF),
  positionsOf: onColumn(positions),
  "positionsOf in patches": onColumn(positions, { ...HALF, patch: 12 }),
  mask: onColumn((column) => () => column.mask("V2", "V7")),
  "mapTo of 12 variants": onColumn(colours),
  "mapTo of 32 variants": onColumn(colours, {}, sequence(32)),
  "mapTo, 20% unknown": onColumn(colours, { unknownShare: 0.2, patch: 12 }),
};
