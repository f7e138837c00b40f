import { toBytes } from "../base/bytes.js";
import { tagOf } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import type { NewBytes } from "../base/types.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum, VariantOf } from "../enum/types.js";
import { overlap } from "../layout/input.js";
import {
  intTypeOfSize,
  isVarint,
  LAYOUT_OPTIONS,
  type Layout,
  resolveLayout,
} from "../layout/layout.js";
import { lengthOf } from "../layout/offsets.js";
import { indexVariants, varintsEnd } from "./index-variants.js";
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
): NewBytes;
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
  const target = { def, layout, choice };
  let indexed = indexVariants(target, source);
  const count = indexed.indices.length;
  const hasCount = layout.count !== undefined;
  if (hasCount && count !== layout.count) {
    throw new RangeError(`count is ${layout.count}, but there are ${count} variants to encode`);
  }

  const { into } = options;
  const wholeRecords = into === undefined || !hasCount;
  const length = isVarint(layout)
    ? varintsEnd(target, indexed)
    : lengthOf(layout, count, wholeRecords);
  const bytes = into === undefined ? new Uint8Array(length) : checkInto(into, length);
  if (into !== undefined && overlap(bytes, indexed.indices)) {
    indexed = { ...indexed, indices: indexed.indices.slice() };
  }
  const engine = engineFor(choice, count, layout.stride);
  engine.write(def, simplified(layout, count, length), indexed, bytes);
  return isVarint(layout) && length < bytes.length ? bytes.subarray(0, length) : bytes;
}

function checkInto(into: unknown, length: number): Uint8Array {
  const bytes = toBytes(into, "into");
  if (bytes.length < length) {
    throw new RangeError(`into must have room for ${length} bytes, got ${bytes.length}`);
  }
  return tagOf(into) === "Uint8Array" ? (into as Uint8Array) : bytes;
}

/** Varints that take one byte each are plain bytes, which are far quicker to write. */
function simplified(layout: Layout, count: number, length: number): Layout {
  const { encoding, byteOffset } = layout;
  const areBytes = encoding === "varint" && length - byteOffset === count;
  return areBytes ? resolveLayout({ byteOffset }, intTypeOfSize(1, false)) : layout;
}
