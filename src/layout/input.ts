// Tells what kind of input a call has, and checks its layout.

import { grown, type IntegerArray } from "../base/arrays.js";
import type { LaneType } from "../base/floats.js";
import { holdsExactly, isFloat16Array, laneTypeOf, numberArrayOf } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import {
  canonical,
  fits,
  INT_TYPES,
  intTypeOfSize,
  isInteger,
  isNumeric,
  liesWithin,
} from "../base/int-type.js";
import { flag, forbidOptions, type Options, requireMultiple } from "../base/options.js";
import { NO_BYTES, type Wire, wireName, wireNamed, wireOf } from "../base/stored-bits.js";
import { arrayClassOf, bytesOf, isBytes, toBytes, viewBytes } from "../base/views.js";
import { show, withArticle } from "../base/wording.js";
import { type Layout, resolveLayout } from "./layout.js";
import { isMark, type Marks } from "./no-data.js";

/** Any kind of input, as bytes and their layout. */
export interface StoredInput {
  readonly layout: Layout;
  readonly bytes: Uint8Array;
  /** If it is set, the layout and `byteLength` are those of the typed array that it becomes. */
  readonly array: ArrayInput | undefined;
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

/** The options that bear on how wide the lanes must be. */
interface LaneRules {
  readonly noData?: { readonly marks: Marks } | undefined;
  readonly dictionary?: object | undefined;
}

/** `type` is that of the values, and so the wire unless the input or the options name another. */
export function resolveInput(
  type: Wire,
  input: unknown,
  options: Options,
  rules: LaneRules,
): StoredInput {
  const areElements = flag(options.elements, "elements");
  if (!areElements && isBytes(input)) {
    const layout = layoutOfBytes(type, options, rules, arrayClassOf(input) !== undefined);
    const bytes = toBytes(input, "The input");
    return { layout, bytes, array: undefined, byteLength: bytes.length, isElements: false };
  }
  if (Array.isArray(input))
    return fromArray(rules.dictionary ? DICTIONARY_INDICES : type, input, options);
  const areHalves = isFloat16Array(input);
  const elements = areHalves ? wireNamed("f32") : laneTypeOf(input);
  if (!elements) {
    const expected = areElements
      ? "With elements: true, the input must be"
      : "The input must be bytes,";
    throw new TypeError(
      `${expected} a typed array of numbers or an array of integers, got ${show(input)}`,
    );
  }
  const subject = withArticle(arrayClassOf(input) as string);
  const isPackedSigned = type.lane.signed && !rules.dictionary;
  const wire = wireOf(elements.lane, elements.isFloat);
  const layout = elementLayout(options, wire, subject, isPackedSigned);
  const bytes = viewBytes(input, "The input");
  const array = areHalves ? { items: input as Float32Array, type: elements } : undefined;
  return { layout, bytes, array, byteLength: bytes.length * (array ? 2 : 1), isElements: true };
}

function describesBytes({ encoding = "fixed", wire, endian, stride }: Options): boolean {
  return encoding !== "fixed" || (wire ?? endian ?? stride) !== undefined;
}

/** `mayBeElements` says that the bytes are a typed array, whose elements may be what was meant. */
export function layoutOfBytes(
  type: Wire,
  options: Options,
  rules: LaneRules,
  mayBeElements: boolean,
): Layout {
  const { encoding = "fixed" } = options;
  const hint =
    mayBeElements && type.size > 1 && !describesBytes(options) ? ELEMENTS_HINT : undefined;
  const wire = encoding === "fixed" ? type : wireOf(packedType(type, encoding, rules));
  return resolveLayout(options, wire, { hint });
}

/** Packed values and varints have no wire. A varint's lane must also hold the marks for no data. */
function packedType({ lane, isFloat }: Wire, encoding: unknown, rules: LaneRules): IntType {
  // Indices into a dictionary are never negative.
  const own = rules.dictionary ? intTypeOfSize(1, false) : lane;
  if (encoding !== "varint" && encoding !== "zigzag") return own;
  if (isFloat) return intTypeOfSize(8, true);
  if (!rules.noData) return own;
  const marks = [...rules.noData.marks].filter(isInteger);
  const held = (type: IntType): number => marks.filter((mark) => fits(mark, type)).length;
  const wider = INT_TYPES.filter((type) => liesWithin(own, type));
  return wider.reduce((best, type) => (held(type) > held(best) ? type : best), own);
}

/** `isPackedSigned` is the default for values that are packed into the elements. */
function elementLayout(
  options: Options,
  wire: Wire,
  subject: string,
  isPackedSigned = false,
): Layout {
  const { encoding = "fixed", endian } = options;
  const name = wireName(wire);
  const areWords = encoding === "bitpacked" && !wire.isFloat && subject !== "an array";
  // The sign of a word does not matter to its bits.
  const wires = areWords ? [`u${8 * wire.size}`, `i${8 * wire.size}`] : [name];
  const isOwnWire = wires.includes(options.wire as string);
  const conflict =
    (endian !== undefined && "endian") ||
    (encoding !== "fixed" && !areWords && `encoding ${show(encoding)}`) ||
    (options.wire !== undefined && !isOwnWire && `wire ${show(options.wire)}`);
  if (conflict) {
    throw new TypeError(
      `${conflict} does not apply to ${subject}, which holds ${name} values; pass bytes instead`,
    );
  }
  const packed = wireOf(intTypeOfSize(wire.size, isPackedSigned));
  const layout = resolveLayout(options, packed, { elements: wire });
  for (const option of ["byteOffset", "stride", "fieldOffset", "rowStride"] as const)
    requireMultiple(layout[option], option, wire.size, subject);
  return layout;
}

function fromArray(type: Wire, items: readonly unknown[], options: Options): StoredInput {
  const { size } = type.lane;
  const layout = elementLayout(options, type, "an array");
  if (layout.byteOffset !== 0 || layout.stride !== size || layout.rowLength > 0) {
    forbidOptions(options, ["stride", "rowStride", "byteOffset"], "an array, which has no bytes");
  }
  const array = { items, type };
  const byteLength = items.length * size;
  return { layout, bytes: NO_BYTES, array, byteLength, isElements: true };
}

/** Room for more values, unless one call cannot take them. */
export function doubled<T extends IntegerArray>(array: T): T {
  requireOneCall(array.length);
  return grown(array, 2 * array.length + 1);
}

// Arrays whose elements are not lanes as they lie: plain ones, and those of 16-bit floats. A call copies
// them to a typed array, and reads that as it would any other.

/** Indices into a dictionary are not values of the enum, so they need not fit its repr. */
const DICTIONARY_INDICES: Wire = /* @__PURE__ */ wireOf(/* @__PURE__ */ intTypeOfSize(4, true));

export interface ArrayInput {
  readonly items: ArrayLike<unknown>;
  /** That of the elements to make. */
  readonly type: LaneType;
  readonly standIn?: StandIn;
}

/** A mark for no data may not fit a lane, so this element is written for it. */
interface StandIn {
  readonly element: Value;
  readonly marks: Marks;
  /** Whether it must not be written for anything else. */
  readonly isReserved: boolean;
}

export interface Converted {
  readonly bytes: Uint8Array;
  /** 1 for each item that no element can hold, if there are any. It is an error only where it is asked for. */
  readonly misfits: Uint8Array | undefined;
}

export function convertArray({ items, type, standIn }: ArrayInput, count: number): Converted {
  if (isFloat16Array(items))
    return { bytes: bytesOf(new Float32Array(items as Float32Array)), misfits: undefined };
  const { lane, isFloat } = type;
  const elements = new (numberArrayOf(type))(count);
  const reserved = standIn?.isReserved ? standIn.element : undefined;
  let misfits: Uint8Array | undefined;
  for (let i = 0; i < count; i++) {
    const item = items[i];
    if (isFloat && isNumeric(item) && holdsExactly(type, item)) {
      elements[i] = Number(item);
    } else if (!isFloat && isInteger(item) && fits(item, lane) && Number(item) !== reserved) {
      elements[i] = canonical(item, lane);
    } else if (standIn && isMark(standIn.marks, item)) {
      elements[i] = standIn.element;
    } else {
      misfits ??= new Uint8Array(count);
      misfits[i] = 1;
    }
  }
  return { bytes: bytesOf(elements), misfits };
}
