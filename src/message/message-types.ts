// The public types of message types.

import type { Allocated, Endian, FieldLayout, Repr } from "../base/byte-types.js";
import type { AliasOf, Enum, NameOf, VariantOf } from "../enum/enum-types.js";
import type { ObjectOf, Plain } from "../query/query-field-types.js";
import type {
  AsFields,
  BothWays,
  CheckedFields,
  Definitions,
  Fields,
  FieldType,
  Inputs,
  IntegerWire,
  LengthNames,
  QueryFields,
} from "../record/field-types.js";
import type {
  ComparedByMembers,
  Exact,
  Flat,
  RecordOptions,
  VaryingRecordType,
} from "../record/record-types.js";

/** The further fields of each kind of message, by a name of the tag's enum. */
export type Cases = { readonly [name: string]: Fields };

/** Cases as they are written: each is fields, or a record type. */
export type CaseDefinitions = { readonly [name: string]: Definitions | VaryingRecordType };

export type AsCases<C> = C extends Cases
  ? C
  : {
        readonly [K in keyof C]: C[K] extends VaryingRecordType ? C[K]["fields"] : AsFields<C[K]>;
      } extends infer All extends Cases
    ? All
    : never;

/**
 * Messages whose tag says which fields each has. Without type arguments, any such type. `Has` is which of the
 * options `size`, `sync` and `trimmed` it has.
 */
export interface MessageType<
  F extends Fields = Fields,
  Tag extends string = string,
  C extends Cases = Cases,
  Has = string,
> extends ComparedByMembers<F & C & Record<Tag | (Has & string), 0>>,
    BothWays<Exact<F, Message<F, Tag, C, Has>>, Exact<F, MessageInput<F, Tag, C, Has>>> {
  /** The common fields, as they were defined. */
  readonly fields: F;
  /** The name of the field that chooses the case, if there is one. */
  readonly tag: Tag | undefined;
  /** The fields of each case, as they were defined. */
  readonly cases: C;
}

/** A size that each message stores: the integer, times `times`, plus `plus`. */
interface StoredSize extends Omit<FieldLayout, "wire" | "signed"> {
  /** The integer's type. */
  readonly wire: IntegerWire;
  /** Where in a message the integer starts, 0 by default. */
  readonly fieldOffset?: number | undefined;
  /** The bytes in each unit of the integer, 1 by default. */
  readonly times?: number | undefined;
  /** The bytes of a message that the integer does not count, 0 by default. */
  readonly plus?: number | undefined;
}

/** A varint that counts the bytes after itself, less `plus`. */
interface VarintSize extends Pick<StoredSize, "fieldOffset" | "plus"> {
  readonly encoding: "varint";
}

/** A size that follows from the tag. */
interface SizeByTag<Name extends string> {
  /** The bytes of each kind of message. A tag that is not here is a fault. */
  readonly byTag: { readonly [K in Name]?: number | undefined };
}

/** A size by any other rule. */
interface ReadSize {
  /** How many bytes from `at` are sure to be there when `read` is called. */
  readonly headerBytes: number;
  /** The size of the message that starts at `at`, or `undefined` to wait until `bytes` has more. */
  read(bytes: Uint8Array, at: number): number | bigint | undefined;
}

/** The fields that can be a tag. */
export type TagName<F> = { [K in keyof F]: TypeOf<F[K]> extends Enum ? K : never }[keyof F] &
  string;

export type TagEnum<F, Tag> = Extract<TypeOf<F[Tag & keyof F]>, Enum>;

/** What names a kind of message: a name or an alias of the tag's enum. */
export type KindName<E extends Enum> = [E] extends [never] ? never : NameOf<E> | AliasOf<E>;

/** Each of these is an object, since a string would vanish in an intersection with the option's own type. */
type Taken<F, Name, Why extends string> = {
  readonly [K in keyof F & Name & string]: string extends K ? unknown : { error: `${K} ${Why}` };
};

/** Makes a field named `bytes` a type error that says why, as `CheckedFields` does for options. */
export type CheckedMessageFields<F> = CheckedFields<F> &
  Taken<F, "bytes", "holds the whole message; rename the field">;

type CheckedCases<F, C, Name> = {
  readonly [K in keyof C]: K extends Name
    ? C[K] extends VaryingRecordType
      ? unknown
      : CheckedMessageFields<C[K]> & Taken<C[K], keyof F, "is the name of a common field">
    : string extends K
      ? unknown
      : {
          error: [Name] extends [never]
            ? "cases need a tag"
            : `${K & string} is no name of the tag's enum`;
        };
};

/** The options of `messageType`. */
export interface MessageTypeOptions<F = unknown, Tag = never, C = unknown> {
  /** The bytes of a whole message: a number, or how to tell them. Without it, a message ends after its fields. */
  readonly size?:
    | number
    | StoredSize
    | VarintSize
    | SizeByTag<KindName<TagEnum<F, NoInfer<Tag>>>>
    | ReadSize
    | undefined;
  /** The name of the enum field that says what kind a message is. */
  readonly tag?: Tag | undefined;
  /** Further fields or a record type, for any of the tag's variants. Only placed fields count from the message's first byte. */
  readonly cases?: (C & CheckedCases<F, C, KindName<TagEnum<F, NoInfer<Tag>>>>) | undefined;
  /** Bytes that every message has. They are always checked, and after junk they are searched for. */
  readonly sync?: Sync | undefined;
  /** It starts the trailer. It is checked in each message, and filled in by `encode`. */
  readonly checksum?: Checksum<KindName<TagEnum<F, NoInfer<Tag>>>> | undefined;
  /** Your check of each whole message. The bytes last only for the call. */
  readonly isValid?: ((message: Uint8Array) => boolean) | undefined;
  /** The bytes at the end of a message that no field may reach: by default, those of the checksum. */
  readonly trailer?: number | undefined;
  /** Whether the bytes that a field lacks read as zeros, rather than being an error. */
  readonly trimmed?: boolean | undefined;
  /** A larger size is a fault as soon as it is read. It is 16 MiB by default. */
  readonly maxSize?: number | undefined;
  /** The byte order of the size and of the fields that do not give their own, `"little"` by default. */
  readonly endian?: Endian | undefined;
  /** The type's name in errors. */
  readonly name?: string | undefined;
}

