// The options of a message type that say where each message ends, and whether it is sound.

import { isNumeric, type Value } from "../base/int-type.js";
import type { Options } from "../base/options.js";
import {
  about,
  checkOptions,
  integerIn,
  isIterable,
  oneOf,
  optionalFunction,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { BYTE, readFixed, resolveBits, wireOf } from "../base/stored-bits.js";
import { shorten, show } from "../base/wording.js";
import { MAX_SIZE } from "../codec/length.js";
import { scalarCodec } from "../codec/scalar.js";
import type { Named } from "../enum/table.js";
import { byVariant, defineScalar, fieldOffsetIn } from "../field/define.js";
import type { Checkpoints, Codec, EnumField, NumberField } from "../field/node.js";
import { ALONE, endOfField, numberField } from "../field/node.js";
import { variantIn } from "../field/variants.js";
import { type Checksum, defineChecksum } from "./checksum.js";

export interface Sync {
  readonly bytes: Uint8Array;
  /** Where they start and end in a message. */
  readonly offset: number;
  readonly end: number;
}

export interface Framing {
  readonly sizing: Sizing;
  readonly sync: Sync | undefined;
  readonly isValid: ((message: Uint8Array) => unknown) | undefined;
  readonly checksum: Checksum | undefined;
  /** The bytes at the end of a message that no field may reach. */
  readonly trailer: number;
  /** What it takes to hold the sync, whatever gives the size, and the trailer. */
  readonly minSize: number;
  readonly maxSize: number;
}

const DEFAULT_MAX_SIZE = 2 ** 24;
const MAX_SYNC_BYTES = 8;

/** Gives the tag at its offset, to the option that it is given the name of. */
type TagFor = (option: string) => EnumField;

export function defineFraming(
  { name }: Named,
  options: Options,
  endian: string,
  tagFor: TagFor,
): Framing {
  const define = <T>(option: string, check: (given: unknown) => T): T | undefined => {
    const given = options[option];
    const subject = (): string => `The ${option} of ${shorten(name)}`;
    return given === undefined ? undefined : about(subject, () => check(given));
  };
  const sizing = define("size", (size) => defineSizing(size, endian, tagFor)) ?? BY_FIELDS;
  const sync = define("sync", defineSync);
  const givenTrailer = optionalIn(options.trailer, "trailer", 0, MAX_SIZE);
  const checksum = define("checksum", (given) =>
    defineChecksum(given, endian, givenTrailer, () => tagFor("extra")),
  );
  const trailer = checksum?.trailer ?? givenTrailer ?? 0;
  const header = Math.max(headerBytesOf(sizing), sync?.end ?? 0);
  const tagEnd = checksum?.extra ? endOfField(checksum.extra.tag) : 0;
  const checked = Math.max(checksum?.from ?? 0, tagEnd);
  const framing: Framing = {
    sizing,
    sync,
    checksum,
    trailer,
    isValid: options.isValid as Framing["isValid"],
    // Where all messages have one size, their sync may be a mark at the end, in the trailer.
    minSize: Math.max(checked + trailer, sizing.kind === "fixed" ? header : header + trailer),
    maxSize: optionalIn(options.maxSize, "maxSize", 1, MAX_SIZE) ?? DEFAULT_MAX_SIZE,
  };
  define("size", () => checkSizes(framing));
  return framing;
}

function defineSync(given: unknown): Sync {
  const options = checkOptions(requireRecord(given, "It"), ["bytes", "fieldOffset"]);
  if (!isIterable(options.bytes)) {
    throw new TypeError(`bytes must be a list of numbers, got ${show(options.bytes)}`);
  }
  const bytes = Uint8Array.from(options.bytes, (byte) => integerIn(byte, "Each of bytes", 0, 255));
  if (bytes.length === 0 || bytes.length > MAX_SYNC_BYTES) {
    throw new RangeError(`bytes must have 1 to ${MAX_SYNC_BYTES} numbers, got ${bytes.length}`);
  }
  const offset = optionalIn(options.fieldOffset, "fieldOffset", 0, MAX_SIZE) ?? 0;
  return { bytes, offset, end: offset + bytes.length };
}

/** Throws for a size that would always be a fault of framing. */
function checkSizes(framing: Framing): void {
  const { sizing, minSize, maxSize } = framing;
  const check = (subject: string, size: number): void => {
    if (size > maxSize)
      throw new RangeError(`${subject} ${size} bytes, but maxSize is ${maxSize}; raise that`);
    if (size < minSize)
      throw new RangeError(`${subject} ${size} bytes, but ${describeLeast(framing)}`);
  };
  if (sizing.kind === "fixed") check("A message has", sizing.size);
  else if (sizing.kind === "byTag")
    for (const [name, size] of sizing.sizes) check(`${show(name)} has`, size);
  else check("A message has at least", minSize);
}

export function describeLeast({ minSize, trailer }: Framing): string {
  return `its header ${trailer > 0 ? "and its trailer take" : "alone takes"} ${minSize}`;
}

/** Whether anything but its size tells a message from other bytes. */
export function hasCheck({ sync, isValid, checksum }: Framing): boolean {
  return (sync ?? isValid ?? checksum) !== undefined;
}

// The ways in which a message gives its size.

export interface FixedSize {
  readonly kind: "fixed";
  readonly size: number;
}

export interface StoredSize {
  readonly kind: "stored";
  readonly field: NumberField;
  readonly codec: Codec;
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
  /** It may throw a `Flaw`. */
  read(bytes: Uint8Array, at: number, checkpoints?: Checkpoints): unknown;
  /** For a size in a varint, which counts the bytes after itself, less `plus`. */
  readonly varint?: { readonly codec: Codec; readonly offset: number; readonly plus: number };
}

/** With no `size`, a message ends after its fields. The codec that passes over them puts in its own `read`. */
export const BY_FIELDS: ReadSize = { kind: "read", headerBytes: 1, read: () => undefined };

export type Sizing = FixedSize | StoredSize | SizeByTag | ReadSize;

const STORED_OPTIONS = ["wire", "fieldOffset", "endian", "bitOffset", "bitWidth", "times", "plus"];

function defineSizing(given: unknown, endian: string, tagFor: TagFor): Sizing {
  if (typeof given === "number")
    return { kind: "fixed", size: integerIn(given, "It", 1, MAX_SIZE) };
  if (typeof given === "object" && given !== null) {
    if ("byTag" in given) return defineByTag(checkOptions(given, ["byTag"]), tagFor("byTag"));
    if ("encoding" in given)
      return defineVarint(checkOptions(given, ["encoding", "fieldOffset", "plus"]));
    if ("read" in given || "headerBytes" in given)
      return defineRead(checkOptions(given, ["headerBytes", "read"]));
    const options = checkOptions(given, STORED_OPTIONS);
    if (options.wire !== undefined) return defineStored(options, endian);
  }
  throw new TypeError(
    `It must be a number, { wire }, { encoding }, { byTag } or { headerBytes, read }, got ${show(given)}`,
  );
}

function defineStored(options: Options, defaultEndian: string): StoredSize {
  const { wire, endian = defaultEndian, bitOffset, bitWidth } = options;
  const stored = resolveBits({ wire, endian, bitOffset, bitWidth }, BYTE);
  if (stored.isFloat) throw new TypeError(`wire must be an integer type, got ${show(wire)}`);
  const place = { ...ALONE, offset: fieldOffsetIn(options) };
  const field = numberField(place, wireOf(stored.lane), stored);
  const times = optionalIn(options.times, "times", 1, MAX_SIZE) ?? 1;
  const plus = optionalIn(options.plus, "plus", -MAX_SIZE, MAX_SIZE) ?? 0;
  return { kind: "stored", field, codec: scalarCodec(field), times, plus };
}

function defineVarint(options: Options): ReadSize {
  const encoding = oneOf(options.encoding, "encoding", ["varint"]);
  const codec = scalarCodec(defineScalar({ type: "u32", encoding }, "little"));
  const offset = fieldOffsetIn(options);
  const plus = optionalIn(options.plus, "plus", -MAX_SIZE, MAX_SIZE) ?? 0;
  const read = (bytes: Uint8Array, at: number): number => {
    const cursor = { at, end: bytes.length };
    const counted = (codec.read(bytes, at + offset, cursor) as number) + plus;
    return counted < 0 ? counted : counted + cursor.at - at;
  };
  return { kind: "read", headerBytes: offset + 1, read, varint: { codec, offset, plus } };
}

function defineByTag({ byTag }: Options, tag: EnumField): SizeByTag {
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
  return { kind: "read", headerBytes, read: (bytes, at) => read.call(options, bytes, at) };
}

/** How many of a message's first bytes it takes to tell its size. */
export function headerBytesOf(sizing: Sizing): number {
  if (sizing.kind === "fixed") return 1;
  return sizing.kind === "read" ? sizing.headerBytes : endOfField(sizing.field);
}

/** What the message at `at` says its size is, which may be nonsense. Undefined asks for more bytes. */
export function sizeAt(
  sizing: Sizing,
  bytes: Uint8Array,
  at: number,
  checkpoints?: Checkpoints,
): number | undefined {
  if (sizing.kind === "fixed") return sizing.size;
  if (sizing.kind !== "read") return sizeFor(sizing, storedAt(sizing, bytes, at));
  const size = sizing.read(bytes, at, checkpoints);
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

export function needsRoom(end: number, trailer: number): string {
  return `ends at byte ${end}${trailer > 0 ? `, before a trailer of ${trailer}` : ""}`;
}
