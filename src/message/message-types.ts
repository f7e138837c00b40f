// The public types of message types, and of their queries.

import type { Allocated, Endian, FieldLayout } from "../base/byte-types.js";
import type { AliasOf, Enum, NameOf } from "../enum/enum-types.js";
import type {
  Answers,
  Conditions,
  ObjectOf,
  Plain,
  RunningAnswers,
  RunningQuery,
} from "../query/query-types.js";
import type {
  CheckedFields,
  Fields,
  FieldsOfRecords,
  RecordOptions,
  RecordType,
} from "../record/record-types.js";

/** The further fields of each kind of message, by a name of the tag's enum. */
export type Cases = { readonly [name: string]: Fields };

/**
 * Messages whose size is read from each, and whose tag says which fields it has. Without type
 * arguments, any such type.
 */
export interface MessageType<
  F extends Fields = Fields,
  Tag extends string = string,
  C extends Cases = Cases,
> {
  /** The type's name in errors. */
  readonly name: string;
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
  readonly wire: Exclude<FieldLayout["wire"], "f32" | "f64" | undefined>;
  /** Where in a message the integer starts, 0 by default. */
  readonly fieldOffset?: number | undefined;
  /** The bytes in each unit of the integer, 1 by default. */
  readonly times?: number | undefined;
  /** The bytes of a message that the integer does not count, 0 by default. */
  readonly plus?: number | undefined;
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
export type TagName<F extends Fields> = {
  [K in keyof F]: F[K]["type"] extends Enum ? K : never;
}[keyof F] &
  string;

export type TagEnum<F extends Fields, Tag> = Extract<F[Tag & keyof F]["type"], Enum>;

/** What names a kind of message: a name or an alias of the tag's enum. */
export type KindName<E extends Enum> = [E] extends [never] ? never : NameOf<E> | AliasOf<E>;

/** Each of these is an object, since a string would vanish in an intersection with the option's own type. */
type Taken<F, Name, Why extends string> = {
  readonly [K in keyof F & Name & string]: string extends K ? unknown : { error: `${K} ${Why}` };
};

/** Makes a field named `bytes` a type error that says why, as `CheckedFields` does for options. */
export type CheckedMessageFields<F extends Fields> = CheckedFields<F> &
  Taken<F, "bytes", "holds the whole message; rename the field">;

type CheckedCases<F extends Fields, C extends Cases, Name> = {
  readonly [K in keyof C]: K extends Name
    ? CheckedMessageFields<C[K]> & Taken<C[K], keyof F, "is the name of a common field">
    : string extends K
      ? unknown
      : {
          error: [Name] extends [never]
            ? "cases need a tag"
            : `${K & string} is no name of the tag's enum`;
        };
};

/** The options of `messageType`. */
export interface MessageTypeOptions<F extends Fields, Tag, C extends Cases> {
  /** The bytes of a whole message: a number, or how to tell them from the message. */
  readonly size: number | StoredSize | SizeByTag<KindName<TagEnum<F, NoInfer<Tag>>>> | ReadSize;
  /** The name of the enum field that says what kind a message is. */
  readonly tag?: Tag | undefined;
  /** Further fields for any of the tag's variants. Their offsets count from the message's first byte too. */
  readonly cases?: (C & CheckedCases<F, C, KindName<TagEnum<F, NoInfer<Tag>>>>) | undefined;
  /** Bytes that every message has. They are always checked, and after junk they are searched for. */
  readonly sync?: Sync | undefined;
  /** Your check of each whole message, such as a checksum. The bytes last only for the call. */
  readonly isValid?: ((message: Uint8Array) => boolean) | undefined;
  /** The bytes at the end of a message that no field may reach, 0 by default. */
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

interface Sync {
  /** 1 to 8 bytes. */
  readonly bytes: readonly number[] | Uint8Array;
  /** Where in a message they start, 0 by default. */
  readonly fieldOffset?: number | undefined;
}

/** The options of a query of messages. */
export interface MessageOptions extends RecordOptions {
  /**
   * With this, a fault of framing is no error, and neither is a message that is too short or has bad text. The
   * reader goes on at the next sound message, and reports each whole stretch that it passed over, once.
   */
  readonly onJunk?: ((byteOffset: number, byteLength: number) => void) | undefined;
}

// The public types of queries of messages. `Chosen` is the names that `only` has left, and `never` before it.

type Tag<M extends MessageType> = NonNullable<M["tag"]>;

type EnumOf<M extends MessageType> = TagEnum<M["fields"], Tag<M>>;

/** The name that a name or an alias stands for. */
type Resolved<E extends Enum, Key> =
  Key extends NameOf<E> ? Key : E["variants"][Key & keyof E["variants"]] & string;

type CasesByName<M extends MessageType> = {
  [K in keyof M["cases"] as Resolved<EnumOf<M>, K>]: M["cases"][K];
};

type CaseOf<M extends MessageType, Variant> = Variant extends keyof CasesByName<M>
  ? CasesByName<M>[Variant]
  : Record<never, never>;

type Selectable<F> = F extends Fields ? FieldsOfRecords<RecordType<F>> : never;

type Common<M extends MessageType> = ObjectOf<Selectable<M["fields"]>>;

type Bytes = {
  /** The whole message. It does not depend on the input, and may share its buffer with other messages. */
  bytes: Allocated<Uint8Array>;
};

type Member<M extends MessageType, Variant> = Variant extends unknown
  ? Plain<
      { [K in keyof Common<M>]: K extends Tag<M> ? Variant : Common<M>[K] } & ObjectOf<
        Selectable<CaseOf<M, Variant>>
      > &
        Bytes
    >
  : never;

/**
 * An object of `toArray`, as a union that narrows on the tag: `MessageOf<typeof Itch>`. With names, it is
 * just those kinds: `MessageOf<typeof Itch, "Trade">`.
 */
export type MessageOf<
  M extends MessageType,
  Name extends KindName<EnumOf<M>> = never,
> = ChosenMessage<M, Resolved<EnumOf<M>, Name>>;

type ChosenMessage<M extends MessageType, Chosen> = [Tag<M>] extends [never]
  ? Plain<Common<M> & Bytes>
  : Member<M, [Chosen] extends [never] ? Common<M>[Tag<M> & keyof Common<M>] : Chosen>;

/** The type of a field, or of a union of fields. */
type TypeOf<Field> = Field extends { readonly type: infer T } ? T : never;

/** `false` is in it unless all the members of a union are one type. */
type AreAlike<T, All = T> = T extends unknown ? ([All] extends [T] ? true : false) : never;

/** The fields that every one of a union of cases has, with one type. */
type Shared<Case, Name extends keyof Case = keyof Case> = {
  [K in Name as false extends AreAlike<TypeOf<Case[K]>> ? never : K]: Selectable<{
    field: Case[K];
  }>["field"];
};

/** What `select` gives for each field of a query. */
export type FieldsOfMessages<M extends MessageType, Chosen = never> = [Chosen] extends [never]
  ? Selectable<M["fields"]>
  : Plain<Selectable<M["fields"]> & Shared<CaseOf<M, Chosen>>>;

type CaseFieldName<M extends MessageType> = {
  [K in keyof M["cases"]]: keyof M["cases"][K];
}[keyof M["cases"]] &
  string;

/** Makes a condition on a field that not all the chosen cases have a type error that says so. */
type MessageConditions<M extends MessageType, F> = Conditions<F> & {
  readonly [K in Exclude<CaseFieldName<M>, keyof F>]?: {
    error: `${K} is a field of some cases; use only to choose cases that all have it, with one type`;
  };
};

type Narrowed<M extends MessageType, Chosen, Name> = [Chosen] extends [never]
  ? Resolved<EnumOf<M>, Name>
  : Extract<Chosen, Resolved<EnumOf<M>, Name>>;

/** A query of messages. `Chosen` is the names that `only` has chosen, if it has been called. */
export interface MessageQuery<M extends MessageType = MessageType, Chosen = never>
  extends Answers<FieldsOfMessages<M, Chosen>> {
  /** A new query of the messages that meet every condition. It reads nothing. */
  where(conditions: MessageConditions<M, FieldsOfMessages<M, Chosen>>): this;
  /**
   * A new query of the messages of those kinds. It also has the fields that all of them have under one
   * name and one type.
   */
  only<Name extends KindName<EnumOf<M>>>(
    ...names: Name[]
  ): MessageQuery<M, Narrowed<M, Chosen, Name>>;
  /** An object for each chosen message, with the common fields, those of its case, and `bytes`. */
  toArray(): ChosenMessage<M, Chosen>[];
  /** The chosen messages, whole and byte for byte, in new bytes. */
  toBytes(): Allocated<Uint8Array>;
}

/** A query of messages that have yet to arrive. It can start any number of running queries. */
export interface PreparedMessageQuery<M extends MessageType = MessageType, Chosen = never>
  extends RunningAnswers<FieldsOfMessages<M, Chosen>> {
  /** A new prepared query of the messages that meet every condition. */
  where(conditions: MessageConditions<M, FieldsOfMessages<M, Chosen>>): this;
  /**
   * A new prepared query of the messages of those kinds. It also has the fields that all of them have
   * under one name and one type.
   */
  only<Name extends KindName<EnumOf<M>>>(
    ...names: Name[]
  ): PreparedMessageQuery<M, Narrowed<M, Chosen, Name>>;
  /** Starts a running query that gives an object for each chosen message, chunk by chunk. */
  toArray(): RunningQuery<ChosenMessage<M, Chosen>[]>;
}
