// How the names of an enum are inferred from its table and options.

import type { Repr } from "../base/types.js";

/** `{ Name: value }`, an array of names, or a numeric TypeScript enum. */
export type Table = readonly string[] | ObjectTable;

/** The strings are the reverse mappings of a TypeScript enum. */
export type ObjectTable = { readonly [name: string]: number | bigint | string };

export type KeysIn<T> = T extends readonly string[] ? T[number] : keyof T & string;

export type Aliases<T> = { readonly [alias: string]: KeysIn<T> };

export type NoAliases = Record<never, never>;

export type NamesIn<T, A = NoAliases> = Exclude<KeysIn<T>, keyof A>;

/** The type of `variants`. Mapping over the table's own keys is what keeps their doc comments. */
export type MembersOf<T, A = NoAliases> = Plain<
  (T extends readonly string[]
    ? { [K in T[number]]: K extends keyof A ? A[K] : K }
    : { [K in keyof T as K & string]: K extends keyof A ? A[K] : K }) &
    A
>;

/** Spells an object type out, so that neither an editor nor a user's .d.ts needs our alias for it. */
type Plain<T> = T extends unknown ? { readonly [K in keyof T]: T[K] } : never;

type Integer = number | bigint;

/** The options of `closedEnum` and `openEnum`. */
export interface EnumOptions<T = Table, R extends Repr = Repr, A = Aliases<T>> {
  /** The integer type, `"u8"` by default. It is never inferred from the values. */
  readonly repr?: R | undefined;
  /** The enum's name in messages. */
  readonly name?: string | undefined;
  /** `{ Alias: "Name" }`: second names. They have no index and are never returned. */
  readonly aliases?: A | undefined;
  /** `{ Name: [5, [10, 20]] }`: more values or inclusive ranges. They encode as the main value. */
  readonly alternatives?:
    | { readonly [K in KeysIn<T>]?: readonly (Integer | readonly [Integer, Integer])[] }
    | undefined;
}
