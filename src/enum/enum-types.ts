// The public types of enums.

import type { Bytes, Endian, FieldLayout, IntegerOf, Repr } from "../base/byte-types.js";
import type { LaterAliases, MembersOf, NamesIn, Table } from "./table-types.js";

declare const opaque: unique symbol;

/**
 * A value that an open enum has no name for. It is the raw integer at run time, but it does not
 * compare with a number, since such code would stop matching once the value got a name. Use
 * `toValue` for the integer.
 */
export interface Unknown {
  readonly [opaque]: true;
}

/** The names of an enum: `NameOf<typeof Surface>`. */
export type NameOf<E extends Enum> = E["names"][number];

/** The variants of an enum: its names, and `Unknown` if it is open. */
export type VariantOf<E extends Enum> = ReturnType<E["from"]>;

/** The aliases that an enum lists. They are taken wherever a variant is, and never given back. */
export type AliasOf<E extends Enum> = AliasIn<E["variants"], NameOf<E>>;

type AliasIn<Members, Name> = string extends keyof Members
  ? never
  : Exclude<keyof Members & string, Name>;

/** What closed and open enums share. Without type arguments, it stands for any enum. */
export interface Enum<
  Name extends string = string,
  R extends Repr = Repr,
  Variant = Name | Unknown,
  Members = { readonly [K in Name]: Name },
  RangeName extends string = string,
> {
  /** The enum's name in errors. */
  readonly name: string;
  /** The integer type. */
  readonly repr: R;
  /** The size of the repr in bytes. */
  readonly byteLength: number;
  /** Whether values without a name are kept. If not, they throw. */
  readonly isOpen: boolean;
  /** The names in index order, without aliases. */
  readonly names: readonly Name[];
  /** The index of every unknown: `names.length`. */
  readonly unknownIndex: number;
  /** The variant for each name and alias: `variants.Red` is `"Red"`. */
  readonly variants: Members;
  /** The value for each name and alias. */
  readonly values: { readonly [K in keyof Members]: IntegerOf<R> };
  /** Standard Schema v1. It validates as `parse` does. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (
      input: unknown,
    ) =>
      | { readonly value: Variant; readonly issues?: undefined }
      | { readonly issues: readonly { readonly message: string }[] };
    readonly types?: { readonly input: unknown; readonly output: Variant } | undefined;
  };

  /**
   * The variant for a value.
   * @throws InvalidValueError if the value does not fit the repr, or a closed enum does not know it.
   * @throws TypeError if it is not an exact integer.
   */
  from(value: number | bigint): Variant;
  /** The known variant for a value, else `undefined`. Never throws. */
  tryFrom(value: number | bigint): Name | undefined;
  /** The integer of a variant, known or unknown. A closed enum throws on an unknown. */
  toValue(variant: Variant | AliasIn<Members, Name>): IntegerOf<R>;
  /** Whether `input` is one of `names`. */
  isKnown(input: unknown): input is Name;
  /** A variant's index in `names`, or `unknownIndex`. */
  indexOf(variant: Variant | AliasIn<Members, Name>): number;
  /** Orders two variants by value, for `sort`. */
  compare(a: Variant | AliasIn<Members, Name>, b: Variant | AliasIn<Members, Name>): number;
  /** The name, or text such as `"Unknown (3)"`. `parse` reads both back. */
  format(variant: Variant | AliasIn<Members, Name>): string;
  /**
   * The variant for a name, an alias, a `format` text or an integer.
   * @throws InvalidValueError for anything else.
   */
  parse(input: unknown): Variant;
  /**
   * As `parse`, and also text as people type it: outer spaces, any case, `_`, `-` or spaces between
   * words, and decimal or `0x` integers.
   * @throws InvalidValueError for anything else, and for text that could mean two variants.
   */
  parseLoose(input: unknown): Variant;
  /** The name in `ranges` that holds the variant's value, else `undefined`. */
  rangeOf(variant: Variant | AliasIn<Members, Name>): RangeName | undefined;
  /** Reads one field of a struct, bounds-checked. By default it is a little-endian repr. */
  read(bytes: Bytes, byteOffset: number | bigint, layout?: Endian | FieldLayout): Variant;
  /** Writes one field of a struct, bounds-checked. Only its bits change, and none if it throws. */
  write(
    bytes: Bytes,
    byteOffset: number | bigint,
    variant: Variant | AliasIn<Members, Name>,
    layout?: Endian | FieldLayout,
  ): void;
}

