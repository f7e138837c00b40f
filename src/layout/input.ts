import { hasBitField } from "../base/field.js";
import { laneTypeOf } from "../base/floats.js";
import {
  canonical,
  fits,
  INT_TYPES,
  intTypeOfSize,
  isInteger,
  liesWithin,
} from "../base/int-type.js";
import { ARRAY_OF, grown, type IntegerArray } from "../base/integer-array.js";
import { show, withArticle } from "../base/messages.js";
import { flag, type Options, refuseOptions, requireMultiple } from "../base/options.js";
import { arrayClassOf, isBytes, toBytes, viewBytes } from "../base/views.js";
import { type Wire, wireName, wireOf } from "../base/wire.js";
import type { Definition } from "../enum/definition.js";
import { valueOfVariant } from "../enum/scalar.js";
import { type Layout, resolveLayout } from "./layout.js";
import { isNoData, type Reading, type Rules } from "./reading.js";

/** Any kind of input, as bytes and their layout. */
export interface StoredInput {
  readonly layout: Layout;
  /** Empty for an array. */
  readonly bytes: Uint8Array;
  /** An array stands for the bytes of a typed array, which are made as they are read. */
  readonly array: readonly unknown[] | undefined;
  readonly byteLength: number;
  /** Whether the caller gave numbers rather than bytes, and so has no byte order to get wrong. */
  readonly isElements: boolean;
}

export const MAX_VALUES_PER_CALL: number = 2 ** 31 - 1;

export function requireOneCall(count: number): void {
  if (count <= MAX_VALUES_PER_CALL) return;
  throw new RangeError(
    `One call takes at most 2^31 - 1 values, got a count of ${count}; use smaller chunks, with a stream from createDecoder or createDecodeStream`,
  );
}

const ELEMENTS_HINT = 'If each byte is one value, set elements: true, or in a stream wire: "u8"';

export function resolveInput(
  def: Definition,
  input: unknown,
  options: Options,
  rules: Rules,
): StoredInput {
  const areElements = flag(options.elements, "elements");
  if (!areElements && isBytes(input)) {
    const layout = layoutOfBytes(def, options, rules, arrayClassOf(input) !== undefined);
    const bytes = toBytes(input, "The input");
    return { layout, bytes, array: undefined, byteLength: bytes.length, isElements: false };
  }
  if (Array.isArray(input)) return fromArray(def, input, options, rules);
  const type = laneTypeOf(input);
  if (!type) {
    const expected = areElements
      ? "With elements: true, the input must be"
      : "The input must be bytes,";
    throw new TypeError(
      `${expected} a typed array of numbers or an array of integers, got ${show(input)}`,
    );
  }
  const wire = { size: type.lane.size, ...type };
  const layout = elementLayout(
    options,
    wire,
    def.type.signed && !rules.dictionary,
    withArticle(arrayClassOf(input) as string),
  );
  const bytes = viewBytes(input, "The input");
  return { layout, bytes, array: undefined, byteLength: bytes.length, isElements: true };
}

function describesBytes({ encoding = "fixed", wire, endian, stride }: Options): boolean {
  return encoding !== "fixed" || (wire ?? endian ?? stride) !== undefined;
}

/** `mayBeElements` says that the bytes are a typed array, whose elements may be what was meant. */
export function layoutOfBytes(
  { type }: Definition,
  options: Options,
  rules: Rules,
  mayBeElements: boolean,
): Layout {
  const { encoding = "fixed" } = options;
  const hint =
    mayBeElements && type.size > 1 && !describesBytes(options) ? ELEMENTS_HINT : undefined;
  // Packed values and varints have no wire. Places have no sign, and a mark for no data may need one.
  let stored = encoding !== "fixed" && rules.dictionary ? intTypeOfSize(1, false) : type;
  const noData = rules.noData?.value;
  if ((encoding === "varint" || encoding === "zigzag") && isInteger(noData)) {
    stored = INT_TYPES.find((wider) => liesWithin(stored, wider) && fits(noData, wider)) ?? stored;
  }
  return resolveLayout(options, stored, { hint });
}

/** `isPackedSigned` is the default for values that are packed into the elements. */
function elementLayout(
  options: Options,
  wire: Wire,
  isPackedSigned: boolean,
  subject: string,
): Layout {
  const { encoding = "fixed", endian } = options;
  const name = wireName(wire);
  const areWords = encoding === "bitpacked" && !wire.isFloat && subject !== "an array";
  // The sign of a word does not matter to its bits.
  const isOwnWire = (areWords ? ["u", "i"] : [name[0]]).some(
    (kind) => options.wire === kind + name.slice(1),
  );
  const conflict =
    (endian !== undefined && "endian") ||
    (encoding !== "fixed" && !areWords && `encoding ${show(encoding)}`) ||
    (options.wire !== undefined && !isOwnWire && `wire ${show(options.wire)}`);
  if (conflict) {
    throw new TypeError(
      `${conflict} does not apply to ${subject}, which holds ${name} values; pass bytes instead`,
    );
  }
  const layout = resolveLayout(options, intTypeOfSize(wire.size, isPackedSigned), {
    elements: wire,
  });
  for (const option of ["byteOffset", "stride", "fieldOffset", "rowStride"] as const) {
    requireMultiple(layout[option], option, wire.size, subject);
  }
  return layout;
}

/** The places in a dictionary are not values of the enum, so they need not fit its repr. */
function fromArray(
  def: Definition,
  input: readonly unknown[],
  options: Options,
  rules: Rules,
): StoredInput {
  const type = rules.dictionary ? intTypeOfSize(4, true) : def.type;
  const layout = elementLayout(options, wireOf(type), false, "an array");
  if (layout.byteOffset !== 0 || layout.stride !== type.size || layout.rowLength > 0) {
    refuseOptions(options, ["stride", "rowStride", "byteOffset"], "an array, which has no bytes");
  }
  const byteLength = input.length * type.size;
  return { layout, bytes: new Uint8Array(0), array: input, byteLength, isElements: true };
}

/**
 * Up to `count` elements from `first` on, as bytes. It stops before one that they cannot hold, so that
 * faults surface in input order.
 */
export function arrayBlock(
  reading: Reading,
  array: readonly unknown[],
  first: number,
  count: number,
): Uint8Array {
  const { def, layout, noData, dictionary } = reading;
  const type = dictionary ? intTypeOfSize(4, true) : def.type;
  // A mark for no data may not fit, so it is written as the value of its variant.
  const isValues = !dictionary && layout.lane === type && !hasBitField(layout);
  const standIn = isValues && noData ? valueOfVariant(def, noData.name) : undefined;
  const elements = new ARRAY_OF[type.name](count);
  let length = 0;
  while (length < count) {
    const given = array[first + length];
    const element = standIn !== undefined && isNoData(reading, given) ? standIn : given;
    if (!isInteger(element) || !fits(element, type)) break;
    elements[length++] = canonical(element, type);
  }
  return new Uint8Array(elements.buffer, 0, length * type.size);
}

/** Room for more values, unless one call cannot take them. */
export function doubled<T extends IntegerArray>(array: T): T {
  requireOneCall(array.length);
  return grown(array, 2 * array.length + 1);
}
