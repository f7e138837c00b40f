// The one description of a number, an enum or a text, for records, messages, scans and queries alike.

import type { IntegerArrayClass } from "../base/arrays.js";
import type { Row } from "../base/collections.js";
import type { Scale } from "../base/decimals.js";
import { numberArrayOf, precisionOf, wholeFloats } from "../base/floats.js";
import { intTypeOfSize, liesWithin, type Value } from "../base/int-type.js";
import type { StoredBits, Wire } from "../base/stored-bits.js";
import { storableRange, wholeBits, wireName } from "../base/stored-bits.js";
import type { TextEncoding } from "../base/text.js";
import type { Codes, Definition } from "../enum/definition.js";
import type { Flags } from "../enum/flag-set.js";
import type { Marks } from "../layout/no-data.js";

/** Where a field stands among the others. */
export interface Place {
  /** The one field of a `decode` or a scan has none. */
  readonly name: string | undefined;
  /** Its number in declaration order. Of two bad fields in a row, the error is for the first. */
  readonly order: number;
  /** The byte of its record or message at which it starts. */
  readonly offset: number;
}

export const ALONE: Place = { name: undefined, order: 0, offset: 0 };

interface Leaf extends Place {
  readonly stored: StoredBits;
  /** In a query of records or messages: how the codec gets to it. */
  readonly route?: Route;
}

export interface Route {
  readonly found: Found;
  /** It starts from the item of this many `each`es, or with 0 from the record or the message. */
  readonly level: number;
  /** Whether kernels gather the field from its offset. Otherwise the codec reads it row by row. */
  readonly isFixed: boolean;
}

/** What becomes of a value with no variant. A number is the index of the variant to use. */
export type Policy = "keep" | "throw" | "skip" | number;

/** The options that say what the stored numbers of an enum mean, checked. */
export interface Rules {
  readonly policy: Policy;
  readonly noData?: { readonly marks: Marks; readonly name: string } | undefined;
  /** Names, which may be none of the enum's, and integers. */
  readonly dictionary?: readonly (string | Value)[] | undefined;
}

export interface EnumField extends Leaf, Rules {
  readonly kind: "enum";
  readonly enumeration: object;
  readonly def: Definition;
  /** What the engines look lanes up in. A lane that it lacks may still have a variant. */
  readonly codes: Codes;
  /** Whether each lane is a value of the enum as it is. */
  readonly isPlain: boolean;
}

export interface NumberField extends Leaf {
  readonly kind: "number";
  /** The type of its values, which need not be the stored one. */
  readonly type: Wire;
  /** The class in which `select` gives them. */
  readonly Class: IntegerArrayClass;
  /** The size of the narrowest float that they are, or are stored as. It is undefined for integers. */
  readonly precision: number | undefined;
  /** The names of its bits, if its type was given as a flag set. */
  readonly flags?: Flags | undefined;
  /** The numbers that mark missing data. */
  readonly marks?: Marks | undefined;
  readonly scale?: Scale | undefined;
  readonly isBool?: boolean;
  /** Queries see a scaled field as floats, which are worked out from these integers. */
  readonly unscaled?: NumberField;
}

export interface TextField extends Leaf {
  readonly kind: "text";
  /** A text of a fixed size ends at a zero, and has no spaces at its end. Any other has none. */
  readonly byteLength: number | undefined;
  readonly encoding: TextEncoding;
  /** Whether bytes that are no text read as U+FFFD, and not as an error. */
  readonly isLossy: boolean;
  /** The byte that fills the field after the text. */
  readonly pad: number;
}

/** Values that no lane can hold, such as lists. A query can only select them. */
export interface ValueField extends Leaf {
  readonly kind: "value";
}

export type Field = EnumField | NumberField | TextField | ValueField;

/** By name, in declaration order. */
export type FieldMap = ReadonlyMap<string, Field>;

/** The byte of its record or message at which a field ends. */
export function endOfField({ offset, stored }: Pick<Field, "offset" | "stored">): number {
  return offset + stored.size;
}

export function numberField(place: Place, type: Wire, stored = wholeBits(type)): NumberField {
  const { name, order, offset } = place;
  const [Class, precision] = [numberArrayOf(type), precisionOf(type)];
  return { kind: "number", name, order, offset, stored, type, Class, precision };
}

/** A text is stored in whole bytes, and its lanes are words of 8. */
export function textBits(size: number): StoredBits {
  return wholeBits({ lane: intTypeOfSize(8, false), size, isFloat: false });
}

/** Whether a field is a text of a fixed size, of which some bytes would be an error. */
export function isStrictText(field: Field): field is TextField {
  if (field.kind !== "text") return false;
  return field.encoding === "utf-8" && !field.isLossy && !!field.byteLength;
}

/** Whether a type holds every number that can be stored. */
export function holdsAll({ lane, size, isFloat }: Wire, stored: StoredBits): boolean {
  if (stored.isFloat) return isFloat && size >= stored.size;
  return liesWithin(storableRange(stored), isFloat ? wholeFloats(size) : lane);
}

/** A scan may ask for another type than is stored. Only integers that all fit are read as they are. */
export function isConverted(field: Field): field is NumberField {
  if (field.kind !== "number") return false;
  const { type, stored } = field;
  return type.isFloat ? !stored.isFloat || stored.size !== type.size : !holdsAll(type, stored);
}

