// Quick tests of the rows of a chunk, which tell that reading them cannot fail.

import { NO_BYTES } from "../base/bytes.js";
import { lowBits } from "../base/stored-bits.js";
import { isUtf8 } from "../base/text.js";
import type { Variant } from "../enum/scalar.js";
import { endOfField, isStrictText, type TextField } from "../field/node.js";
import type { Source } from "../read/source.js";

/**
 * Copies a chunk to `store` from `at` on, and passes over the whole rows from `row` on. Returns where they
 * end, or -1 if one might fail.
 */
export type LookAhead = (chunk: Uint8Array, store: Uint8Array, at: number, row: number) => number;

/** What a look-ahead needs to know of the rows. */
export interface RowRules {
  /** The size of the row at `at`. It is 0 if the row is not yet whole, and below 0 at a fault. */
  sizeAt(bytes: Uint8Array, at: number, end: number): number;
  readonly probes: readonly Probe[];
  readonly texts: readonly TextField[];
  /** The least size of any row, and the bytes at its end that no text reaches. */
  readonly leastSize?: number;
  readonly trailer?: number;
  /** If the texts are read only in some rows: a probe that has a size above 0 for just those. */
  readonly hasTexts?: Probe | undefined;
}

/** For each value of one byte of a row: the least size of that row. For a bad value, no size is enough. */
export interface Probe {
  readonly offset: number;
  readonly leastSizes: Int32Array;
}

const BAD_VALUE = 2 ** 31 - 1;

/** Undefined unless the field lies in one byte. `sizeFor` gives the least size of a row with a variant. */
export function probeOf(
  { integer, bits, meaning }: Source,
  sizeFor = (_: Variant): number => 0,
): Probe | undefined {
  if (integer?.size !== 1) return undefined;
  const leastSizes = new Int32Array(256).map((_, byte) => {
    const variant = meaning.variantOf(lowBits(byte >> bits.bitOffset, bits));
    return variant === undefined ? BAD_VALUE : Math.min(sizeFor(variant), BAD_VALUE);
  });
  return { offset: integer.offset, leastSizes };
}

/** The tests of those fields that can be bad. Undefined if any is an enum that is wider than a byte. */
export function testsOf(
  sources: readonly Source[],
): Pick<RowRules, "probes" | "texts"> | undefined {
  const probes = sources.filter(({ meaning }) => meaning.canFail).map((source) => probeOf(source));
  const texts = sources.map(({ field }) => field).filter(isStrictText);
  return probes.includes(undefined) ? undefined : { probes: probes as Probe[], texts };
}

export function lookAheadBy(rules: RowRules): LookAhead {
  const { sizeAt, probes, texts, leastSize = 0, trailer = 0, hasTexts } = rules;
  const areGood = textChecker(texts);
  return (chunk, bytes, start, at) => {
    const end = start + chunk.length;
    bytes.set(chunk, start);
    for (let size = sizeAt(bytes, at, end); size !== 0; size = sizeAt(bytes, at, end)) {
      if (size < leastSize) return -1;
      for (let i = 0; i < probes.length; i++)
        if (size < leastSizeOf(probes[i], bytes, at)) return -1;
      const isRead = texts.length > 0 && (!hasTexts || leastSizeOf(hasTexts, bytes, at) > 0);
      if (isRead && !areGood(bytes, at, at + size - trailer)) return -1;
      at += size;
    }
    return at;
  };
}

function leastSizeOf({ offset, leastSizes }: Probe, bytes: Uint8Array, at: number): number {
  return leastSizes[bytes[at + offset]];
}

/** Tells whether the texts of the row from `row` to `rowEnd` are UTF-8. It passes over ASCII by words. */
function textChecker(
  texts: readonly TextField[],
): (bytes: Uint8Array, row: number, rowEnd: number) => boolean {
  let [viewed, view] = [NO_BYTES, new DataView(NO_BYTES.buffer)];
  return (bytes, row, rowEnd) => {
    if (bytes !== viewed) [viewed, view] = [bytes, new DataView(bytes.buffer)];
    for (let i = 0; i < texts.length; i++) {
      const end = Math.min(row + endOfField(texts[i]), rowEnd);
      let at = row + texts[i].offset;
      while (at + 4 <= end && (view.getInt32(at, true) & 0x8080_8080) === 0) at += 4;
      if (at < end && !isUtf8(bytes, at, end)) return false;
    }
    return true;
  };
}
