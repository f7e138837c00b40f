import {
  type Column,
  closedEnum,
  columnOf,
  concatColumns,
  createDecoder,
  createDecodeStream,
  decode,
  type Enum,
  encode,
  engineInfo,
  findUnknown,
  type LayoutOptions,
  type NameOf,
  type Unknown,
} from "enumwire";
import { Big, Closed, Open } from "./enums.js";
import { typeOf } from "./same.js";

type Name = "A" | "B";
const bytes = new Uint8Array(4);
declare const policy: "keep" | "skip";
declare const options: LayoutOptions & { onUnknown?: "skip" };

// A column's type follows onUnknown
typeOf(decode(Closed, bytes).toArray()).is<Name[]>();
typeOf([...decode(Open, bytes)]).is<(Name | Unknown)[]>();
typeOf(decode(Open, bytes, { onUnknown: "keep" }).toArray()).is<(Name | Unknown)[]>();
typeOf(decode(Open, bytes, { onUnknown: "throw" }).toArray()).is<Name[]>();
typeOf(decode(Open, bytes, { onUnknown: "skip" }).counts()).is<Map<Name, number>>();
typeOf(decode(Open, bytes, { onUnknown: { use: "A" } }).at(0)).is<Name | undefined>();
typeOf(decode(Open, bytes, { onUnknown: policy }).toArray()).is<(Name | Unknown)[]>();
typeOf(decode(Open, bytes, options).toArray()).is<(Name | Unknown)[]>();
typeOf(createDecoder(Open, { onUnknown: "skip" }).push(bytes).toArray()).is<Name[]>();
typeOf(decode(Big, [1n]).toValues()).is<ReturnType<BigUint64Array["slice"]>>();
// @ts-expect-error: a closed enum cannot keep
decode(Closed, bytes, { onUnknown: "keep" });
// @ts-expect-error: no such name
decode(Open, bytes, { onUnknown: { use: "Z" } });
// @ts-expect-error: no such option
decode(Open, bytes, { littleEndian: false });
// @ts-expect-error: a string is no input
findUnknown(Open, "00");

// Only names go out through a closed enum
encode(Closed, decode(Open, bytes, { onUnknown: "skip" }));
encode(Open, decode(Closed, bytes), { into: bytes });
export const blob = new Blob([encode(Open, ["A", Open.from(9)])]);
// @ts-expect-error: the column may hold unknowns
encode(Closed, decode(Open, bytes));
// @ts-expect-error: no such name
encode(Open, ["Z"]);

export const columns: ReadableStream<Column<Name | Unknown, "u8">> = blob
  .stream()
  .pipeThrough(new DecompressionStream("gzip"))
  .pipeThrough(createDecodeStream(Open));

export const anyColumn = (anyEnum: Enum): Column => decode(anyEnum, bytes, { onUnknown: "keep" });

const info = engineInfo();
if (info.engine === "js") typeOf(info.reason).is<string>();

// A library can export whatever it gets, with no annotation
export const results = {
  column: decode(Open, bytes),
  names: decode(Open, bytes, { onUnknown: "skip" }),
  values: decode(Big, bytes).toValues(),
  decoder: createDecoder(Closed),
  stream: createDecodeStream(Open),
  encoded: encode(Open, []),
  extended: Open.extend({ C: 2 }).closed(),
  variants: Open.variants,
  validated: Open["~standard"].validate(1),
  unknowns: decode(Big, bytes).unknowns,
};

// Types follow a column's operations
const column = decode(Open, bytes);
const Group = closedEnum(["Low", "High"]);
typeOf(column.names).is<readonly Name[]>();
typeOf(column.enum.from(1)).is<Name | Unknown>();
typeOf(column.slice(1).toArray()).is<(Name | Unknown)[]>();
typeOf(column.recode(Group, (v) => (v === "A" ? "Low" : "High")).toArray()).is<
  ("Low" | "High")[]
>();
typeOf(column.recode(Big, () => "A").toValues()[0]).is<bigint>();
typeOf(columnOf(Closed, structuredClone(column)).toArray()).is<Name[]>();
typeOf(concatColumns([column, column]).toArray()).is<(Name | Unknown)[]>();
typeOf(column.mapTo(BigInt64Array, () => 1n)[0]).is<bigint>();
declare const floats: Float32Array;
typeOf(column.mapTo(floats, () => Number.NaN)).is<Float32Array>();
export const wider: Column<Name | "C" | Unknown> = decode(Closed, bytes);
// @ts-expect-error: no such name
column.mask("Z");
// @ts-expect-error: no variant of Group
column.recode(Group, () => "A");
// @ts-expect-error: 64 bits take bigints
column.mapTo(BigInt64Array, () => 1);
// @ts-expect-error: and others do not
column.mapTo(floats, () => 1n);

// Web APIs take every array that the library allocates
export const allocated = [
  column.toValues(),
  column.indices,
  column.unknowns.positions,
  column.unknowns.values,
  column.positionsOf("A"),
  column.mask("A"),
  column.mapTo(Uint32Array, () => 1),
  decode(Big, bytes).toValues(),
];
new Blob(allocated);
export const buffers: ArrayBuffer[] = allocated.map(({ buffer }) => buffer);
structuredClone(column, { transfer: [column.indices.buffer] });

// Offsets and counts may be bigints, but those of a shared layout stay numbers
decode(Open, bytes, { byteOffset: 1n, count: 2n, encoding: "rle", bitWidth: 1 });
export const header: LayoutOptions<bigint> = { byteOffset: 1n, count: 2, signed: false };
typeOf(options.count).is<number | undefined>();

// Code that is generic in the enum or the options
export const namesOnly = <E extends Enum>(anyEnum: E): NameOf<E>[] =>
  decode(anyEnum, bytes, { onUnknown: "skip" }).toArray();
export const withLayout = <L extends LayoutOptions>(layout: L): (Name | Unknown)[] =>
  decode(Open, bytes, layout).toArray();
declare const maybe: LayoutOptions | undefined;
new Blob([encode(Open, decode(Open, bytes, maybe), maybe), encode(Open, [], { count: 0 })]);
typeOf(encode(Open, [], { into: bytes })).is<Uint8Array>();
decode<typeof Open>(Open, bytes, { onUnknown: "skip", count: 1 });
declare const either: { count: number; stride?: undefined } | { stride: number; onUnknown: "skip" };
typeOf(decode(Open, bytes, either).toArray()).is<(Name | Unknown)[]>();
createDecoder(Open, either);
encode(Open, [], Math.random() ? { count: 0 } : { stride: 2 });
