// Reads a dictionary-encoded column of strings from a Parquet file. hyparquet finds and unpacks the
// pages, and enumwire reads their runs. It takes flat columns in version 1 data pages.

import { type Column, closedEnum, columnOf, decode, type Enum, type VariantOf } from "enumwire";
import { type ColumnMetaData, parquetMetadata, parquetSchema } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";

/** The definition level of a row, in a column that may hold nulls. */
const Level = closedEnum(["Null", "Present"]);

export interface Page<E extends Enum> {
  /** The values that are not null. */
  readonly values: Column<VariantOf<E>, E["repr"]>;
  readonly nulls: number;
}

interface RawPage {
  readonly header: ReturnType<typeof parquetHeader>;
  readonly body: Buffer;
}

function* rawPages(file: ArrayBuffer, chunk: ColumnMetaData): Generator<RawPage> {
  const start = Number(chunk.dictionary_page_offset ?? chunk.data_page_offset);
  const reader = { view: new DataView(file), offset: start };
  while (reader.offset < start + Number(chunk.total_compressed_size)) {
    const header = parquetHeader(reader);
    const stored = new Uint8Array(file, reader.offset, header.compressed_page_size);
    reader.offset += stored.length;
    const body = decompressPage(stored, header.uncompressed_page_size, chunk.codec, undefined);
    yield { header, body: Buffer.from(body.buffer, body.byteOffset, body.length) };
  }
}

/** A dictionary page is strings, each after its length. The place of one is its code. */
function dictionaryOf(body: Buffer): string[] {
  const names: string[] = [];
  for (let at = 0; at < body.length; ) {
    const end = at + 4 + body.readUInt32LE(at);
    names.push(body.toString("utf8", at + 4, end));
    at = end;
  }
  return names;
}

/** The levels if the column has any, then one byte of width, then the codes. */
function readPage<E extends Enum>(
  enumeration: E,
  dictionary: readonly string[],
  body: Buffer,
  rows: number,
  hasLevels: boolean,
): Page<E> {
  const widthAt = hasLevels ? 4 + body.readUInt32LE(0) : 0;
  const levels = hasLevels
    ? decode(Level, body.subarray(4, widthAt), { encoding: "rle", bitWidth: 1, count: rows })
    : undefined;
  const nulls = levels?.counts().get("Null") ?? 0;
  if (nulls === rows) return { values: columnOf(enumeration, []), nulls };
  const codes = decode(closedEnum(dictionary, { repr: "u16", name: "The dictionary" }), body, {
    encoding: "rle",
    bitWidth: body[widthAt],
    byteOffset: widthAt + 1,
    count: rows - nulls,
  });
  // Each row group numbers its strings in its own way, so they are matched to the enum by name.
  return { values: columnOf(enumeration, codes), nulls };
}

/** @throws InvalidValueError for a string that is not a name of the enum. */
export function* readColumn<E extends Enum>(
  enumeration: E,
  file: ArrayBuffer,
  name: string,
): Generator<Page<E>> {
  const metadata = parquetMetadata(file);
  const field = parquetSchema(metadata).children.find(({ element }) => element.name === name);
  const { type, repetition_type: repetition } = field?.element ?? {};
  if (type !== "BYTE_ARRAY" || repetition === "REPEATED") {
    throw new Error(`The file has no flat column of strings named ${name}`);
  }
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns.map((c) => c.meta_data));
  for (const chunk of chunks) {
    if (chunk?.path_in_schema[0] !== name) continue;
    let dictionary: string[] = [];
    for (const { header, body } of rawPages(file, chunk)) {
      const page = header.data_page_header;
      if (header.type === "DICTIONARY_PAGE") dictionary = dictionaryOf(body);
      else if (page?.encoding.endsWith("_DICTIONARY")) {
        yield readPage(enumeration, dictionary, body, page.num_values, repetition === "OPTIONAL");
      } else throw new Error(`${name} has a ${header.type} that is not of dictionary codes`);
    }
  }
}
