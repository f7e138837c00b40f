import type { IndexArray } from "../base/integer-array.js";
import { checkOptions } from "../base/options.js";
import { elementCount, overlap, roomIn } from "../base/views.js";
import { IndexColumn } from "../column/column.js";
import { originOf } from "../column/origin.js";
import type { Column } from "../column/types.js";
import { indexArrayOf } from "../engine/engine.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum, NameOf, VariantOf } from "../enum/types.js";
import { resolveInput } from "../layout/input.js";
import type { Input } from "../layout/types.js";
import { ColumnBuilder } from "./column-builder.js";
import { decodeFew } from "./decode-few.js";
import { checkIndexArray, DECODE_OPTIONS, resolvePolicy } from "./options.js";
import { countValues, readSource } from "./read-source.js";
import { Reader, refusalError } from "./reader.js";
import type { DecodeOptions, KnownOnly } from "./types.js";

/**
 * Decodes packed integers into a column of names: under this `onUnknown`, no unknown is kept.
 *
 * @throws InvalidValueError at the first value that is refused or does not fit the repr.
 * @throws MalformedInputError for truncated input.
 */
export function decode<E extends Enum>(
  enumeration: E,
  input: Input,
  options: DecodeOptions<E> & { readonly onUnknown: KnownOnly<E> },
): Column<NameOf<E>, E["repr"]>;
/**
 * Decodes packed integers into a column of variants. The input is never changed.
 *
 * @throws InvalidValueError at the first value that is refused or does not fit the repr.
 * @throws MalformedInputError for truncated input.
 */
export function decode<E extends Enum>(
  enumeration: E,
  input: Input,
  options?: DecodeOptions<E>,
): Column<VariantOf<E>, E["repr"]>;
export function decode(enumeration: unknown, input: unknown, given?: unknown): object {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, DECODE_OPTIONS);
  const policy = resolvePolicy(def, options.onUnknown);
  const choice = resolveEngine(options.engine);
  const origin = originOf(enumeration, choice);
  const { into } = options;
  if (into !== undefined) checkIndexArray(def, into, "into");
  const source = resolveInput(def, input, options);

  const few = into === undefined && choice === "auto" ? decodeFew(def, source) : undefined;
  if (few) return new IndexColumn(origin, few);

  const reader = new Reader(def, source.layout);
  const engine = engineFor(choice, reader.available(source.byteLength), source.layout.stride);
  const count = countValues(reader, engine, source, into ? elementCount(into) : 0);
  const Indices = indexArrayOf(def);
  const indices = into ? roomIn<IndexArray>(into, count, Indices, "into") : new Indices(count);
  if (into && overlap(indices, source.bytes)) {
    throw new RangeError("into overlaps the input, which must not change");
  }
  const builder = new ColumnBuilder(reader, policy, indices);
  const refused = readSource(reader, engine, source, builder);
  if (refused) throw refusalError(def, refused);
  return builder.finish(origin);
}
