import { shorten, show, tagOf } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import type { Column } from "../column/types.js";
import { type IndexArray, indexArrayOf } from "../engine/engine.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { Enum, NameOf, VariantOf } from "../enum/types.js";
import { overlap, resolveInput } from "../layout/input.js";
import type { Input } from "../layout/types.js";
import { ColumnBuilder } from "./column-builder.js";
import { decodeFew } from "./decode-few.js";
import { DECODE_OPTIONS, resolvePolicy } from "./options.js";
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
  const into = options.into === undefined ? undefined : checkInto(def, options.into);
  const source = resolveInput(def, input, options);

  const few = into === undefined && choice === "auto" ? decodeFew(def, source) : undefined;
  if (few) return few;

  const reader = new Reader(def, source.layout);
  const engine = engineFor(choice, reader.available(source.byteLength), source.layout.stride);
  const count = countValues(reader, engine, source, into?.length ?? 0);
  const indices = into ? viewOf(def, into, count, source.bytes) : new (indexArrayOf(def))(count);
  const builder = new ColumnBuilder(reader, policy, indices);
  const refused = readSource(reader, engine, source, builder);
  if (refused) throw refusalError(def, refused);
  return builder.finish(choice);
}

function checkInto(def: Definition, into: unknown): IndexArray {
  const Indices = indexArrayOf(def);
  if (into instanceof Indices || tagOf(into) === Indices.name) return into as IndexArray;
  throw new TypeError(
    `into must be a ${Indices.name} for the ${def.names.length} variants of ${shorten(def.name)}, got ${show(into)}`,
  );
}

/** The first `count` of `into`, as an ordinary typed array even where `into` is a Buffer. */
function viewOf(def: Definition, into: IndexArray, count: number, input: Uint8Array): IndexArray {
  if (into.length < count) {
    throw new RangeError(`into must have room for ${count} indices, got ${into.length}`);
  }
  const view = new (indexArrayOf(def))(into.buffer as ArrayBuffer, into.byteOffset, count);
  if (overlap(view, input)) throw new RangeError("into overlaps the input, which must not change");
  return view;
}
