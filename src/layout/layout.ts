import { type Bounds, type IntType, intTypeNamed, intTypeOfSize } from "../base/int-type.js";
import { integerIn, type Options, oneOf } from "../base/options.js";
import { isBigEndian } from "../enum/field.js";

const ENCODINGS = ["fixed", "bitpacked", "varint", "zigzag"] as const;
const BIT_ORDERS = ["lsb", "msb"];

type Encoding = (typeof ENCODINGS)[number];

/** Checked layout options, with every default filled in. */
export interface Layout {
  readonly encoding: Encoding;
  readonly byteOffset: number;
  /** Undefined to read to the end. */
  readonly count: number | undefined;
  /** The type that values are unpacked to. For the fixed encoding, that is the wire. */
  readonly lane: IntType;
  /** Big-endian bytes, or for bit-packed values the most significant bit first. */
  readonly bigEndian: boolean;
  readonly stride: number;
  readonly fieldOffset: number;
  readonly bitOffset: number;
  readonly bitWidth: number;
}

const FIXED_ONLY = ["endian", "wire", "stride", "fieldOffset", "bitOffset"];
const NOT_FOR_VARINTS = [...FIXED_ONLY, "bitWidth", "bitOrder"];

export const LAYOUT_OPTIONS: readonly string[] = [
  "encoding",
  "byteOffset",
  "count",
  ...NOT_FOR_VARINTS,
];

const MAX = Number.MAX_SAFE_INTEGER;

/** `type` is the repr, or the element type where the input has one. */
export function resolveLayout(options: Options, type: IntType): Layout {
  const encoding = oneOf(options.encoding, "encoding", ENCODINGS);
  const byteOffset = optional(options.byteOffset, "byteOffset", 0, MAX) ?? 0;
  const count = optional(options.count, "count", 0, MAX);
  if (encoding === "fixed") return fixedLayout(options, type, byteOffset, count);
  const isPacked = encoding === "bitpacked";
  refuseOptions(options, isPacked ? FIXED_ONLY : NOT_FOR_VARINTS, `the ${encoding} encoding`);
  const bitWidth = isPacked
    ? integerIn(options.bitWidth, "bitWidth", 1, 32)
    : Math.max(type.size * 8, 32);
  return {
    encoding,
    byteOffset,
    count,
    lane: intTypeOfSize(bitWidth <= 8 ? 1 : bitWidth <= 32 ? 4 : 8, type.signed),
    bigEndian: oneOf(options.bitOrder, "bitOrder", BIT_ORDERS) === "msb",
    stride: 0,
    fieldOffset: 0,
    bitOffset: 0,
    bitWidth,
  };
}

function fixedLayout(
  options: Options,
  type: IntType,
  byteOffset: number,
  count: number | undefined,
): Layout {
  if (options.bitOrder !== undefined) refuseOptions(options, ["bitOrder"], "the fixed encoding");
  const lane = options.wire === undefined ? type : intTypeNamed(options.wire, "wire");
  const bits = lane.size * 8;
  const stride = optional(options.stride, "stride", lane.size, MAX) ?? lane.size;
  const fieldOffset = optional(options.fieldOffset, "fieldOffset", 0, MAX) ?? 0;
  if (fieldOffset + lane.size > stride) {
    throw new RangeError(
      `A ${lane.name} at fieldOffset ${fieldOffset} needs a stride of at least ${fieldOffset + lane.size}, got ${options.stride ?? "none"}`,
    );
  }
  const bitOffset = optional(options.bitOffset, "bitOffset", 0, bits - 1) ?? 0;
  const bitWidth = optional(options.bitWidth, "bitWidth", 1, bits) ?? bits - bitOffset;
  if (bitOffset + bitWidth > bits) {
    throw new RangeError(
      `bitOffset ${bitOffset} plus bitWidth ${bitWidth} must be at most ${bits}, the bits of a ${lane.name}`,
    );
  }
  const bigEndian = isBigEndian(options.endian);
  const encoding = "fixed";
  return { encoding, byteOffset, count, lane, bigEndian, stride, fieldOffset, bitOffset, bitWidth };
}

function optional(value: unknown, option: string, min: number, max: number): number | undefined {
  return value === undefined ? undefined : integerIn(value, option, min, max);
}

export function refuseOptions(options: Options, names: readonly string[], subject: string): void {
  for (const name of names) {
    if (options[name] !== undefined) throw new TypeError(`${name} does not apply to ${subject}`);
  }
}

export function isVarint({ encoding }: Layout): boolean {
  return encoding === "varint" || encoding === "zigzag";
}

export function hasBitField({ bitWidth, lane }: Layout): boolean {
  return bitWidth < lane.size * 8;
}

/** The lowest and highest value that the layout can store. */
export function storableRange({ lane, bitWidth }: Layout): Bounds {
  if (bitWidth === lane.size * 8) return lane;
  const limit = 1n << BigInt(lane.signed ? bitWidth - 1 : bitWidth);
  return { min: lane.signed ? -limit : 0n, max: limit - 1n };
}
