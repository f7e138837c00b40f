// Finds the pages of a flat column of strings in a Parquet file, and takes each apart.
// hyparquet reads the headers and inflates the bodies.

import { type ColumnMetaData, parquetMetadata, parquetSchema } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { compressors } from "hyparquet-compressors";

export interface Page {
  readonly isDictionary: boolean;
  readonly encoding: string;
  /** Nulls count too. */
  readonly rows: number;
  /** Runs that say which rows are null. A required column has none. */
  readonly levels?: Buffer | undefined;
  readonly values: Buffer;
}

type Header = ReturnType<typeof parquetHeader>;
type Inflate = (stored: Buffer, size: number) => Buffer;

export function take(bytes: Buffer, start: number, length: number, what: string): Buffer {
  if (length >= 0 && start + length <= bytes.length) return bytes.subarray(start, start + length);
  throw new Error(`${what} claim ${length} bytes, but only ${bytes.length - start} are left`);
}

/** Version 1 compresses the levels with the values. Version 2 keeps them outside. */
function pageOf(header: Header, stored: Buffer, inflate: Inflate, isOptional: boolean): Page {
  const { data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (v2) {
    const levels = take(
      stored,
      v2.repetition_levels_byte_length,
      v2.definition_levels_byte_length,
      "The levels",
    );
    const start = v2.repetition_levels_byte_length + levels.length;
    const rest = stored.subarray(start);
    const values =
      v2.is_compressed === false || size === start ? rest : inflate(rest, size - start);
    const page = { isDictionary: false, encoding: v2.encoding, rows: v2.num_values, values };
    return isOptional ? { ...page, levels } : page;
  }
  const found = v1 ?? header.dictionary_page_header;
  if (!found) throw new Error(`A page of the type ${header.type} is not read`);
  const values = inflate(stored, size);
  const page = { isDictionary: !v1, encoding: found.encoding, rows: found.num_values, values };
  if (!v1 || !isOptional) return page;
  if (v1.definition_level_encoding !== "RLE") {
    throw new Error(`Definition levels in ${v1.definition_level_encoding} are not read, only RLE`);
  }
  const levels = take(values, 4, values.readUInt32LE(0), "The levels");
  return { ...page, levels, values: values.subarray(4 + levels.length) };
}

function* pagesOfChunk(
  file: ArrayBuffer,
  chunk: ColumnMetaData,
  isOptional: boolean,
): Generator<Page> {
  const inflate: Inflate = (stored, size) =>
    Buffer.from(decompressPage(stored, size, chunk.codec, compressors));
  // Some writers put 0 where they mean that there is no dictionary.
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const reader = { view: new DataView(file), offset: start };
  for (let rows = 0; rows < chunk.num_values; ) {
    const header = parquetHeader(reader);
    const stored = take(
      Buffer.from(file),
      reader.offset,
      header.compressed_page_size,
      "A page's contents",
    );
    reader.offset += stored.length;
    const page = pageOf(header, stored, inflate, isOptional);
    if (!page.isDictionary) rows += page.rows;
    yield page;
  }
}

/** The pages of each row group. */
export function rowGroupsOf(file: ArrayBuffer, name: string): Iterable<Page>[] {
  const metadata = parquetMetadata(file);
  const field = parquetSchema(metadata).children.find(({ element }) => element.name === name);
  const { type, repetition_type: repetition } = field?.element ?? {};
  if (type !== "BYTE_ARRAY" || repetition === "REPEATED") {
    throw new Error(`The file has no flat column of strings named ${name}`);
  }
  return metadata.row_groups.map(({ columns }) => {
    const column = columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === name);
    if (!column?.meta_data || column.file_path) {
      throw new Error(`${name} is encrypted, or lies in another file`);
    }
    return pagesOfChunk(file, column.meta_data, repetition === "OPTIONAL");
  });
}