/** What the lanes of a field are. */
export function lanesOfField(field: Field): StoredBits {
  if (field.kind === "text" && field.byteLength) return textBits(8);
  return isConverted(field) ? wholeBits(field.type) : field.stored;
}

/** Two fields hold values of one type if this gives the same for both. */
export function typeOfField(field: Field): unknown {
  if (field.kind !== "number") return field.kind === "enum" ? field.enumeration : field.kind;
  const { flags, isBool, type, scale } = field;
  if (isBool) return "bool";
  return flags ?? `${wireName(type)} ${scale?.times} ${scale?.plus} ${scale?.over}`;
}

/** Whether a field is a bool whose bits can hold more than 1. */
export function isWideBool(field: Field): boolean {
  return field.kind === "number" && field.isBool === true && field.stored.bitWidth > 1;
}

// What reads and writes values. src/codec/ makes these.

/** `at` is where the last value ended. `end` is that of the room, the message's payload or the input. */
export interface Cursor {
  at: number;
  end: number;
  /** While a message that is not yet whole is passed over again. */
  readonly checkpoints?: Checkpoints | undefined;
}

/** How far the parts of a message have been passed. A `reader` tells those apart that start together. */
export interface Checkpoints {
  find(reader: Read, at: number): Checkpoint | undefined;
  note(reader: Read, at: number, length: number, count?: number, value?: unknown): void;
}

/** The first `length` bytes of a part hold `count` items, and have given `value`. */
export interface Checkpoint {
  readonly length: number;
  readonly count: number;
  readonly value: unknown;
}

/** Reads the value at `at` and moves the cursor past it, or throws a `Flaw`. `row` has the earlier fields. */
export type Read<T = unknown> = (bytes: Uint8Array, at: number, cursor: Cursor, row?: Row) => T;

/** Returns where the value ends, or throws a `Flaw`. `lengths` takes those that earlier fields must say. */
export type Write = (draft: Draft, at: number, value: unknown, lengths?: Row, old?: Old) => number;

export interface Codec {
  /** Undefined if it varies. */
  readonly size: number | undefined;
  readonly least: number;
  readonly align: number;
  /** How deep its types are nested. */
  readonly depth: number;
  /** Whether it reads up to the cursor's end, as `"rest"` and extensions do. */
  readonly needsEnd: boolean;
  /** The earlier fields that say its lengths. */
  readonly lengthFields: readonly string[];
  /** Whether it gives all earlier fields to a function of the caller's. */
  readonly asks?: boolean | undefined;
  /** For a number, an enum or a text. */
  readonly field?: Field | undefined;
  /** For some of a fixed size: as `read`, but it takes the bounds as checked and need not move the cursor. */
  readonly peek?: Read | undefined;
  readonly list?: Items | undefined;
  /** For a record. */
  readonly members?: readonly Member[] | undefined;
  /** If it has optional fields with a function: throws unless each, asked about what is written, agrees with the value. */
  readonly checkAsked?: ((draft: Draft, at: number, value: Row) => void) | undefined;
  readonly read: Read;
  /** As `read`, but it makes no value, and checks only what says where it ends. */
  readonly pass: Read;
  readonly write: Write;
  /** Finds a part by its path, or with none the value itself, inside any length, flag and padding. */
  find(path?: string): Found | undefined;
}

export interface Items {
  readonly item: Codec;
  /** A reader that has `visit` read each item. */
  each(visit: Read): Read;
  /** For items of one size: passes over them in one step, and gives their number. */
  readonly count: Read<number | undefined> | undefined;
}

/** Chooses what to do with a part once the cursor is at it. */
export type Aim = (target: Codec) => Read;

export interface Found {
  /** What lies there. Each case may have its own. */
  readonly targets: readonly Codec[];
  /** Undefined unless it is always there, and in one place. */
  readonly offset: number | undefined;
  /** If that depends only on the kind of its message: the offset in each. */
  readonly offsets?: ReadonlyMap<unknown, number | undefined> | undefined;
  readonly mayBeAbsent: boolean;
  /** Ascends in declaration order. */
  readonly order: number;
  /** Reads no more than it takes to get there. That gives undefined if the part is absent. */
  reader(aim: Aim): Read;
}

export interface Draft {
  bytes: Uint8Array;
  view: DataView;
  /** How many of them are in use. */
  length: number;
}

/** A value as the `bytes` of its message hold it, and the record that it was read into. */
export interface Old {
  readonly bytes: Uint8Array;
  readonly at: number;
  readonly end: number;
  readonly value: unknown;
  readonly row: Row | undefined;
}

export interface Member {
  /** Undefined for bytes that are no field: the rest of a message's header, or the padding at a record's end. */
  readonly name: string | undefined;
  readonly codec: Codec;
  /** Undefined after a part of varying size. It then follows the others, after `skip` and at a multiple of `align`. */
  readonly offset: number | undefined;
  readonly skip: number;
  readonly align: number;
  readonly isExtension: boolean;
  /** Whether it holds a message's sync or size, so that its value is ignored. */
  readonly isFilled?: boolean;
}
