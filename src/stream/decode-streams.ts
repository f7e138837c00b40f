// The decoder of one enum, and its web stream.

import type { Bytes, Exactly } from "../base/byte-types.js";
import { checkOptions } from "../base/options.js";
import { wireOf } from "../base/stored-bits.js";
import { toBytes } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import type { Column } from "../column/column-types.js";
import { concatColumns } from "../column/concat-columns.js";
import { ColumnSink } from "../column/field-columns.js";
import { STREAM_OPTIONS } from "../decode/decode.js";
import type { Decoder, StreamOptions, VariantUnder } from "../decode/decode-types.js";
import { resolveEngine } from "../engine/choose.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { ALONE } from "../field/node.js";
import { enumField, resolveRules } from "../field/variants.js";
import { layoutOfBytes } from "../layout/input.js";
import { Feed } from "../read/feed.js";
import { CursorReader } from "../read/readers/cursor-reader.js";
import { type ChunkReader, decoding, Guard, membersOf } from "./guard.js";
import { type Pass, webStreamOf } from "./web-stream.js";

/** Decodes whole integers of the repr that arrive in pieces. */
export function createDecoder<E extends Enum>(
  enumeration: E,
): Decoder<Column<VariantOf<E>, E["repr"], AliasOf<E>>>;
/** Decodes bytes that arrive in pieces. However they are cut, the result is that of one `decode`. */
export function createDecoder<
  E extends Enum,
  O extends StreamOptions<E> | undefined = StreamOptions<E> | undefined,
>(
  enumeration: E,
  options: Exactly<O, StreamOptions<E>>,
): Decoder<Column<VariantUnder<E, O>, E["repr"], AliasOf<E>>>;
export function createDecoder(enumeration: unknown, options?: unknown): Decoder<object> {
  return membersOf(new Guard(decoderOf(enumeration, options)));
}

// `Bytes` is spelt out below, since a user's .d.ts cannot name a type that we do not export.

/** A web stream from whole integers of the repr to non-empty columns. */
export function createDecodeStream<E extends Enum>(
  enumeration: E,
): TransformStream<
  Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike,
  Column<VariantOf<E>, E["repr"], AliasOf<E>>
>;
/** A web stream from bytes to non-empty columns. Together they are the result of one `decode`. */
export function createDecodeStream<
  E extends Enum,
  O extends StreamOptions<E> | undefined = StreamOptions<E> | undefined,
>(
  enumeration: E,
  options: Exactly<O, StreamOptions<E>>,
): TransformStream<
  Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike,
  Column<VariantUnder<E, O>, E["repr"], AliasOf<E>>
>;
export function createDecodeStream(
  enumeration: unknown,
  options?: unknown,
): TransformStream<Bytes, object> {
  return webStreamOf(decoderOf(enumeration, options), holdingUnknowns());
}

function decoderOf(enumeration: unknown, given: unknown): ChunkReader<IndexColumn, void> {
  const def = definitionOf(enumeration);
  const options = checkOptions(given, STREAM_OPTIONS);
  const rules = resolveRules(def, options);
  const engine = resolveEngine(options.engine);
  const layout = layoutOfBytes(wireOf(def.type), options, rules, true);
  const field = enumField(ALONE, enumeration as object, layout, rules);
  const reader = new CursorReader(new Feed(), layout, engine);
  const columns = new ColumnSink(reader, reader.sourceOf(field), { isDecoded: true });
  return { ...decoding(reader, columns), bytesOf: toBytes };
}

/** Past this, an empty column goes out after all, or an endless run would fill the memory. */
const MAX_HELD = 65_536;

/** The columns that "skip" has emptied. Their unknowns wait for a column that is not empty. */
function holdingUnknowns(): Pass<IndexColumn> {
  const held: IndexColumn[] = [];
  let count = 0;
  return (column, isLast) => {
    count += column.skipped;
    if (column.length === 0 && count <= (isLast ? 0 : MAX_HELD)) {
      if (column.skipped > 0) held.push(column);
      return undefined;
    }
    count = 0;
    return held.length === 0 ? column : concatColumns([...held.splice(0), column] as never);
  };
}
