import { canonical, fits, type IntType, isInteger } from "../base/int-type.js";
import { ARRAY_OF, elementTypeOf } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import type { Options } from "../base/options.js";
import { arrayClassOf, isBytes, toBytes, viewBytes } from "../base/views.js";
import type { Definition } from "../enum/definition.js";
import { type Layout, refuseOptions, resolveLayout } from "./layout.js";

/** Any kind of input, as bytes and their layout. */
export interface StoredInput {
  readonly layout: Layout;
  /** Empty for an array. */
  readonly bytes: Uint8Array;
  /** An array stands for the bytes of a typed array of the repr, which are made as they are read. */
  readonly array: readonly unknown[] | undefined;
  readonly byteLength: number;
  /** Whether the caller gave integers rather than bytes, and so has no byte order to get wrong. */
  readonly isElements: boolean;
}

export const MAX_VALUES_PER_CALL: number = 2 ** 31 - 1;

export function requireOneCall(count: number): void {
  if (count <= MAX_VALUES_PER_CALL) return;
  throw new RangeError(
    `One call takes at most 2^31 - 1 values, got a count of ${count}; use smaller chunks, with a stream from createDecoder or createDecodeStream`,
  );
}

export function resolveInput(def: Definition, input: unknown, options: Options): StoredInput {
  if (isBytes(input)) {
    const layout = resolveLayout(options, def.type);
    const bytes = toBytes(input, "The input");
    return { layout, bytes, array: undefined, byteLength: bytes.length, isElements: false };
  }
  if (Array.isArray(input)) return fromArray(def, input, options);
  const type = elementTypeOf(input);
  if (!type) {
    throw new TypeError(
      `The input must be bytes, an integer typed array or an array of integers, got ${show(input)}`,
    );
  }
  const layout = elementLayout(options, type, `a ${arrayClassOf(input)}`);
  const bytes = viewBytes(input, "The input");
  return { layout, bytes, array: undefined, byteLength: bytes.length, isElements: true };
}

function elementLayout(options: Options, type: IntType, subject: string): Layout {
  const layout = resolveLayout(options, type);
  const conflict =
    (options.endian !== undefined && "endian") ||
    (layout.encoding !== "fixed" && `encoding "${layout.encoding}"`) ||
    (options.wire !== undefined && options.wire !== type.name && `wire "${options.wire}"`);
  if (conflict) {
    throw new TypeError(
      `${conflict} does not apply to ${subject}, which holds ${type.name} values; pass bytes instead`,
    );
  }
  for (const name of ["byteOffset", "stride", "fieldOffset", "rowStride"] as const) {
    if (layout[name] % type.size !== 0) {
      throw new RangeError(
        `${name} must be a multiple of ${type.size} for ${subject}, got ${layout[name]}`,
      );
    }
  }
  return layout;
}

function fromArray({ type }: Definition, input: readonly unknown[], options: Options): StoredInput {
  const layout = elementLayout(options, type, "an array");
  if (layout.byteOffset !== 0 || layout.stride !== type.size || layout.rowLength > 0) {
    refuseOptions(options, ["stride", "rowStride", "byteOffset"], "an array, which has no bytes");
  }
  const byteLength = input.length * type.size;
  return { layout, bytes: new Uint8Array(0), array: input, byteLength, isElements: true };
}

/**
 * Up to `count` elements from `first` on, as bytes. It stops before one that `type` cannot hold, so
 * that faults surface in input order.
 */
export function arrayBlock(
  array: readonly unknown[],
  first: number,
  count: number,
  type: IntType,
): Uint8Array {
  const elements = new ARRAY_OF[type.name](count);
  let length = 0;
  while (length < count) {
    const element = array[first + length];
    if (!isInteger(element) || !fits(element, type)) break;
    elements[length++] = canonical(element, type);
  }
  return new Uint8Array(elements.buffer, 0, length * type.size);
}