type CrcName =
  `crc${"8-dvb-s2" | `16-${"modbus" | "mcrf4xx" | "xmodem" | "ibm-3740"}` | "24-lte-a" | "32" | "32c"}`;

/** The parameters of a CRC, as the RevEng catalogue gives them. */
type Crc = Readonly<{
  width: 8 | 16 | 24 | 32;
  poly: number;
  init: number;
  reflect: boolean;
  xorOut: number;
}>;

interface Checksum<Name extends string> {
  readonly algorithm: "sum8" | "xor8" | "fletcher8" | CrcName | Crc;
  /** The first byte that it covers, 0 by default. It covers all from there up to itself. */
  readonly from?: number | undefined;
  /** That of the type, by default. */
  readonly endian?: Endian | undefined;
  /** A byte for each kind, which it covers last, as in MAVLink. */
  readonly extra?: { readonly [K in Name]?: number | undefined } | undefined;
}

interface Sync {
  /** 1 to 8 bytes. */
  readonly bytes: readonly number[] | Uint8Array;
  /** Where in a message they start, 0 by default. */
  readonly fieldOffset?: number | undefined;
}

/** The options of a query of messages. */
export interface MessageOptions extends RecordOptions {
  /**
   * With this, a fault of framing is no error, and neither is a message that does not hold what is asked of it. The
   * reader goes on at the next sound message, and reports each whole stretch that it passed over, once.
   */
  readonly onJunk?: ((byteOffset: number, byteLength: number) => void) | undefined;
}

// The objects that are read and written.

/** The name that a name or an alias stands for. */
export type Resolved<E extends Enum, Key> =
  Key extends NameOf<E> ? Key : E["variants"][Key & keyof E["variants"]] & string;

export type CasesByName<E extends Enum, C> = { [K in keyof C as Resolved<E, K>]: C[K] };

export type CaseIn<Named, Variant> = Variant extends keyof Named
  ? Extract<Named[Variant], Fields>
  : Record<never, never>;

export type Ended<Has> = "trimmed" extends Has ? never : { readonly extension: true };

export type OwnBytes = {
  /** The whole message. It does not depend on the input, and may share its buffer with other messages. */
  bytes: Allocated<Uint8Array>;
};

/** Without a `size`, only a message of an unknown kind has `bytes`. */
type BytesOf<Has, Variant> = "size" extends Has
  ? OwnBytes
  : Variant extends string
    ? unknown
    : OwnBytes;

type Message<F, Tag extends string, C, Has, Common = ObjectOf<QueryFields<F, Ended<Has>>>> = [
  Tag,
] extends [never]
  ? Plain<Common & BytesOf<Has, string>>
  : Member<
      Omit<Common, Tag>,
      Tag,
      CasesByName<TagEnum<F, Tag>, C>,
      Has,
      Common[Tag & keyof Common]
    >;

type Member<Common, Tag extends string, Named, Has, Variant> = Variant extends unknown
  ? Plain<
      Record<Tag, Variant> &
        Common &
        ObjectOf<QueryFields<CaseIn<Named, Variant>, Ended<Has>>> &
        BytesOf<Has, Variant>
    >
  : never;

/** The types cannot tell which common fields lie on the size or the sync, so any that could may be left out. */
type Filled<F, Has> = [Has & ("size" | "sync")] extends [never]
  ? never
  : { [K in keyof F]: TypeOf<F[K]> extends Repr | "bytes" | "text" ? K : never }[keyof F];

type OldBytes = { readonly bytes?: Uint8Array | undefined };

type MessageInput<
  F extends Fields,
  Tag extends string,
  C,
  Has,
  E extends Enum = TagEnum<F, Tag>,
> = [Tag] extends [never]
  ? Flat<Inputs<F, Filled<F, Has>> & OldBytes>
  : InputOfKind<Omit<F, Tag>, Tag, CasesByName<E, C>, Filled<F, Has>, E, VariantOf<E> | AliasOf<E>>;

type InputOfKind<
  F extends Fields,
  Tag extends string,
  Named,
  Filled,
  E extends Enum,
  Kind,
> = Kind extends unknown
  ? CaseIn<Named, Resolved<E, Kind>> extends infer Own extends Fields
    ? Flat<
        Readonly<Record<Tag, Kind>> &
          Inputs<F, Filled | LengthNames<Own[keyof Own]>> &
          Inputs<Own> &
          OldBytes
      >
    : never
  : never;

/** The type of a field, or of a union of fields. */
export type TypeOf<Field> = Field extends FieldType
  ? Field
  : Field extends { readonly type: infer T }
    ? T
    : never;
