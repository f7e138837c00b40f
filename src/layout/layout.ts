import { type IntType, intTypeOfSize } from "../base/int-type.js";
import type { Options } from "../base/options.js";
import {
  flag,
  forbidOptions,
  oneOf,
  optionalIn,
  requireMultiple,
  sizeOption,
} from "../base/options.js";
import type { Encoding, StoredBits, Wire } from "../base/stored-bits.js";
import {
  BIT_OPTIONS,
  BYTE,
  ENCODINGS,
  isBigEndian,
  resolveBits,
  suggestWire,
  wireName,
  wireNamed,
  wireOf,
} from "../base/stored-bits.js";
import { show } from "../base/wording.js";

const BIT_ORDERS = ["lsb", "msb"];

/** Checked layout options, with every default filled in. */
export interface Layout extends StoredBits {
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
  /** Packed bits lie in words of this many bytes, and each row skips `skipBits` first. */
  readonly wordSize: number;
  readonly skipBits: number;
  /** `wordSize - 1` if the bits run through the bytes of a word from the last to the first, else 0. */
  readonly byteFlip: number;
}

const ROW_OPTIONS = ["rowLength", "rowStride"];

/** What each encoding takes, beside `byteOffset` and `count`. */
const OPTIONS_OF: Readonly<Record<Encoding, readonly string[]>> = {
  fixed: [...BIT_OPTIONS, "stride", "fieldOffset", ...ROW_OPTIONS],
  bitpacked: [...BIT_OPTIONS, "bitOrder", ...ROW_OPTIONS],
  varint: [],
  zigzag: [],
  rle: ["bitWidth"],
};

/** Those that some encodings take, and others do not. */
const OWN_OPTIONS = [...OPTIONS_OF.fixed, "bitOrder"];

export const LAYOUT_OPTIONS: readonly string[] = [
  "encoding",
  "byteOffset",
  "count",
  ...OWN_OPTIONS,
];

const MAX = Number.MAX_SAFE_INTEGER;

/** What the kind of input adds to its layout. */
interface InputTraits {
  readonly hint?: string | undefined;
  /** The elements of a typed array, which are its wire or its words. */
  readonly elements?: Wire;
}

/** `type` is the wire unless the options name another. For packed values, it only says if they are signed. */
export function resolveLayout(
  options: Options,
  type: Wire,
  { hint, elements }: InputTraits = {},
): Layout {
  const encoding = oneOf(options.encoding, "encoding", ENCODINGS);
  const isFixed = encoding === "fixed";
  if (!isFixed || options.bitOrder !== undefined) forbidForeignOptions(options, encoding);
  const field = isFixed
    ? resolveBits(options, elements ?? type)
    : packedField(options, encoding, type.lane);
  const fieldSize = isFixed ? field.size : 0;
  const stride = optionalIn(options.stride, "stride", 1, MAX) ?? fieldSize;
  const fieldOffset = optionalIn(options.fieldOffset, "fieldOffset", 0, MAX) ?? 0;
  if (fieldOffset + fieldSize > stride) {
    const fix = options.stride === undefined ? "" : suggestWire(field, stride - fieldOffset);
    throw new RangeError(
      `The ${wireName(field)} at fieldOffset ${fieldOffset} needs a stride of at least ${fieldOffset + fieldSize}, got ${options.stride ?? "none"}${fix}`,
    );
  }
  const wordSize = isFixed ? 1 : (elements?.size ?? wordSizeOf(options));
  const layout: Layout = {
    encoding,
    byteOffset: options.byteOffset === undefined ? 0 : sizeOption(options.byteOffset, "byteOffset"),
    count: options.count === undefined ? undefined : sizeOption(options.count, "count"),
    lane: field.lane,
    size: field.size,
    isFloat: field.isFloat,
    bigEndian: field.bigEndian,
    bitOffset: field.bitOffset,
    bitWidth: field.bitWidth,
    stride,
    fieldOffset,
    fieldSize,
    rowLength: optionalIn(options.rowLength, "rowLength", 1, MAX) ?? 0,
    rowStride: optionalIn(options.rowStride, "rowStride", 1, MAX) ?? 0,
    wordSize,
    skipBits: isFixed ? 0 : (optionalIn(options.bitOffset, "bitOffset", 0, 7) ?? 0),
    byteFlip: wordSize > 1 && isBigEndian(options.endian) !== field.bigEndian ? wordSize - 1 : 0,
    hint,
  };
  if (layout.rowLength > 0 || layout.rowStride > 0) checkRows(layout);
  // Values of no bits take no bytes, wherever those would have been.
  return layout.bitWidth === 0
    ? { ...layout, rowLength: 0, rowStride: 0, skipBits: 0, byteFlip: 0 }
    : layout;
}

