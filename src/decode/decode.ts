import type { IndexArray } from "../base/arrays.js";
import type { Exactly } from "../base/byte-types.js";
import { checkOptions } from "../base/options.js";
import { arrayClassOf, overlap, roomIn } from "../base/views.js";
import { shorten, show } from "../base/wording.js";
import type { Column } from "../column/column-types.js";
import { ColumnSink } from "../column/field-columns.js";
import { originFor } from "../column/origin.js";
import { resolveEngine } from "../engine/choose.js";
import { indexArrayOf } from "../engine/engine.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { resolveRules } from "../field/rules.js";
import type { StoredInput } from "../layout/input.js";
import type { Input } from "../layout/layout-types.js";
import { inputOf } from "../read/inputs.js";
import { answer } from "../read/run.js";
import type { DecodeOptions, VariantUnder } from "./decode-types.js";
import { DECODE_OPTIONS, resolveVariants } from "./options.js";
import { countIfSmall, decodeSmall } from "./small-input.js";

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
  const { input: stored, field } = resolveVariants(enumeration as object, input, options, rules);
  const room = (into as IndexArray | undefined)?.length;

  const count = countIfSmall(stored, room ?? Number.POSITIVE_INFINITY);
  const indices = count === undefined ? undefined : indicesFor(def, count, into, stored);
  const small = indices && decodeSmall(engine, origin, field, stored, indices);
  if (small) return small;

  const { reader, source } = inputOf(field, stored, engine, room ?? 0);
  const target = into === undefined ? undefined : indicesFor(def, reader.open(), into, stored);
  return answer(reader, new ColumnSink(reader, source, { isDecoded: true, into: target }));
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
