// The public types of records.

import type { Endian } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { BulkOptions } from "../layout/layout-types.js";
import type { BuiltInClass, ObjectOf, Selected } from "../query/query-field-types.js";
import type {
  BothWays,
  FieldOptions,
  Fields,
  InputOfField,
  Inputs,
  QueryField,
  QueryFields,
  Varies,
} from "./field-types.js";

/** The options of `recordType`. */
export interface RecordTypeOptions {
  /** The size of a record in bytes. By default it ends where its furthest field does. */
  readonly stride?: number | undefined;
  /** For fields in sequence: C's `#pragma pack`. It is 1 by default, and 8 is what C does on 64-bit targets. */
  readonly pack?: 1 | 2 | 4 | 8 | undefined;
  /** The byte order of fields that do not give their own: that of the type around it, or else `"little"`. */
  readonly endian?: Endian | undefined;
  /** The record type's name in errors. */
  readonly name?: string | undefined;
}

/** Nothing is known of the values of just any type. */
export type Exact<F, T> = string extends keyof F ? unknown : T;

declare const byMembers: unique symbol;

/** With this member, the compiler compares two types by all their members, and not by their type arguments. */
export interface ComparedByMembers<F> {
  readonly [byMembers]?: { [K in keyof F]-?: never };
}

/** A record of any size. */
export interface VaryingRecordType<F extends Fields = Fields>
  extends ComparedByMembers<F>,
    BothWays<Exact<F, ObjectOf<QueryFields<F>>>, Exact<F, Flat<Inputs<F>>>> {
  /** The fields, as they were defined. A type alone is `{ type }`. */
  readonly fields: F;
}

export type Flat<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

type FieldsOfOneSize = {
  readonly [name: string]: FieldOptions & { readonly byteLength?: number | undefined };
};

/** Records of one size, and the fields to read from them. Without a type argument, any such type. */
export interface RecordType<F extends Fields = FieldsOfOneSize> extends VaryingRecordType<F> {
  /** The size of a record in bytes. */
  readonly stride: number;
}

export type RecordTypeOf<F extends Fields> =
  true extends Varies<F> ? VaryingRecordType<F> : RecordType<F>;

/** What `decode` of a record type gives. */
export type RecordOf<R extends VaryingRecordType> = ReturnType<R["decode"]>;

/** What `decodeRecords` gives: a column for each enum, a typed array for each number, and a plain array for any other field. */
export type RecordsOf<R extends RecordType> = {
  -readonly [K in keyof R["fields"]]: Selected<QueryField<R["fields"][K]>>;
};

type Reusable<Field> = Field extends Column
  ? Uint8Array | Uint16Array
  : Field extends ArrayBufferView
    ? BuiltInClass<Field>
    : never;

/** What `encodeRecords` takes: any of the fields. */
export type FieldsToEncode<R extends RecordType> = {
  readonly [K in keyof R["fields"]]?: Iterable<InputOfField<R["fields"][K]>> | undefined;
};

/** The options that every function of records shares. */
export interface RecordOptions extends Pick<BulkOptions, "byteOffset" | "count" | "engine"> {}

/** The options of `decodeRecords`. */
export interface DecodeRecordsOptions<R extends RecordType> extends RecordOptions {
  /** Arrays to reuse, for any of the fields. The results are views of them. */
  readonly into?:
    | { readonly [K in keyof R["fields"]]?: Reusable<RecordsOf<R>[K]> | undefined }
    | undefined;
}

/** The options of `encodeRecords`. */
export interface EncodeRecordsOptions extends RecordOptions {
  /** The bytes to write into. Only the given fields' bits change, and none if the call throws. */
  readonly into?: ArrayBufferView | ArrayBufferLike | undefined;
}

export type FieldsOfRecords<R extends RecordType> = QueryFields<R["fields"]>;
