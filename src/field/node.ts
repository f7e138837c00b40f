// The one description of fields, for records, messages, scans and queries alike.
//
// A definition is checked once, into a tree of these nodes. They are plain data, so another copy of the
// package can read them. Whatever works on a node switches on its `kind`.

import type { IntegerArrayClass } from "../base/arrays.js";
import { numberArrayOf, precisionOf, wholeFloats } from "../base/floats.js";
import { intTypeOfSize, liesWithin, type Value } from "../base/int-type.js";
import { type StoredBits, storableRange, type Wire, wholeBits } from "../base/stored-bits.js";
import type { TextEncoding } from "../base/text.js";
import type { Codes, Definition } from "../enum/definition.js";
import type { Flags } from "../enum/flag-set.js";
import type { Named } from "../enum/table.js";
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
  /** Only in a query after `only`, for a field that differs among the chosen cases. */
  readonly byCase?: ByCase;
}

export interface ByCase {
  /** The field that each kind of message has, by the index of its variant. */
  readonly fields: ReadonlyMap<number, Field>;
  /** Whether they differ in nothing but their offset. */
  readonly areAlike: boolean;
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
}

export interface TextField extends Leaf {
  readonly kind: "text";
  /** A text of a fixed size ends at a zero, and has no spaces at its end. An array's strings have none. */
  readonly byteLength: number | undefined;
  readonly encoding: TextEncoding;
  /** Whether bytes that are no text read as U+FFFD, and not as an error. */
  readonly isLossy: boolean;
  /** The byte that fills the field after the text. */
  readonly pad: number;
}

export type Field = EnumField | NumberField | TextField;

/** By name, in declaration order. */
export type FieldMap = ReadonlyMap<string, Field>;

/** Fields at fixed offsets: a record type, the common fields of messages, or those of one case. */
export interface RecordNode extends Named {
  readonly kind: "record";
  readonly fields: FieldMap;
  /** The bytes that it takes. Without a stride, that is up to the end of its furthest field. */
  readonly size: number;
}

/** Common fields, of which one may be a tag that chooses further ones. */
export interface CasesNode extends Named {
  readonly kind: "cases";
  readonly common: RecordNode;
  readonly tag: EnumField | undefined;
  /** By the name of their variant. Their offsets count from where those of the common fields do. */
  readonly cases: ReadonlyMap<string, RecordNode>;
}

/** The byte of its record or message at which a field ends. */
export function endOfField({ offset, stored }: Pick<Field, "offset" | "stored">): number {
  return offset + stored.size;
}

export function numberField(
  place: Place,
  type: Wire,
  stored: StoredBits = wholeBits(type),
): NumberField {
  const { name, order, offset } = place;
  const [Class, precision] = [numberArrayOf(type), precisionOf(type)];
  return { kind: "number", name, order, offset, stored, type, Class, precision };
}

/** A text is stored in whole bytes, and its lanes are words of 8. */
export function textBits(size: number): StoredBits {
  return wholeBits({ lane: intTypeOfSize(8, false), size, isFloat: false });
}

/** Whether a field is a text of which some bytes would be an error. */
export function isStrictText(field: Field): field is TextField {
  return field.kind === "text" && field.encoding === "utf-8" && !field.isLossy;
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

/** Whether the marks for no data of a field depend on the case. */
export function hasMarksByCase({ byCase }: Field): boolean {
  return (
    byCase?.areAlike === false &&
    [...byCase.fields.values()].some((each) => "marks" in each && each.marks)
  );
}
