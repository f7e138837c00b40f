// Reads a column of strings from a Parquet file as the variants of one enum. Each row group numbers
// its strings in its own way, and `dictionary` matches them to the enum by name.

import { type Column, closedEnum, columnOf, decode, type Enum, type VariantOf } from "enumwire";
import { type Page, rowGroupsOf, take } from "./parquet-pages.js";

/** The definition level of a row, in a column that may hold nulls. */
const Level = closedEnum(["Null", "Present"]);

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function nullsIn({ levels, rows }: Page): number {
  if (!levels) return 0;
  const runs = { encoding: "rle", bitWidth: 1, count: rows } as const;
  return decode(Level, levels, runs).counts().get("Null") ?? 0;
}

/** The PLAIN encoding: each string comes after its length. */
function stringsIn(bytes: Buffer, count: number): string[] {
  let at = 0;
  return Array.from({ length: count }, () => {
    const text = take(bytes, at + 4, bytes.readUInt32LE(at), "A string's bytes");
    at += 4 + text.length;
    return utf8.decode(text);
  });
}

/** Every string of the column, for when you have no enum yet. */
export function namesIn(file: ArrayBuffer, name: string): string[] {
  const pages = rowGroupsOf(file, name).flatMap((group) => [...group]);
  const plain = pages.filter((page) => page.isDictionary || page.encoding === "PLAIN");
  return [...new Set(plain.flatMap((page) => stringsIn(page.values, page.rows - nullsIn(page))))];
}

/**
 * For each page, the values that are not null, and how many are.
 *
 * @throws InvalidValueError for a string that is not a name of the enum.
 */
export function* readColumn<E extends Enum>(
  Names: E,
  file: ArrayBuffer,
  name: string,
): Generator<{ values: Column<VariantOf<E>, E["repr"]>; nulls: number }> {
  for (const pages of rowGroupsOf(file, name)) {
    let dictionary: string[] = [];
    for (const page of pages) {
      const { encoding, values: bytes } = page;
      const nulls = nullsIn(page);
      const count = page.rows - nulls;
      if (page.isDictionary) {
        dictionary = stringsIn(bytes, count);
      } else if (encoding === "PLAIN" || count === 0) {
        // Writers fall back to this for a few rows, or when a dictionary grows too large.
        yield { values: columnOf(Names, stringsIn(bytes, count) as VariantOf<E>[]), nulls };
      } else if (encoding.endsWith("_DICTIONARY")) {
        const runs = { encoding: "rle", bitWidth: bytes[0], byteOffset: 1, count } as const;
        yield { values: decode(Names, bytes, { ...runs, dictionary }), nulls };
      } else {
        throw new Error(`${name} has a page in the encoding ${encoding}, which is not read`);
      }
    }
  }
}
