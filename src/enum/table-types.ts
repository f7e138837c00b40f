// How the names of an enum are inferred from its table and options.

import type { Repr } from "../base/byte-types.js";

/** An array of names, or a table with keys. */
export type Table = readonly string[] | KeyedTable;

/** An object or a Map, from name to value or the other way, or a TypeScript enum. */
export type KeyedTable =
  ObjectTable | ReadonlyMap<string, Given> | ReadonlyMap<number | bigint, string>;

/** The names of a Map or of `{ 1: "Name" }`, and `never` for a table whose keys are its names. */
type OtherNames<T> =
  T extends ReadonlyMap<infer Key, infer Value>
    ? (Key extends string ? Key : Value) & string
    : [keyof T] extends [number | `${number}`]
      ? T[keyof T] & string
      : never;

/** A table with its names as its keys. */
export type ByName<T> = [OtherNames<T>] extends [never] ? T : { [K in OtherNames<T>]: number };

type AnyFunction = (...args: never[]) => unknown;

/**
 * The strings are characters, or the reverse mappings of a TypeScript enum. The functions are those of
 * a namespace that is merged with one, and are passed over.
 */
type ObjectTable = { readonly [name: string]: number | bigint | string | AnyFunction };

/** The key `K` of an object table, if it is a name. */
export type NameKey<T, K extends keyof T> = [T[K]] extends [AnyFunction] ? never : K & string;

/** A table of plain values takes the first branch, which is cheap and also works for a generic one. */
export type KeysIn<T> = T extends readonly string[]
  ? T[number]
  : [OtherNames<T>] extends [never]
    ? OwnKeysIn<T>
    : OtherNames<T>;

type OwnKeysIn<T> = [Extract<T[keyof T], AnyFunction>] extends [never]
  ? keyof T & string
  : { [K in keyof T]: NameKey<T, K> }[keyof T & string];

export type Aliases<T> = { readonly [alias: string]: KeysIn<T> } | "auto";

export type NoAliases = Record<never, never>;

/** Whether the compiler cannot tell aliases from variants. Every name may then be either. */
type AreUntold<A> = A extends "auto" ? true : string extends keyof A ? true : false;

export type NamesIn<T, A = NoAliases> =
  true extends AreUntold<A> ? KeysIn<T> : Exclude<KeysIn<T>, keyof A>;

type VariantFor<K, T, A, Earlier> =
  true extends AreUntold<A> ? KeysIn<T> | Earlier : K extends keyof A ? A[K] : K;

/**
 * The type of `variants`. Mapping over the table's own keys is what keeps their doc comments.
 * `Earlier` are the names of the enum that the table extends.
 */
export type MembersOf<T, A = NoAliases, Earlier = never> = Plain<
  (T extends readonly string[]
    ? { [K in T[number]]: VariantFor<K, T, A, Earlier> }
    : [OtherNames<T>] extends [never]
      ? { [K in keyof T as NameKey<T, K>]: VariantFor<K, T, A, Earlier> }
      : { [K in OtherNames<T>]: VariantFor<K, T, A, Earlier> }) &
    (A extends "auto" ? unknown : A)
>;

/** The `aliases` that `extend` goes on with. */
export type LaterAliases<Auto> = [Auto] extends [true] ? "auto" : NoAliases;

/** Spells an object type out, so that neither an editor nor a user's .d.ts needs our alias for it. */
type Plain<T> = T extends unknown ? { readonly [K in keyof T]: T[K] } : never;

/** A string is for an enum with `ascii`. */
type Given = number | bigint | string;

/** The options of `closedEnum` and `openEnum`. */
export interface EnumOptions<
  T = Table,
  R extends Repr = Repr,
  A = Aliases<T>,
  RangeName extends string = string,
> {
  /** The integer type, `"u8"` by default. It is never inferred from the values. */
  readonly repr?: R | undefined;
  /** The enum's name in errors. */
  readonly name?: string | undefined;
  /**
   * `{ Alias: "Name" }`: second names. They have no index and are never returned. With `"auto"`, every
   * name that repeats a value is an alias of the first.
   */
  readonly aliases?: A | undefined;
  /** `{ Name: [5, [10, 20]] }`: more values or inclusive ranges. They encode as the main value. */
  readonly alternatives?:
    | { readonly [K in KeysIn<T>]?: readonly (Given | readonly [Given, Given])[] }
    | undefined;
  /** Values are given as ASCII characters: `{ Buy: "B" }`. All fill the repr, or all are shorter. */
  readonly ascii?: boolean | undefined;
  /** `{ Reserved: [64, 127] }`: names for inclusive ranges, which `rangeOf` gives. */
  readonly ranges?: { readonly [K in RangeName]: readonly [Given, Given] } | undefined;
}
