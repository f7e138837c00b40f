import { FIELD_OPTIONS, type Field, resolveField } from "../base/field.js";
import { type IntType, intTypeOfSize } from "../base/int-type.js";
import { flag, type Options, oneOf, optionalIn, sizeOption } from "../base/options.js";

const ENCODINGS = ["fixed", "bitpacked", "varint", "zigzag", "rle"] as const;
const BIT_ORDERS = ["lsb", "msb"];

export type Encoding = (typeof ENCODINGS)[number];

/** Checked layout options, with every default filled in. */
export interface Layout extends Field {
  readonly encoding: Encoding;
  readonly byteOffset: number;
  /** Undefined to read to the end. */
  readonly count: number | undefined;
  /** The next three are for the fixed encoding, and else 0. */
  readonly stride: number;
  readonly fieldOffset: number;
  /** The bytes that are read from `fieldOffset` on. */
  readonly fieldSize: number;
  /** Both are 0 where there are no rows. */
  readonly rowLength: number;
  readonly rowStride: number;
}

const ROW_OPTIONS = ["rowLength", "rowStride"];

/** What each encoding takes, beside `byteOffset` and `count`. */
const OPTIONS_OF: Readonly<Record<Encoding, readonly string[]>> = {
  fixed: [...FIELD_OPTIONS, "stride", "fieldOffset", ...ROW_OPTIONS],
  bitpacked: ["bitWidth", "bitOrder", "signed", ...ROW_OPTIONS],
  varint: [],
  zigzag: [],
  rle: ["bitWidth"],
};

export const LAYOUT_OPTIONS: readonly string[] = [
  "encoding",
  "byteOffset",
  "count",
  ...OPTIONS_OF.fixed,
  "bitOrder",
];

/** For each encoding, the options that only others take. */
const FOREIGN_OPTIONS = new Map(
  ENCODINGS.map((encoding) => {
    const all = Object.values(OPTIONS_OF).flat();
    return [encoding, new Set(all.filter((name) => !OPTIONS_OF[encoding].includes(name)))];
  }),
);

const MAX = Number.MAX_SAFE_INTEGER;

/** `type` is the repr, or the element type where the input has one. */
export function resolveLayout(options: Options, type: IntType): Layout {
  const encoding = oneOf(options.encoding, "encoding", ENCODINGS);
  const isFixed = encoding === "fixed";
  if (!isFixed || options.bitOrder !== undefined) refuseForeignOptions(options, encoding);
  const field = isFixed ? resolveField(options, type) : packedField(options, encoding, type);
  const fieldSize = isFixed ? field.lane.size : 0;
  const stride = optionalIn(options.stride, "stride", fieldSize, MAX) ?? fieldSize;
  const fieldOffset = optionalIn(options.fieldOffset, "fieldOffset", 0, MAX) ?? 0;
  if (fieldOffset + fieldSize > stride) {
    throw new RangeError(
      `A ${field.lane.name} at fieldOffset ${fieldOffset} needs a stride of at least ${fieldOffset + fieldSize}, got ${options.stride ?? "none"}`,
    );
  }
  const layout: Layout = {
    encoding,
    byteOffset: options.byteOffset === undefined ? 0 : sizeOption(options.byteOffset, "byteOffset"),
    count: options.count === undefined ? undefined : sizeOption(options.count, "count"),
    lane: field.lane,
    bigEndian: field.bigEndian,
    bitOffset: field.bitOffset,
    bitWidth: field.bitWidth,
    stride,
    fieldOffset,
    fieldSize,
    rowLength: optionalIn(options.rowLength, "rowLength", 1, MAX) ?? 0,
    rowStride: optionalIn(options.rowStride, "rowStride", 1, MAX) ?? 0,
  };
  if (layout.rowLength > 0 || layout.rowStride > 0) checkRows(layout);
  return layout;
}

function refuseForeignOptions(options: Options, encoding: Encoding): void {
  const foreign = FOREIGN_OPTIONS.get(encoding);
  for (const name in options) {
    if (foreign?.has(name)) refuseOptions(options, [name], `the ${encoding} encoding`);
  }
}

/** For values that are not whole bytes. They are unpacked to bytes where they fit, else to words. */
function packedField(options: Options, encoding: Encoding, type: IntType): Field {
  const isRuns = encoding === "rle";
  const hasWidth = isRuns || encoding === "bitpacked";
  if (hasWidth && options.bitWidth === undefined) {
    throw new TypeError(`The ${encoding} encoding needs a bitWidth`);
  }
  const bitWidth =
    optionalIn(options.bitWidth, "bitWidth", isRuns ? 0 : 1, 32) ?? Math.max(type.size * 8, 32);
  const signed = !isRuns && (flag(options.signed, "signed") ?? type.signed);
  return {
    lane: intTypeOfSize(bitWidth <= 8 ? 1 : bitWidth <= 32 ? 4 : 8, signed),
    bigEndian: oneOf(options.bitOrder, "bitOrder", BIT_ORDERS) === "msb",
    bitOffset: 0,
    bitWidth,
  };
}

function checkRows(layout: Layout): void {
  const { rowLength, rowStride } = layout;
  if (rowLength === 0 || rowStride === 0) {
    const [given, missing] = rowLength === 0 ? ["rowStride", "rowLength"] : ROW_OPTIONS;
    throw new TypeError(`${given} needs ${missing} too`);
  }
  const needed = bytesInRow(layout, rowLength, true);
  if (rowStride < needed) {
    throw new RangeError(
      `rowStride is ${rowStride}, but a row of ${rowLength} values takes ${needed} bytes`,
    );
  }
}

/** The bytes that `count` values take within a row. Unless records are whole, the last ends at its field. */
export function bytesInRow(layout: Layout, count: number, wholeRecords: boolean): number {
  const { encoding, stride, fieldOffset, fieldSize, bitWidth } = layout;
  if (encoding !== "fixed") return Math.ceil((count * bitWidth) / 8);
  return wholeRecords ? count * stride : (count - 1) * stride + fieldOffset + fieldSize;
}

export function refuseOptions(options: Options, names: readonly string[], subject: string): void {
  for (const name of names) {
    if (options[name] !== undefined) throw new TypeError(`${name} does not apply to ${subject}`);
  }
}

export function isVarint({ encoding }: Layout): boolean {
  return encoding === "varint" || encoding === "zigzag";
}

/** Whether the size of the values depends on what they are. */
export function hasVariableSize(layout: Layout): boolean {
  return isVarint(layout) || layout.encoding === "rle";
}

/** The layout as messages speak of it: packed values are a bit field even at the width of their lane. */
export function asField(layout: Layout): Field {
  const isPacked = layout.encoding === "bitpacked" || layout.encoding === "rle";
  return isPacked ? { ...layout, lane: intTypeOfSize(8, layout.lane.signed) } : layout;
}