function wordSizeOf(options: Options): number {
  if (options.wire === undefined) {
    const subject = "packed bits without a wire; give the type of their words, or set bitOrder";
    forbidOptions(options, ["endian"], subject);
    return 1;
  }
  const { lane, size, isFloat } = wireNamed(options.wire);
  if (size > 1 && size === lane.size && !isFloat) return size;
  throw new RangeError(
    `The bitpacked encoding takes a wire of 16, 32 or 64 bits of integer, got ${show(options.wire)}`,
  );
}

function forbidForeignOptions(options: Options, encoding: Encoding): void {
  for (const name in options) {
    const isForeign = OWN_OPTIONS.includes(name) && !OPTIONS_OF[encoding].includes(name);
    if (isForeign) forbidOptions(options, [name], `the ${encoding} encoding`);
  }
}

/** For values that are not whole bytes. They are unpacked to bytes where they fit, else to words. */
function packedField(options: Options, encoding: Encoding, type: IntType): StoredBits {
  const isRuns = encoding === "rle";
  const hasWidth = isRuns || encoding === "bitpacked";
  if (hasWidth && options.bitWidth === undefined) {
    throw new TypeError(`The ${encoding} encoding needs a bitWidth`);
  }
  const bitWidth = optionalIn(options.bitWidth, "bitWidth", 0, 32) ?? Math.max(type.size * 8, 32);
  const signed = (flag(options.signed, "signed") ?? type.signed) && !isRuns && bitWidth > 0;
  const size = bitWidth <= 8 ? 1 : bitWidth <= 32 ? 4 : 8;
  const lane = intTypeOfSize(size, signed);
  const bigEndian = oneOf(options.bitOrder, "bitOrder", BIT_ORDERS) === "msb";
  return { encoding, lane, size, isFloat: false, bigEndian, bitOffset: 0, bitWidth };
}

function checkRows(layout: Layout): void {
  const { rowLength, rowStride } = layout;
  if (rowLength === 0 || rowStride === 0) {
    const [given, missing] = rowLength === 0 ? ["rowStride", "rowLength"] : ROW_OPTIONS;
    throw new TypeError(`${given} needs ${missing} too`);
  }
  requireMultiple(rowStride, "rowStride", layout.wordSize, "the words of its wire");
  const needed = bytesInRow(layout, rowLength, true);
  if (rowStride < needed) {
    throw new RangeError(
      `rowStride is ${rowStride}, but a row of ${rowLength} values takes ${needed} bytes`,
    );
  }
}

/** In whole words. */
export function bytesForBits({ wordSize }: Layout, bits: number): number {
  return Math.ceil(bits / (8 * wordSize)) * wordSize;
}

/** The bytes that `count` values take within a row. Unless records are whole, the last ends at its field. */
export function bytesInRow(layout: Layout, count: number, wholeRecords: boolean): number {
  const { encoding, stride, fieldOffset, fieldSize, bitWidth, skipBits } = layout;
  if (encoding !== "fixed") return bytesForBits(layout, skipBits + count * bitWidth);
  return wholeRecords ? count * stride : (count - 1) * stride + fieldOffset + fieldSize;
}

export function isVarint({ encoding }: StoredBits): boolean {
  return encoding === "varint" || encoding === "zigzag";
}

/** Whether the size of the values depends on what they are. */
export function hasVariableSize(layout: StoredBits): boolean {
  return isVarint(layout) || layout.encoding === "rle";
}

/** The layout as errors describe it: packed values are a bit field even at the width of their lane. */
export function asBitField(layout: StoredBits): StoredBits {
  const isPacked = layout.encoding === "bitpacked" || layout.encoding === "rle";
  return isPacked ? { ...layout, ...wireOf(intTypeOfSize(8, layout.lane.signed)) } : layout;
}

/** Whether the values are whole bytes with nothing between them. */
export function isPlainBytes({ stride, bitWidth, rowLength }: Layout): boolean {
  return stride === 1 && bitWidth === 8 && rowLength === 0;
}

/** The layout in which a whole record is one value. */
export function layoutOfRecords(stride: number, { byteOffset, count }: Options): Layout {
  return { ...resolveLayout({ byteOffset, count, stride }, BYTE), fieldSize: stride };
}
