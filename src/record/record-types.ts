// The public types of records.

import type { Allocated, Endian, FieldLayout, NumberTypeName } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { NoDataVariant, OnUnknown, VariantUnder } from "../decode/decode-types.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import type { AnyFlagSet } from "../enum/flag-set.js";
import type { BulkOptions, NoData } from "../layout/layout-types.js";
import type { NumbersOf, Plain } from "../query/query-types.js";

/** What a field holds: an enum, a flag set, an integer type, a float type or text. */
type FieldType = Enum | AnyFlagSet | NumberTypeName | "text";

/** One field of a record type. */
export interface FieldOptions<T extends FieldType = FieldType> extends FieldLayout {
  /** An enum, a flag set, an integer type such as `"i32"`, `"f32"`, `"f64"` or `"text"`. */
  readonly type: T;
  /** Where in a record the field starts, 0 by default. */
  readonly fieldOffset?: number | undefined;
  /** For an enum, as in `decode`. It cannot be `"skip"`, since the fields must line up. */
  readonly onUnknown?: (T extends Enum ? Exclude<OnUnknown<T>, "skip"> : never) | undefined;
  /** For numbers, those that are missing. For an enum, as in `decode`. */
  readonly noData?: (T extends Enum ? NoDataVariant<T> : NoData) | undefined;
  /** For text: its bytes, 1 to 256. */
  readonly byteLength?: number | undefined;
  /** For text: `"utf-8"` by default. */
  readonly encoding?: "utf-8" | "latin1" | undefined;
  /** For text: whether bytes that are no UTF-8 read as U+FFFD. Otherwise they are an `InvalidValueError`. */
  readonly lossy?: boolean | undefined;
  /** For text: what `encodeRecords` fills the field with, `"\0"` by default. */
  readonly pad?: "\0" | " " | undefined;
}

export type Fields = { readonly [name: string]: FieldOptions };

/** It is an object, since a string would vanish in an intersection with the option's own type. */
type NoOption<Name> = Name extends string ? { error: `${Name} is no option of this field` } : never;

/** The options that depend on a field's type. */
interface OptionsOfType<T extends FieldType> {
  readonly onUnknown?:
    | (T extends Enum ? Exclude<OnUnknown<T>, "skip"> : NoOption<"onUnknown">)
    | undefined;
  readonly noData?: (T extends "text" ? NoOption<"noData"> : FieldOptions<T>["noData"]) | undefined;
  readonly byteLength?: (T extends "text" ? number : NoOption<"byteLength">) | undefined;
  readonly pad?: (T extends "text" ? string : NoOption<"pad">) | undefined;
  readonly encoding?: (T extends "text" ? string : NoOption<"encoding">) | undefined;
  readonly lossy?: (T extends "text" ? boolean : NoOption<"lossy">) | undefined;
}

/** Makes a misspelt option, or one that is not for the field's type, a type error that says so. */
export type CheckedFields<F extends Fields> = {
  readonly [K in keyof F]: OptionsOfType<F[K]["type"]> & {
    readonly [Option in Exclude<keyof F[K], keyof FieldOptions>]: NoOption<Option>;
  };
};

/** The options of `recordType`. */
export interface RecordTypeOptions {
  /** The size of a record in bytes. */
  readonly stride: number;
  /** The byte order of fields that do not give their own, `"little"` by default. */
  readonly endian?: Endian | undefined;
  /** The record type's name in errors. */
  readonly name?: string | undefined;
}

/** Records of one size, and the fields to read from them. Without a type argument, any such type. */
export interface RecordType<F extends Fields = Fields> {
  /** The record type's name in errors. */
  readonly name: string;
  /** The size of a record in bytes. */
  readonly stride: number;
  /** The fields, as they were defined. */
  readonly fields: F;
}

type Decoded<Field, T> = T extends Enum
  ? Column<VariantUnder<T, Field>, T["repr"], AliasOf<T>>
  : T extends "text"
    ? string[]
    : Allocated<NumbersOf<T>>;

/** The results of just any record type are typed without text, so that code written for those compiles. */
type Known<T> = [Enum | "text"] extends [T] ? Exclude<T, "text"> : T;

/**
 * What `decodeRecords` gives: a column for each enum, a typed array for each number, and strings
 * for each text.
 */
export type RecordsOf<R extends RecordType> = {
  -readonly [K in keyof R["fields"]]: Decoded<R["fields"][K], Known<R["fields"][K]["type"]>>;
};

type Reusable<T> = T extends Enum
  ? Uint8Array | Uint16Array
  : T extends "text"
    ? never
    : NumbersOf<T>;

type Encodable<T> = T extends Enum
  ? Iterable<VariantOf<T> | AliasOf<T>>
  : Iterable<T extends "text" ? string : T extends "f32" | "f64" ? number : number | bigint>;

/** What `encodeRecords` takes: any of the fields. */
export type FieldsToEncode<R extends RecordType> = {
  readonly [K in keyof R["fields"]]?: Encodable<R["fields"][K]["type"]> | undefined;
};

/** The options that every function of records shares. */
export interface RecordOptions extends Pick<BulkOptions, "byteOffset" | "count" | "engine"> {}

/** The options of `decodeRecords`. */
export interface DecodeRecordsOptions<R extends RecordType> extends RecordOptions {
  /** Arrays to reuse, for any of the fields. The results are views of them. */
  readonly into?:
    | { readonly [K in keyof R["fields"]]?: Reusable<R["fields"][K]["type"]> | undefined }
    | undefined;
}

/** The options of `encodeRecords`. */
export interface EncodeRecordsOptions extends RecordOptions {
  /** The bytes to write into. Only the given fields' bits change, and none if the call throws. */
  readonly into?: ArrayBufferView | ArrayBufferLike | undefined;
}

export type FieldsOfRecords<R extends RecordType> = Plain<{
  [K in keyof R["fields"]]: R["fields"][K]["type"] extends AnyFlagSet
    ? R["fields"][K]["type"]
    : RecordsOf<R>[K];
}>;
