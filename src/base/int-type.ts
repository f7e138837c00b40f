import type { Repr } from "./byte-types.js";
import { adviceForWire, show } from "./wording.js";

/** An integer of some type: a `number` up to 32 bits, a `bigint` for 64. */
export type Value = number | bigint;

/** An inclusive range of integers. */
export interface Bounds {
  readonly min: Value;
  readonly max: Value;
}

/** What is known about one of the eight integer types. */
export interface IntType extends Bounds {
  readonly name: Repr;
  /** In bytes. */
  readonly size: number;
  readonly signed: boolean;
}

function intType(name: Repr): IntType {
  const bits = Number(name.slice(1));
  const signed = name[0] === "i";
  const cast = bits === 64 ? BigInt : Number;
  const limit = 1n << BigInt(signed ? bits - 1 : bits);
  return { name, size: bits / 8, signed, min: cast(signed ? -limit : 0n), max: cast(limit - 1n) };
}

const REPRS: readonly Repr[] = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64"];

export const INT_TYPES: readonly IntType[] = REPRS.map(intType);

/** The type that the option called `option` names. */
export function intTypeNamed(name: unknown, option: string): IntType {
  const type = INT_TYPES[REPRS.indexOf(name as Repr)];
  if (type) return type;
  throw new RangeError(
    `${option} must be one of ${REPRS.join(", ")}, got ${show(name)}${adviceForWire(name, option)}`,
  );
}

export function intTypeOfSize(size: number, signed: boolean): IntType {
  return INT_TYPES[2 * (31 - Math.clz32(size)) + Number(signed)];
}

export function isNumeric(value: unknown): value is Value {
  return typeof value === "number" || typeof value === "bigint";
}

/** Unsafe integers do not count: they may have been rounded already. */
export function isInteger(value: unknown): value is Value {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

export function fits(value: Value, { min, max }: Bounds): boolean {
  return value >= min && value <= max;
}

/** Whether every integer of `inner` fits `outer`. */
export function liesWithin(inner: Bounds, outer: Bounds): boolean {
  return inner.min >= outer.min && inner.max <= outer.max;
}

/** The one spelling of `value` in `type`, so that `===` and `Map` work. Adding 0 turns -0 into 0. */
export function canonical(value: Value, type: IntType): Value {
  return type.size === 8 ? BigInt(value) : Number(value) + 0;
}

export function ascending(a: Value, b: Value): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function describeRange(type: IntType): string {
  return `${type.name} (${type.min} to ${type.max})`;
}

export function requireInteger(value: unknown, subject: string): Value {
  if (isInteger(value)) return value;
  throw notAnInteger(value, subject);
}

export function notAnInteger(value: unknown, subject: string): TypeError {
  const fix = Number.isInteger(value) ? "; use a bigint past 2^53" : "";
  return new TypeError(`${subject} needs an exact integer, got ${show(value)}${fix}`);
}

/** Whether it is a whole `number` past 2^53, which may have been rounded before it got here. */
export function isUnsafe(value: unknown): value is number {
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

/**
 * For an unsafe number that integers of `type` must equal. One that no integer of 64 bits rounds to, such as
 * a raster's -3.4e38, plainly equals none of a narrower type.
 */
export function requireUnrounded(number: number, type: IntType, subject: string): void {
  if (type.size < 8 && Math.abs(number) > 2 ** 64) return;
  throw new TypeError(
    `${subject} has the number ${show(number)}, which is past 2^53 and may have been rounded; write it as a bigint, with an n at its end`,
  );
}
