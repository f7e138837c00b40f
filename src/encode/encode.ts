import type { Allocated, Exactly } from "../base/byte-types.js";
import { checkOptions, forbidOptions } from "../base/options.js";
import { toBytes } from "../base/views.js";
import { wireOf } from "../base/wire.js";
import { resolveEngine } from "../engine/choose.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { hasVariableSize, LAYOUT_OPTIONS, resolveLayout } from "../layout/layout.js";
import { indexVariants } from "./index-variants.js";
import { apartFrom, checkCount, requireRoom, resultOf, writtenPart } from "./output.js";
import type { Encoded, EncodeOptions } from "./types.js";
import { writerFor } from "./writer.js";

const ENCODE_OPTIONS: readonly string[] = [
  ...LAYOUT_OPTIONS,
  "engine",
  "into",
  "noData",
  "dictionary",
];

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
  forbidOptions(
    options,
    ["noData", "dictionary"],
    "encode, which writes each variant as its own value",
  );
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
