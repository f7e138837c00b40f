import type { IndexArray } from "../base/integer-array.js";
import { shorten, show } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import type { Exactly } from "../base/types.js";
import { arrayClassOf, overlap, roomIn } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import { type Origin, originFor } from "../column/origin.js";
import type { Column } from "../column/types.js";
import { createCursor } from "../cursor/create-cursor.js";
import { indexArrayOf } from "../engine/engine.js";
import { engineNamed, resolveEngine } from "../engine/select.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/types.js";
import { resolveVariants, type StoredInput } from "../layout/input.js";
import type { Reading } from "../layout/reading.js";
import type { Input } from "../layout/types.js";
import { errorFor } from "../read/check.js";
import { CursorReader } from "../read/readers/cursor-reader.js";
import { ColumnRun, countValues, runOn } from "./column-run.js";
import { DECODE_OPTIONS, resolveRules } from "./options.js";
import { countIfSmall, decodeSmall } from "./small-input.js";
import type { DecodeOptions, VariantUnder } from "./types.js";

/**
 * Decodes bytes or integers into a column of variants. The input is never changed.
 *
 * @throws InvalidValueError at the first value that the policy does not allow, or that does not fit the repr.
 * @throws MalformedInputError for truncated input.
 */
export function decode<E extends Enum>(
  enumeration: E,
  input: Input,
): Column<VariantOf<E>, E["repr"], AliasOf<E>>;
/**
 * Decodes packed integers into a column of variants. The input is never changed. Under any
 * `onUnknown` but `"keep"`, the column's type has only names.
 *
 * @throws InvalidValueError at the first value that the policy does not allow, or that does not fit the repr.
 * @throws MalformedInputError for truncated or damaged input.
 */
export function decode<
  E extends Enum,
  O extends DecodeOptions<E> | undefined = DecodeOptions<E> | undefined,
>(
  enumeration: E,
  input: Input,
  options: Exactly<O, DecodeOptions<E>>,
): Column<VariantUnder<E, O>, E["repr"], AliasOf<E>>;
export function decode(enumeration: unknown, input: unknown, given?: unknown): object {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, DECODE_OPTIONS);
  const rules = resolveRules(def, options);
  const engine = resolveEngine(options.engine);
  const { into } = options;
  const origin = originFor(enumeration, engine, into !== undefined);
  if (into !== undefined) checkInto(def, into);
  const { input: source, reading } = resolveVariants(def, input, options, rules);

  const count = countIfSmall(source, into ? (into as Uint8Array).length : Number.POSITIVE_INFINITY);
  const indices = count === undefined ? undefined : indicesFor(def, count, into, source);
  const column = indices && decodeSmall(origin, reading, source, indices);
  return column ?? decodeByRun(origin, reading, source, into, indices);
}

function decodeByRun(
  origin: Origin,
  reading: Reading,
  source: StoredInput,
  into: unknown,
  allocated: IndexArray | undefined,
): IndexColumn {
  const { def } = origin;
  const engine = engineNamed(origin.engineName);
  const { layout } = source;
  const cursor = createCursor(layout);
  const count = countValues(cursor, engine, source, into ? (into as Uint8Array).length : 0);
  const reader = new CursorReader(cursor, source);
  const run = runOn(reading, reader, engine);
  if (!into && count < (layout.count ?? 0)) {
    // Input that cannot fill `count` is sure to throw, so no memory is allocated for its result.
    reader.foldsRepeats = true;
    const bad = run.findBadValue(count);
    if (bad) throw errorFor(bad);
  }
  const indices = allocated?.length === count ? allocated : indicesFor(def, count, into, source);
  return new ColumnRun(run, origin).read(indices).finish(0);
}

function checkInto(def: Definition, into: unknown): void {
  const name = indexArrayOf(def).name;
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
