import type { IndexArray } from "../base/integer-array.js";
import { shorten, show } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import type { Exactly } from "../base/types.js";
import { arrayClassOf, elementCount, overlap, roomIn } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, originOf } from "../column/origin.js";
import type { Column } from "../column/types.js";
import { createCursor } from "../cursor/create-cursor.js";
import { hasWideIndices, indexArrayOf } from "../engine/engine.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { Enum, VariantOf } from "../enum/types.js";
import { resolveInput, type StoredInput } from "../layout/input.js";
import type { Policy } from "../layout/reading.js";
import type { Input } from "../layout/types.js";
import { ColumnBuilder } from "./column-builder.js";
import { DECODE_OPTIONS, resolvePolicy } from "./options.js";
import { countValues, readSource } from "./read-source.js";
import { refusalError } from "./reader.js";
import { countIfSmall, decodeSmall } from "./small-input.js";
import type { DecodeOptions, VariantUnder } from "./types.js";

/**
 * Decodes bytes or integers into a column of variants. The input is never changed.
 *
 * @throws InvalidValueError at the first value that is refused or does not fit the repr.
 * @throws MalformedInputError for truncated input.
 */
export function decode<E extends Enum>(
  enumeration: E,
  input: Input,
): Column<VariantOf<E>, E["repr"]>;
/**
 * Decodes packed integers into a column of variants. The input is never changed. Under any
 * `onUnknown` but `"keep"`, the column's type has only names.
 *
 * @throws InvalidValueError at the first value that is refused or does not fit the repr.
 * @throws MalformedInputError for truncated or damaged input.
 */
export function decode<
  E extends Enum,
  O extends DecodeOptions<E> | undefined = DecodeOptions<E> | undefined,
>(
  enumeration: E,
  input: Input,
  options: Exactly<O, DecodeOptions<E>>,
): Column<VariantUnder<E, O>, E["repr"]>;
export function decode(enumeration: unknown, input: unknown, given?: unknown): object {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, DECODE_OPTIONS);
  const policy = resolvePolicy(def, options.onUnknown);
  const choice = resolveEngine(options.engine);
  const origin = originOf(enumeration, choice);
  const { into } = options;
  if (into !== undefined) checkInto(def, into);
  const source = resolveInput(def, input, options);

  const count = countIfSmall(source);
  const column =
    count === undefined
      ? undefined
      : decodeSmall(origin, policy, source, indicesFor(def, count, into, source));
  return column ?? decodeByWindow(origin, policy, source, into);
}

function decodeByWindow(
  origin: HiddenOrigin,
  policy: Policy,
  source: StoredInput,
  into: unknown,
): IndexColumn {
  const { def, choice } = origin.reveal();
  const { layout } = source;
  const cursor = createCursor(def, layout);
  const engine = engineFor(choice, cursor.available(source.byteLength), layout.stride);
  const count = countValues(cursor, engine, source, into ? elementCount(into) : 0);
  // Input that cannot fill `count` is sure to throw, and gets no memory to do so.
  const fallsShort = !into && count < (layout.count ?? 0);
  const builder = new ColumnBuilder(
    def,
    layout,
    policy,
    indicesFor(def, fallsShort ? 0 : count, into, source),
    0,
  );
  const refused = readSource(def, cursor, engine, source, fallsShort ? builder.checker() : builder);
  if (refused) throw refusalError({ def, layout, policy }, refused);
  return builder.finish(origin);
}

function checkInto(def: Definition, into: unknown): void {
  const name = hasWideIndices(def) ? "Uint16Array" : "Uint8Array";
  if (arrayClassOf(into) === name) return;
  throw new TypeError(
    `into must be a ${name} for the ${def.names.length} variants of ${shorten(def.name)}, got ${show(into)}`,
  );
}

function indicesFor(
  def: Definition,
  count: number,
  into: unknown,
  source: StoredInput,
): IndexArray {
  const Indices = indexArrayOf(def);
  if (!into) return new Indices(count);
  const indices = roomIn<IndexArray>(into, count, Indices, "into");
  if (!overlap(indices, source.bytes)) return indices;
  throw new RangeError("into overlaps the input, which must not change");
}
