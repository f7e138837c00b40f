// The five ways to say how many bytes or items a field has.

import type { Row } from "../base/collections.js";
import { canonical, fits, isInteger, isNumeric, type Value } from "../base/int-type.js";
import { about, checkOptions, integerIn, type Options } from "../base/options.js";
import { storableRange, wireNamed } from "../base/stored-bits.js";
import { show } from "../base/wording.js";
import { defineScalar } from "../field/define.js";
import type { Codec, Cursor, Draft, Field, Read } from "../field/node.js";
import { varintSizeAt } from "../layout/encodings.js";
import { take } from "./codec.js";
import { extend, setVarint } from "./draft.js";
import { malformed, refused, tooFewBytes } from "./flaw.js";
import { scalarCodec } from "./scalar.js";
import { slotOf, storeNumber } from "./slot.js";

export interface Length {
  /** For a number. */
  readonly fixed?: number;
  /** For an earlier field. */
  readonly field?: string;
  readonly isRest?: boolean;
  readonly mayBeAbsent?: boolean;
  /** The least bytes that it takes before the body, and those that it takes after it. */
  readonly before: number;
  readonly after: number;
  readonly isVarint?: boolean;
  /** Moves the cursor to the body. It gives undefined if the field is absent. */
  readonly read: Read<number | undefined>;
  /** Takes the length of a body that has been written up to `end`, and returns where the field ends. */
  write(draft: Draft, at: number, end: number, length: number | undefined, lengths?: Row): number;
}

/** Sizes and starts are kept in 32 bits. */
export const MAX_SIZE: number = 2 ** 32 - 1;

/** A length that takes no bytes, and is right whatever is written. */
function unstored(lengthAt: Read<number>, traits: Partial<Length>): Length {
  const read: Read<number> = (bytes, at, cursor, row) =>
    lengthAt(bytes, take(cursor, at, 0), cursor, row);
  return { before: 0, after: 0, read, write: (_draft, _at, end) => end, ...traits };
}

export function defineLength(
  given: unknown,
  option: string,
  endian: string,
  isText = false,
): Length {
  if (typeof given === "number") return fixedLength(integerIn(given, option, 0, MAX_SIZE));
  if (given === "rest") return unstored((_bytes, at, { end }) => end - at, { isRest: true });
  if (given === "nul" && isText) return unstored(lengthToZero, { after: 1, write: writeZero });
  if (typeof given === "object" && given !== null) {
    if ("field" in given) return lengthInField(String(checkOptions(given, ["field"]).field));
    const options = checkOptions(given, ["wire", "encoding", "endian", "noData"]);
    const subject = (): string => option;
    if (options.wire ?? options.encoding)
      return about(subject, () => storedLength(options, endian));
  }
  const forms = `a number, { wire }, { encoding }, { field }${isText ? ', "nul"' : ""} or "rest"`;
  throw new TypeError(`${option} must be ${forms}, got ${show(given)}`);
}

function fixedLength(fixed: number): Length {
  const write: Length["write"] = (_draft, at, end, length) => {
    if (length === fixed) return end;
    throw refused(at, length, `that is its length, but it must be ${fixed}`);
  };
  return unstored(() => fixed, { fixed, write });
}

function lengthToZero(bytes: Uint8Array, at: number, { end, checkpoints }: Cursor): number {
  let length = checkpoints?.find(lengthToZero, at)?.length ?? 0;
  while (at + length < end && bytes[at + length] !== 0) length++;
  if (at + length < end) return length;
  checkpoints?.note(lengthToZero, at, length);
  throw tooFewBytes(at, length + 1, end);
}

function writeZero(draft: Draft, _at: number, end: number): number {
  extend(draft, end + 1)[end] = 0;
  return end + 1;
}

function lengthInField(field: string): Length {
  const write: Length["write"] = (_draft, at, end, length, lengths = {}) => {
    lengths[field] ??= length;
    if (lengths[field] === length) return end;
    const problem = `that is its length, but ${show(field)} must also say ${lengths[field]}`;
    throw refused(at, length, problem);
  };
  return unstored((_bytes, at, _cursor, row) => checkedLength(row?.[field], at), { field, write });
}

function checkedLength(stored: unknown, at: number): number {
  if (isNumeric(stored) && stored >= 0) return Number(stored);
  throw malformed(at, `has a length of ${show(stored)}`);
}

function storedLength(options: Options, defaultEndian: string): Length {
  const { wire, encoding, noData, endian = defaultEndian } = options;
  const isSigned = encoding === "zigzag" || Number(noData) < 0;
  const { lane } = wireNamed(wire ?? (isSigned ? "i32" : "u32"));
  const integer = encoding ? { encoding } : { wire, endian };
  const codec = scalarCodec(defineScalar({ type: lane.name, ...integer }, endian));
  const { stored } = codec.field as Field;
  if (noData !== undefined && !(isInteger(noData) && fits(noData, storableRange(stored))))
    throw new RangeError(`noData must be an integer that it can store, got ${show(noData)}`);
  const slot = slotOf(codec.field);
  const mark = noData === undefined ? undefined : canonical(noData as Value, lane);
  return {
    before: codec.least,
    after: 0,
    isVarint: codec.size === undefined,
    mayBeAbsent: mark !== undefined,
    read(bytes, at, cursor) {
      const length = codec.read(bytes, at, cursor);
      return length === mark ? undefined : checkedLength(length, at);
    },
    write(draft, at, end, length) {
      if (mark !== undefined && length === Number(mark))
        throw refused(at, length, "that is its length, which would mean that it is absent");
      if (length !== undefined && storeNumber(slot, draft.view, at, length)) return end;
      return end + setLength(codec, draft, at, length ?? (mark as Value));
    },
  };
}

/** Fills in an integer that has been left blank, or has an old length. Returns by how much it has grown. */
export function setLength(codec: Codec, draft: Draft, at: number, length: Value): number {
  const { stored } = codec.field as Field;
  const { max } = storableRange(stored);
  if (length > max) throw refused(at, length, `that is a length, and at most ${max} can be stored`);
  if (codec.size === undefined) return setVarint(draft, at, stored, length);
  codec.write(draft, at, length);
  return 0;
}

/** Where the body starts, in bytes that are known to be sound. */
export function bodyAt({ before, isVarint }: Length, bytes: Uint8Array, at: number): number {
  return at + (isVarint ? varintSizeAt(bytes, at) : before);
}
