import { intTypeOfSize } from "../base/int-type.js";
import { checkOptions } from "../base/options.js";
import type { Allocated } from "../base/types.js";
import { arrayClassOf, toBytes } from "../base/views.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum, VariantOf } from "../enum/types.js";
import { isVarint, LAYOUT_OPTIONS, type Layout, resolveLayout } from "../layout/layout.js";
import { lengthOf } from "../layout/offsets.js";
import { apartFrom, indexVariants, varintsEnd } from "./index-variants.js";
import type { EncodeOptions } from "./types.js";

const ENCODE_OPTIONS: readonly string[] = [...LAYOUT_OPTIONS, "engine", "into"];

/**
 * Encodes a column or other iterable of variants into new bytes. All but the fields are zero.
 *
 * @throws InvalidValueError at the first variant that the enum or the layout cannot take.
 */
export function encode<E extends Enum>(
  enumeration: E,
  source: Iterable<VariantOf<E>>,
  options?: EncodeOptions & { readonly into?: undefined },
): Allocated<Uint8Array>;
/**
 * Encodes a column or other iterable of variants into `into`, and returns it; for varints, up to
 * the last byte written. Only the fields' own bits change, and none if the call throws.
 *
 * @throws InvalidValueError at the first variant that the enum or the layout cannot take.
 */
export function encode<E extends Enum>(
  enumeration: E,
  source: Iterable<VariantOf<E>>,
  options: EncodeOptions,
): Uint8Array;
export function encode(enumeration: unknown, source: unknown, given?: unknown): Uint8Array {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, ENCODE_OPTIONS);
  const choice = resolveEngine(options.engine);
  const layout = resolveLayout(options, def.type);
  const { into } = options;
  const target = { def, layout, choice };
  let indexed = indexVariants(target, source);
  const count = indexed.indices.length;
  const hasCount = layout.count !== undefined;
  if (hasCount && count !== layout.count) {
    throw new RangeError(`count is ${layout.count}, but there are ${count} variants to encode`);
  }

  const wholeRecords = into === undefined || !hasCount;
  const length = isVarint(layout)
    ? varintsEnd(target, indexed)
    : lengthOf(layout, count, wholeRecords);
  const bytes = into === undefined ? new Uint8Array(length) : checkInto(into, length);
  if (into !== undefined) indexed = apartFrom(bytes, indexed);
  const engine = engineFor(choice, count, layout.stride);
  engine.write(simplified(layout, count, length), indexed, bytes);
  if (isVarint(layout) && length < bytes.length) return writtenPart(into, bytes, length);
  return arrayClassOf(into) === "Uint8Array" ? (into as Uint8Array) : bytes;
}

function checkInto(into: unknown, length: number): Uint8Array {
  const bytes = toBytes(into, "into");
  if (bytes.length < length) {
    throw new RangeError(`into must have room for ${length} bytes, got ${bytes.length}`);
  }
  return bytes;
}

/** Part of a Node Buffer is a Buffer. Any other subclass might be made in a way of its own. */
function writtenPart(into: unknown, bytes: Uint8Array, length: number): Uint8Array {
  const { Buffer } = globalThis as { Buffer?: { prototype: object } };
  const isBuffer = Object.getPrototypeOf(into) === Buffer?.prototype;
  return (isBuffer ? (into as Uint8Array) : bytes).subarray(0, length);
}

/** Varints that take one byte each are plain bytes, which are far quicker to write. */
function simplified(layout: Layout, count: number, length: number): Layout {
  const { encoding, byteOffset } = layout;
  const areBytes = encoding === "varint" && length - byteOffset === count;
  return areBytes ? resolveLayout({ byteOffset }, intTypeOfSize(1, false)) : layout;
}
