// The public types of fields: how they are defined, and the values that they read and write.

import type { Allocated, FieldLayout, NumberTypeName, Repr } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { NoDataVariant, OnUnknown, VariantUnder } from "../decode/decode-types.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import type { AnyFlagSet } from "../enum/flag-set.js";
import type { NoData } from "../layout/layout-types.js";
import type { Listed, NumbersOf, Plain, Scaled, ValueOf } from "../query/query-field-types.js";

/** What record types and message types share. These members need no `this`. */
export interface BothWays<Value = unknown, Input = never> {
  /** The type's name in errors. */
  readonly name: string;
  /**
   * One value. A message must fill the input, but a record may be followed by more.
   *
   * @throws InvalidValueError or MalformedInputError, with the path as `field`.
   */
  decode(bytes: ArrayBufferView | ArrayBufferLike): Value;
  /** The bytes of one value, with its sync, size, lengths and checksum filled in. It throws if a field does not fit. */
  encode(value: Input): Allocated<Uint8Array>;
  /** Those of many values, end to end. */
  encodeAll(values: Iterable<Input>): Allocated<Uint8Array>;
}

export type FieldType = Enum | AnyFlagSet | NumberTypeName | "bool" | "text" | "bytes" | BothWays;

/** An integer just before the field. With `noData`, that length means that the field is absent. */
interface StoredLength extends Pick<FieldLayout, "endian"> {
  readonly wire?: IntegerWire | undefined;
  readonly encoding?: "varint" | "zigzag" | undefined;
  readonly noData?: number | bigint | undefined;
}

export type IntegerWire = Exclude<FieldLayout["wire"], "f32" | "f64" | undefined>;

/** That many, a stored integer, an earlier field, or all that is left. */
type Length = number | StoredLength | { readonly field: string } | "rest";

/** As a method, it may declare the types of the fields that it reads. */
type Ask = { ask(earlier: Readonly<Record<string, unknown>>): unknown }["ask"];

/** One field of a record type or a message type. */
export interface FieldOptions<T extends FieldType = FieldType> extends FieldLayout {
  /** An enum, a flag set, a number type such as `"i32"`, `"bool"`, `"text"`, `"bytes"`, a record type or a message type. */
  readonly type: T;
  /** Where the field starts. If no field of a list has this or a bit option, each follows the last. */
  readonly fieldOffset?: number | undefined;
  /** For an enum, as in `decode`. It cannot be `"skip"`, since the fields must line up. */
  readonly onUnknown?: (T extends Enum ? Exclude<OnUnknown<T>, "skip"> : never) | undefined;
  /** For numbers, the stored ones that are missing. For an enum, as in `decode`. */
  readonly noData?: (T extends Enum ? NoDataVariant<T> : NoData) | undefined;
  /** Makes the field a list of that many. */
  readonly count?: Length | undefined;
  /** The size of a text or of bytes, or the room of a nested type. A text may end at a zero, with `"nul"`. */
  readonly byteLength?: Length | "nul" | undefined;
  /** For text, `"utf-8"` by default. For integers and enums, a varint in place of a fixed size. */
  readonly encoding?: "utf-8" | "latin1" | "varint" | "zigzag" | undefined;
  /** For text: whether bytes that are no UTF-8 read as U+FFFD. Otherwise they are an `InvalidValueError`. */
  readonly lossy?: boolean | undefined;
  /** For text of a fixed size: what fills the field after it, `"\0"` by default. */
  readonly pad?: "\0" | " " | undefined;
  /** The value is the stored integer, times this, plus `plus`. */
  readonly scale?: number | undefined;
  readonly plus?: number | undefined;
  /** With `true`, a byte of 0 or 1 comes first and says if the field is there. A function is asked instead. */
  readonly optional?: boolean | Ask | undefined;
  /** Whether this field and each later one is absent if the message ends before it. */
  readonly extension?: boolean | undefined;
  /** In a sequence: the bytes before the field. */
  readonly skip?: number | undefined;
  /** Zeros follow the field, until its size without a length before it is a multiple of this. */
  readonly padTo?: number | undefined;
}

