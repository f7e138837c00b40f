// Types as plain data, with their layout worked out. Rust and C both come to this. Sizes are in bytes.

import type { Subject } from "./refusal.js";

export interface Integer {
  readonly kind: "integer";
  readonly size: number;
  readonly isSigned: boolean;
  /** C's plain `char`, of which an array is text. */
  readonly isChar?: boolean;
}

interface Plain {
  readonly kind: "float" | "bool" | "text" | "bytes";
  readonly size: number;
}

export interface List {
  readonly kind: "list";
  readonly size: number;
  readonly item: Type;
  readonly count: number;
}

/** An integer that `--field` has given an enum. */
export interface Coded extends Omit<Integer, "kind"> {
  readonly kind: "coded";
  readonly enumeration: Enum;
}

export interface Documented {
  readonly name: string;
  readonly doc?: string | undefined;
}

interface Defined extends Documented {
  readonly size: number;
  /** Whether it is written where it is used. Its name is then only for errors. */
  readonly isInline?: boolean;
}

export interface Variant extends Documented {
  readonly value: bigint;
  /** More values that read as it, as inclusive ranges. */
  readonly alternatives?: readonly Range[];
}

export type Range = readonly [low: bigint, high: bigint];

export interface Enum extends Defined {
  readonly kind: "closedEnum" | "openEnum" | "flagSet";
  readonly isSigned: boolean;
  readonly variants: readonly Variant[];
  readonly isHex?: boolean;
  /** The enum whose values it shares. */
  readonly base?: Enum;
}

export interface Field extends Documented {
  readonly type: Type;
  readonly offset: number;
  /** For a bit field. `size` is that of the stored integer, and bits count from its lowest. */
  readonly bits?: { readonly size: number; readonly offset: number; readonly width: number };
  readonly isInUnion?: boolean;
}

export interface Struct extends Defined {
  readonly kind: "struct";
  fields: readonly Field[];
}

export interface Case extends Documented {
  readonly fields: readonly Field[];
}

/** A Rust enum with fields. The tag is at byte 0. */
export interface Tagged extends Defined {
  readonly kind: "tagged";
  readonly tag: Enum;
  cases: readonly Case[];
}

export type Definition = Enum | Struct | Tagged;
export type Type = Integer | Plain | List | Coded | Definition;

/** A name that the source gives to a type. */
export interface Declaration extends Subject {
  /** With its modules, as in `net::Header`. */
  readonly path?: string;
  /** A `typedef` or `type`. It comes along with the definition that it names. */
  readonly isAlias?: boolean;
  /** From a system header, so that it is written only where it is needed. */
  readonly isForeign?: boolean;
  /** Gives the same object each time, or throws a `Refusal`. */
  define(): Type;
}

export interface Source {
  readonly target: string;
  readonly isBigEndian: boolean;
  readonly declarations: readonly Declaration[];
  /** Lines about what is left out and is no type. */
  readonly remarks: readonly string[];
}

export const integer = (size: number, isSigned: boolean): Integer => ({
  kind: "integer",
  size,
  isSigned,
});

export const isEnum = (type: Type): type is Enum => "variants" in type;
export const isDefinition = (type: Type): type is Definition => "name" in type;

type Stored = Pick<Integer, "size" | "isSigned">;

export const reprName = ({ size, isSigned }: Stored): string =>
  `${isSigned ? "i" : "u"}${8 * size}`;

export function rangeOf({ size, isSigned }: Stored): Range {
  const limit = 1n << BigInt(8 * size - Number(isSigned));
  return [isSigned ? -limit : 0n, limit - 1n];
}

export function wrap(value: bigint, { size, isSigned }: Stored): bigint {
  return isSigned ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value);
}

export const fits = (value: bigint, type: Stored): boolean => wrap(value, type) === value;

/** The smallest integer that holds the values. As in C, it is signed only if one is negative. */
export function integerFor(values: readonly bigint[], leastSize: number): Integer {
  const isSigned = values.some((value) => value < 0n);
  let type = integer(leastSize, isSigned);
  while (!values.every((value) => fits(value, type))) type = integer(2 * type.size, isSigned);
  return type;
}

export function arrayOf(item: Type, count: number): Type {
  const size = count * item.size;
  if (item.kind === "integer" && item.isChar) return { kind: "text", size };
  const isByte = item.kind === "integer" && item.size === 1 && !item.isSigned;
  return isByte ? { kind: "bytes", size } : { kind: "list", size, item, count };
}
