// The four ways in which a message gives its size.

import { isNumeric, type Value } from "../base/int-type.js";
import {
  checkOptions,
  integerIn,
  type Options,
  optionalFunction,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { readFixed, resolveBits } from "../base/stored-bits.js";
import { BYTE, wireOf } from "../base/wire.js";
import { show } from "../base/wording.js";
import { fieldOffsetIn } from "../field/define.js";
import { ALONE, type EnumField, endOfField, type NumberField, numberField } from "../field/node.js";
import { variantIn } from "../field/variants.js";
import { byVariant } from "./by-variant.js";

export interface FixedSize {
  readonly kind: "fixed";
  readonly size: number;
}

export interface StoredSize {
  readonly kind: "stored";
  readonly field: NumberField;
  readonly times: number;
  readonly plus: number;
}

export interface SizeByTag {
  readonly kind: "byTag";
  /** The tag. */
  readonly field: EnumField;
  readonly sizes: ReadonlyMap<unknown, number>;
}

export interface ReadSize {
  readonly kind: "read";
  readonly headerBytes: number;
  read(bytes: Uint8Array, at: number): unknown;
}

export type Sizing = FixedSize | StoredSize | SizeByTag | ReadSize;

/** Sizes and starts are kept in 32 bits. */
export const MAX_SIZE: number = 2 ** 32 - 1;

const STORED_OPTIONS = ["wire", "fieldOffset", "endian", "bitOffset", "bitWidth", "times", "plus"];

export function defineSizing(given: unknown, endian: string, tag: EnumField | undefined): Sizing {
  if (typeof given === "number")
    return { kind: "fixed", size: integerIn(given, "It", 1, MAX_SIZE) };
  if (typeof given === "object" && given !== null) {
    if ("byTag" in given) return defineByTag(checkOptions(given, ["byTag"]), tag);
    if ("read" in given || "headerBytes" in given)
      return defineRead(checkOptions(given, ["headerBytes", "read"]));
    const options = checkOptions(given, STORED_OPTIONS);
    if (options.wire !== undefined) return defineStored(options, endian);
  }
  throw new TypeError(
    `It must be a number, { wire }, { byTag } or { headerBytes, read }, got ${show(given)}`,
  );
}

function defineStored(options: Options, defaultEndian: string): StoredSize {
  const { wire, endian = defaultEndian, bitOffset, bitWidth } = options;
  const stored = resolveBits({ wire, endian, bitOffset, bitWidth }, BYTE);
  if (stored.isFloat) throw new TypeError(`wire must be an integer type, got ${show(wire)}`);
  const field = numberField(
    { ...ALONE, offset: fieldOffsetIn(options) },
    wireOf(stored.lane),
    stored,
  );
  const times = optionalIn(options.times, "times", 1, MAX_SIZE) ?? 1;
  const plus = optionalIn(options.plus, "plus", -MAX_SIZE, MAX_SIZE) ?? 0;
  return { kind: "stored", field, times, plus };
}

function defineByTag({ byTag }: Options, tag: EnumField | undefined): SizeByTag {
  if (!tag) throw new TypeError("byTag needs a tag; name an enum field in the option tag");
  const sizes = byVariant(tag, requireRecord(byTag, "byTag"), "byTag", (size, key) =>
    integerIn(size, `The size of ${show(key)}`, 1, MAX_SIZE),
  );
  if (sizes.size === 0)
    throw new RangeError("byTag has no size, so no message could be read; add one");
  return { kind: "byTag", field: tag, sizes };
}

function defineRead(options: Options): ReadSize {
  const headerBytes = integerIn(options.headerBytes, "headerBytes", 1, MAX_SIZE);
  const read = optionalFunction<ReadSize["read"]>(options.read, "read");
  if (!read) throw new TypeError("headerBytes needs read too");
  return { kind: "read", headerBytes, read: read.bind(options) };
}

/** How many of a message's first bytes it takes to tell its size. */
export function headerBytesOf(sizing: Sizing): number {
  if (sizing.kind === "fixed") return 1;
  return sizing.kind === "read" ? sizing.headerBytes : endOfField(sizing.field);
}

/** What the message at `at` says its size is, which may be nonsense. Undefined asks for more bytes. */
export function sizeAt(sizing: Sizing, bytes: Uint8Array, at: number): number | undefined {
  if (sizing.kind === "fixed") return sizing.size;
  if (sizing.kind !== "read") return sizeFor(sizing, storedAt(sizing, bytes, at));
  const size = sizing.read(bytes, at);
  if (size === undefined) return undefined;
  if (isNumeric(size)) return Number(size);
  throw new TypeError(`size.read must return a number or undefined, got ${show(size)}`);
}

export function storedAt({ field }: StoredSize | SizeByTag, bytes: Uint8Array, at: number): Value {
  return readFixed(bytes, at + field.offset, field.stored);
}

/** It is NaN for a tag that has no size. */
export function sizeFor(sizing: StoredSize | SizeByTag, stored: Value): number {
  if (sizing.kind === "stored") return Number(stored) * sizing.times + sizing.plus;
  return sizing.sizes.get(variantIn(sizing.field, stored)) ?? Number.NaN;
}