export type Fields = { readonly [name: string]: FieldOptions };

/** Fields as they are written. A type alone stands for `{ type }`. */
export type Definitions = { readonly [name: string]: FieldOptions | FieldType };

type AsOptions<D> = D extends FieldType ? { readonly type: D } : D;

export type AsFields<F> = F extends Fields
  ? F
  : { readonly [K in keyof F]: AsOptions<F[K]> } extends infer All extends Fields
    ? All
    : never;

/** It is an object, since a string would vanish in an intersection with the option's own type. */
type NoOption<Name> = Name extends string ? { error: `${Name} is no option of this field` } : never;

type OnlyFor<T, Kind, Name, Option = unknown> =
  (T extends Kind ? Option : NoOption<Name>) | undefined;

/** The options that depend on a field's type. */
interface OptionsOfType<T extends FieldType> {
  readonly onUnknown?: OnlyFor<T, Enum, "onUnknown", FieldOptions<T>["onUnknown"]>;
  readonly noData?: OnlyFor<
    T,
    Enum | AnyFlagSet | NumberTypeName,
    "noData",
    FieldOptions<T>["noData"]
  >;
  readonly byteLength?: T extends "text"
    ? unknown
    : OnlyFor<T, "bytes" | BothWays, "byteLength", Length>;
  readonly encoding?: T extends "text"
    ? "utf-8" | "latin1" | undefined
    : OnlyFor<T, Enum | AnyFlagSet | Repr, "encoding", "varint" | "zigzag">;
  readonly pad?: OnlyFor<T, "text", "pad">;
  readonly lossy?: OnlyFor<T, "text", "lossy">;
  readonly scale?: OnlyFor<T, Repr, "scale">;
  readonly plus?: OnlyFor<T, Repr, "plus">;
}

/** Makes a misspelt option, or one that is not for the field's type, a type error that says so. */
export type CheckedFields<F> = {
  readonly [K in keyof F]: "type" extends keyof F[K]
    ? OptionsOfType<Extract<F[K]["type" & keyof F[K]], FieldType>> & {
        readonly [Option in Exclude<keyof F[K], keyof FieldOptions>]: NoOption<Option>;
      }
    : unknown;
};

type IsScaled = { readonly scale: number } | { readonly plus: number };
type IsList = { readonly count: Length };
type IsExtension = { readonly extension: true };
type HasMark<Option extends string> = Record<Option, { readonly noData: number | bigint }>;

/** `Ended` is never in a trimmed message, whose extensions read as zeros. */
type IsOptional<D, Ended = IsExtension> =
  { readonly optional: true | Ask } | HasMark<D extends IsList ? "count" : "byteLength"> | Ended;

type Varying = Exclude<Length, number> | "nul";

/** It has `true` if any of the fields varies in size. */
export type Varies<F extends Fields, D extends FieldOptions = F[keyof F]> = D extends
  | IsOptional<D>
  | Record<"count", Varying>
  | Record<"byteLength", Varying>
  | Record<"encoding", "varint" | "zigzag">
  ? true
  : D extends { readonly type: BothWays }
    ? D extends
        | { readonly type: { readonly stride: number } | MessageOfOneSize }
        | Record<"byteLength", number>
      ? false
      : true
    : false;

/** Only one that has a `size` can be that, and the types do not tell a fixed size from the others. */
type MessageOfOneSize = BothWays<{ bytes: Uint8Array }>;

// A query's type has, for each field, what `select` gives. The values of objects follow from that.

/** The results of just any record type are typed as numbers and enums, so that code written for those compiles. */
type Known<T> = [Enum | "text"] extends [T] ? Exclude<T, "text" | "bool" | "bytes" | BothWays> : T;

type Single<D, T> = T extends Enum
  ? Column<VariantUnder<T, D>, T["repr"], AliasOf<T>>
  : T extends AnyFlagSet
    ? T
    : T extends "text" | "bool"
      ? T extends "text"
        ? string[]
        : boolean[]
      : T extends "bytes"
        ? Listed<Allocated<Uint8Array>>
        : T extends BothWays<infer Value> & { readonly fields: infer F extends Fields }
          ? Listed<Value, never, QueryFields<F> & PartsOfCases<T>>
          : D extends IsScaled
            ? Scaled
            : Allocated<NumbersOf<T>>;

