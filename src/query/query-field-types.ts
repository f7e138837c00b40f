// The public types of the fields of queries, and of conditions on them.
//
// A query's type has, for each field, what `select` gives for it. A flag set stands for itself.

import type { Allocated, ArrayOf, Repr } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { AnyFlagSet, ReprOfFlags } from "../enum/flag-set.js";
import type { HalfFloats } from "../layout/layout-types.js";
import type { NumberScan, Scan } from "./scan-types.js";

export type FieldsOfInputs<F> = Plain<{
  [K in keyof F]: F[K] extends Column
    ? F[K]
    : F[K] extends Scan<infer Variant, infer R, infer Alias>
      ? Column<Variant, R, Alias>
      : F[K] extends NumberScan<infer T>
        ? T extends AnyFlagSet
          ? T
          : Allocated<NumbersOf<T>>
        : F[K] extends readonly string[]
          ? string[]
          : BuiltIn<F[K] extends HalfFloats ? Float32Array : F[K]>;
}>;

export type NumbersOf<T> = T extends Repr
  ? ArrayOf<T>
  : T extends AnyFlagSet
    ? ArrayOf<ReprOfFlags<T>>
    : T extends "f32"
      ? Float32Array
      : Float64Array;

type Numbers = ArrayOf<Repr> | Uint8ClampedArray | Float32Array | Float64Array;

/** A subclass, such as `Buffer`, comes back as the class that it extends. */
type BuiltIn<A> = Allocated<BuiltInClass<A>>;

export type BuiltInClass<A, Class extends Numbers = Numbers> = Class extends unknown
  ? A extends Class
    ? Class
    : never
  : never;

export type Plain<T> = T extends unknown ? { -readonly [K in keyof T]: T[K] } : never;

/**
 * A field that `select` gives as a plain array of `Value`. `As` is what it is where it is not absent, `Parts` are
 * its nested fields, and `Item` is what a list holds.
 */
export interface Listed<Value = unknown, As = never, Parts = unknown, Item = never> {
  /** Only for the compiler. No value has it. */
  readonly listed: [Value, As, Parts, Item];
}

/** Integers that are asked and answered as floats. */
export interface Scaled {
  /** Only for the compiler. No value has it. */
  readonly scaled: true;
}

export type Selected<Field> = Field extends AnyFlagSet
  ? Allocated<ArrayOf<ReprOfFlags<Field>>>
  : Field extends { readonly listed: [infer Value, ...unknown[]] }
    ? Value[]
    : Field extends Scaled
      ? Allocated<Float64Array>
      : Field;

export type ValueOf<Field> = Selected<Field> extends Iterable<infer Value> ? Value : never;

export type AsPresent<Field> = Field extends { readonly listed: [unknown, infer As, ...unknown[]] }
  ? As
  : Field;

type ItemOf<Field> = Field extends { readonly listed: [...unknown[], infer Item] } ? Item : never;

/** A path and its field, for each part of the fields at any depth. */
type PartsOf<F> = {
  [K in keyof F]: F[K] extends { readonly listed: [unknown, unknown, infer Parts, unknown] }
    ? Under<K, { [P in keyof Parts]: [P, Parts[P]] }[keyof Parts] | PartsOf<Parts>>
    : never;
}[keyof F];

type Under<K, Part> = Part extends [infer Path extends string | number, infer Field]
  ? [`${K & (string | number)}.${Path}`, Field]
  : never;

/** The fields, and the nested ones by their paths. */
export type WithPaths<F> = F & {
  [Part in Extract<PartsOf<F>, [string, unknown]> as Part[0]]: Part[1];
};

export type ListName<F, All = WithPaths<F>> = {
  [K in keyof All]: [ItemOf<All[K]>] extends [never] ? never : K;
}[keyof All] &
  string;

/** The fields after `each`. */
export type WithItem<F, Name extends string> = Plain<
  Omit<F, Name> & Record<Name, ItemOf<WithPaths<F>[Name & keyof WithPaths<F>]>>
>;

type NumberCondition =
  | number
  | bigint
  | readonly (number | bigint)[]
  | { readonly min?: number | bigint | undefined; readonly max?: number | bigint | undefined };

type PlainCondition<Field> = Field extends Column
  ?
      | Parameters<Field["mask"]>[number]
      | Readonly<Parameters<Field["mask"]>>
      | ((variant: ValueOf<Field>) => boolean)
  : Field extends AnyFlagSet
    ?
        | NumberCondition
        | {
            readonly [K in "all" | "any" | "none"]?: readonly (keyof Field["values"])[] | undefined;
          }
    : Field extends (infer Value extends string | boolean)[]
      ? Value | readonly Value[]
      : NumberCondition;

/** Met where the other condition is not. A missing number meets neither. */
interface Not<Condition> {
  /** Any condition for the same field. */
  readonly not: Condition | Not<Condition>;
}

export type Conditions<F> = ConditionsOn<F> & ConditionsOn<Omit<WithPaths<F>, keyof F>>;

type ConditionsOn<F> = {
  readonly [K in keyof F]?: PlainCondition<AsPresent<F[K]>> | Not<PlainCondition<AsPresent<F[K]>>>;
};

/** A list or an object is never present as a value of its own, and so is of every kind. */
type NamesWithout<F, Kind, All = WithPaths<F>> = Exclude<
  { [K in keyof All]: [AsPresent<All[K]>] extends [Kind] ? never : K }[keyof All] & string,
  "count"
>;

/** The fields that rows can be grouped by without a step. */
export type KeyName<F> = NamesWithout<F, Float32Array | Float64Array>;

/** The fields that have totals. */
export type NumberName<F> = NamesWithout<F, Column | string[] | boolean[]>;

/** A step for each of `Stepped`, which must be numbers in `By`. */
export type Steps<F, By, Stepped extends string> = {
  readonly [K in Stepped]: K extends By & NumberName<F>
    ? K extends KeyName<F>
      ? number | bigint | undefined
      : number
    : `every takes only a field of numbers that is in by, and not ${K}`;
};

/** A row of `toArray`. */
export type ObjectOf<F> = Plain<{ [K in keyof F]: ValueOf<F[K]> }>;
