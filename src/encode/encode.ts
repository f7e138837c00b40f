// `encode`, and the bytes that it writes to.

import type { IntegerArray } from "../base/arrays.js";
import type { Allocated, Bytes, Exactly } from "../base/byte-types.js";
import { checkOptions, forbidOptions } from "../base/options.js";
import { wireOf } from "../base/stored-bits.js";
import { arrayClassOf, overlap, toBytes } from "../base/views.js";
import { resolveEngine } from "../engine/choose.js";
import type { Indexed } from "../engine/engine.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { hasVariableSize, LAYOUT_OPTIONS, type Layout, resolveLayout } from "../layout/layout.js";
import type { BulkOptions } from "../layout/layout-types.js";
import { indexVariants } from "./index-variants.js";
import { writerFor } from "./writer.js";

const ENCODE_OPTIONS = [...LAYOUT_OPTIONS, "engine", "into", "noData", "dictionary"];

/**
 * Encodes a column or other iterable of variants into new bytes.
 *
 * @throws InvalidValueError at the first variant that the enum cannot take.
 */
export function encode<E extends Enum>(
  enumeration: E,
  source: Iterable<VariantOf<E> | AliasOf<E>>,
): Allocated<Uint8Array>;
/**
 * Encodes a column or other iterable of variants. New bytes are zero but for the fields. With `into`,
 * only the fields' own bits change, and none if the call throws. It returns `into`; for varints and
 * runs, up to the last byte written.
 *
 * @throws InvalidValueError at the first variant that the enum or the layout cannot take.
 */
export function encode<
  E extends Enum,
  O extends EncodeOptions | undefined = EncodeOptions | undefined,
>(
  enumeration: E,
  source: Iterable<VariantOf<E> | AliasOf<E>>,
  options: Exactly<O, EncodeOptions>,
): Encoded<O>;
export function encode(enumeration: unknown, source: unknown, given?: unknown): Uint8Array {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, ENCODE_OPTIONS);
  const subject = "encode, which writes each variant as its own value";
  forbidOptions(options, ["noData", "dictionary"], subject);
  const engine = resolveEngine(options.engine);
  const layout = resolveLayout(options, wireOf(def.type));
  const { into } = options;
  const target = { def, layout, engine };
  const indexed = indexVariants(target, source);
  checkCount(layout, indexed.indices.length, "variants");

  // The room is checked only now, since the caller's iterator may have resized `into`.
  const old = into === undefined ? undefined : toBytes(into, "into");
  const wholeRecords = !old || layout.count === undefined;
  const { end, write } = writerFor(target, old ? apartFrom(old, indexed) : indexed, wholeRecords);
  const bytes = old ? requireRoom(old, end) : new Uint8Array(end);
  write(bytes);
  if (hasVariableSize(layout) && end < bytes.length) return writtenPart(into, bytes, end);
  return resultOf(into, bytes);
}

/** The options of `encode`. */
export interface EncodeOptions extends BulkOptions {
  /** The bytes to write into. Only the fields' own bits change, and none if the call throws. */
  readonly into?: Bytes | undefined;
}

/** New bytes, unless the options may have `into`. */
export type Encoded<O> = O extends undefined
  ? Allocated<Uint8Array>
  : O[keyof O & "into"] extends undefined
    ? Allocated<Uint8Array>
    : Uint8Array;

// The bytes that are written to, and how many values they take.

export function checkCount({ count, rowLength }: Layout, found: number, items: string): void {
  if (count !== undefined && found !== count) {
    throw new RangeError(`count is ${count}, but there are ${found} ${items} to encode`);
  }
  if (count === undefined && rowLength > 0 && found % rowLength !== 0) {
    throw new RangeError(
      `${found} ${items} end inside a row of ${rowLength} (rowLength); give count to allow that`,
    );
  }
}

export function requireRoom(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length >= length) return bytes;
  throw new RangeError(`into must have room for ${length} bytes, got ${bytes.length}`);
}

/** `into` itself where it is a Uint8Array, and else our view of it. */
export function resultOf(into: unknown, bytes: Uint8Array): Uint8Array {
  return arrayClassOf(into) === "Uint8Array" ? (into as Uint8Array) : bytes;
}

/** Part of a Node Buffer is a Buffer. Another subclass may have a constructor of its own. */
function writtenPart(into: unknown, bytes: Uint8Array, length: number): Uint8Array {
  const { Buffer } = globalThis as { Buffer?: { prototype: object } };
  const isBuffer = Object.getPrototypeOf(into) === Buffer?.prototype;
  return (isBuffer ? (into as Uint8Array) : bytes).subarray(0, length);
}

/** The array, or a copy of it if writing to `bytes` would change it. */
export function safeFrom<T extends IntegerArray>(bytes: Uint8Array, array: T): T {
  return overlap(bytes, array) ? (array.slice() as T) : array;
}

export function apartFrom(bytes: Uint8Array, { indices, values, unknowns }: Indexed): Indexed {
  const own = unknowns && {
    positions: safeFrom(bytes, unknowns.positions),
    values: safeFrom(bytes, unknowns.values),
  };
  return { indices: safeFrom(bytes, indices), values, unknowns: own };
}