/** A nested message has the fields of all its cases, each of which may be absent. */
type PartsOfCases<T> = T extends { readonly cases: infer C extends Record<string, Fields> }
  ? {
      [K in KeysOfAny<C[keyof C]>]: Absent<
        QueryField<Extract<C[keyof C], Record<K, FieldOptions>>[K]>
      >;
    }
  : unknown;

export type KeysOfAny<T> = T extends unknown ? keyof T & string : never;

type Item<D extends FieldOptions, One = Single<D, Known<D["type"]>>> =
  D extends HasMark<"byteLength"> ? Absent<One> : One;

type Present<D extends FieldOptions> = D extends IsList
  ? Listed<
      ValueOf<Item<D>>[],
      never,
      D["count"] extends number ? Record<`${number}`, Item<D>> : unknown,
      Item<D>
    >
  : Single<D, Known<D["type"]>>;

type Absent<Field> =
  Field extends Listed<infer Value, infer As, infer Parts, infer Item>
    ? Listed<Value | undefined, As, { [K in keyof Parts]: Absent<Parts[K]> }, Item>
    : Listed<ValueOf<Field> | undefined, Field>;

export type QueryField<D, Ended = IsExtension> = D extends FieldOptions
  ? D extends IsOptional<D, Ended>
    ? Absent<Present<D>>
    : Present<D>
  : never;

export type QueryFields<F, Ended = IsExtension> = Plain<{
  [K in keyof F]: QueryField<F[K], Ended>;
}>;

// What is written.

export type InputOfItem<D, T> = T extends Enum
  ? VariantOf<T> | AliasOf<T>
  : T extends "text" | "bool" | "bytes"
    ? { text: string; bool: boolean; bytes: Uint8Array }[T]
    : T extends BothWays
      ? InputOf<T>
      : [T, D] extends ["f32" | "f64", unknown] | [unknown, IsScaled]
        ? number
        : number | bigint;

export type InputOfField<D extends FieldOptions> =
  | (D extends IsList
      ? readonly (
          | InputOfItem<D, D["type"]>
          | (D extends HasMark<"byteLength"> ? undefined : never)
        )[]
      : InputOfItem<D, D["type"]>)
  | (D extends IsOptional<D> ? undefined : never);

/** The fields that say the length of another. */
export type LengthNames<D> = D extends FieldOptions
  ? Extract<D["count"] | D["byteLength"], { field: string }>["field"]
  : never;

type HasBits = Record<"bitOffset", number> | Record<"bitWidth", number>;
type OffsetOf<D> = D extends { fieldOffset: infer Offset } ? Offset : D extends HasBits ? 0 : never;

/** The types can tell that two fields share bits only if they start at one byte, and one has all its bits. */
type Overlaps<A, B> = B extends unknown
  ? [A, B] extends [HasBits, HasBits]
    ? never
    : OffsetOf<A> & OffsetOf<B>
  : never;

type MayLeaveOut<F extends Fields, Also> =
  | {
      [K in keyof F]: F[K] extends IsOptional<F[K]>
        ? K
        : [Overlaps<F[K], F[Exclude<keyof F, K>]>] extends [never]
          ? never
          : K;
    }[keyof F]
  | LengthNames<F[keyof F]>
  | Also;

/** The object that `encode` takes for some fields. `Also` may be left out too. */
export type Inputs<F extends Fields, Also = never, Optional = MayLeaveOut<F, Also>> = {
  readonly [K in keyof F as Exclude<K, Optional>]: InputOfField<F[K]>;
} & { readonly [K in keyof F as Extract<K, Optional>]?: InputOfField<F[K]> | undefined };

/** What `encode` of a record type or a message type takes. */
export type InputOf<T extends BothWays> = Parameters<T["encode"]>[0];