/** What both kinds of enum can turn into. */
interface Convertible<
  Name extends string,
  R extends Repr,
  Members,
  RangeName extends string,
  Auto extends boolean,
> {
  /** The same variants, in an enum that keeps unknown values. */
  open(): OpenEnum<Name, R, Members, RangeName, Auto>;
  /** The same variants, in an enum that throws on unknown values. */
  closed(): ClosedEnum<Name, R, Members, RangeName, Auto>;
}

type Cases<Name extends string> = { readonly [K in Name]: (variant: K) => unknown };

/** Makes a case for anything but a name a type error. */
type OnlyNames<C, Name> = {
  readonly [K in Exclude<keyof C, Name>]: `${K & string} is no name of this enum`;
};

type Returned<C> = { [K in keyof C]-?: C[K] extends (v: never) => infer T ? T : never }[keyof C];

/** An enum that throws on a value which it does not know. `Auto` is true with `aliases: "auto"`. */
export interface ClosedEnum<
  Name extends string = string,
  R extends Repr = Repr,
  Members = { readonly [K in Name]: Name },
  RangeName extends string = string,
  Auto extends boolean = boolean,
> extends Enum<Name, R, Name, Members, RangeName>,
    Convertible<Name, R, Members, RangeName, Auto> {
  /** Values without a name throw. */
  readonly isOpen: false;
  /** Calls the variant's case. Without `otherwise`, every name needs one. */
  match<C extends Cases<Name>>(variant: Name, cases: C & OnlyNames<C, Name>): Returned<C>;
  /** Calls the variant's case, or else `otherwise`. */
  match<C extends Partial<Cases<Name>>, T>(
    variant: Name,
    cases: C & OnlyNames<C, Name>,
    otherwise: (variant: Exclude<Name, keyof C>) => T,
  ): Returned<C> | T;
  /** A new enum with more variants. Existing indices, aliases and alternatives stay. */
  extend<const T extends Table>(
    table: T,
  ): ClosedEnum<
    Name | NamesIn<T>,
    R,
    Members & MembersOf<T, LaterAliases<Auto>, Name>,
    RangeName,
    Auto
  >;
}

/** An enum that keeps values which it does not know, as `Unknown` variants. `Auto` is as for `ClosedEnum`. */
export interface OpenEnum<
  Name extends string = string,
  R extends Repr = Repr,
  Members = { readonly [K in Name]: Name },
  RangeName extends string = string,
  Auto extends boolean = boolean,
> extends Enum<Name, R, Name | Unknown, Members, RangeName>,
    Convertible<Name, R, Members, RangeName, Auto> {
  /** Values without a name are kept. */
  readonly isOpen: true;
  /** Calls the variant's case, or else `otherwise`, which also gets every unknown. */
  match<C extends Partial<Cases<Name>>, T>(
    variant: Name | Unknown,
    cases: C & OnlyNames<C, Name>,
    otherwise: (variant: Exclude<Name, keyof C> | Unknown) => T,
  ): Returned<C> | T;
  /** A new enum with more variants. Existing indices, aliases and alternatives stay. */
  extend<const T extends Table>(
    table: T,
  ): OpenEnum<
    Name | NamesIn<T>,
    R,
    Members & MembersOf<T, LaterAliases<Auto>, Name>,
    RangeName,
    Auto
  >;
}
