// Checks one field that a user has written, and gives its codec.

import { remember } from "../base/collections.js";
import type { Options } from "../base/options.js";
import {
  checkOptions,
  entriesWith,
  flag,
  forbidOptions,
  integerIn,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { isBigEndian } from "../base/stored-bits.js";
import { listFirst, shorten } from "../base/wording.js";
import { DEFINITION } from "../enum/definition.js";
import { flagsOf } from "../enum/flag-set.js";
import { frozenRecord, memberName, type Named } from "../enum/table.js";
import { aboutField, defineScalar, defineText, NUMBER_OPTIONS } from "../field/define.js";
import type { Codec } from "../field/node.js";
import { defineLength, type Length, MAX_SIZE } from "./length.js";
import { listCodec } from "./list.js";
import { scalarCodec } from "./scalar.js";
import { bytesCodec, fixedTextCodec, restTextCodec } from "./text.js";
import { type Ask, askedCodec, flaggedCodec, paddedCodec, roomCodec } from "./wrappers.js";

/** What a nested type takes from the type around it. */
export interface Context {
  readonly endian: string;
  readonly isTrimmed: boolean;
}

/** Record types and message types give their codec under this key. `hasRoom` is for one with a `byteLength`. */
export const NESTED: unique symbol = Symbol.for("enumwire.nested.1");
export type Nest = (context: Context, hasRoom?: boolean) => Codec;

export const nestOf = (type: unknown): Nest | undefined =>
  (type as { [NESTED]?: Nest } | undefined)?.[NESTED];

/** Defines a type at most once for each context. An `endian` that it was `given` stays. */
export function perContext<T>(given: unknown, define: (context: Context) => T): typeof define {
  const defined = new Map<string, T>();
  return ({ endian: outer, isTrimmed }) => {
    const endian = endianOr(given, outer);
    return remember(defined, `${endian} ${isTrimmed}`, () => define({ endian, isTrimmed }));
  };
}

function endianOr(given: unknown, outer: string): string {
  return isBigEndian(given ?? outer) ? "big" : "little";
}

export const OUTERMOST: Context = { endian: "little", isTrimmed: false };

const PLACE_OPTIONS = ["fieldOffset", "bitOffset", "bitWidth"] as const;
const TEXT_OPTIONS = ["pad", "encoding", "lossy"];
const SHAPE_OPTIONS = ["count", "byteLength", "optional", "extension", "skip", "padTo"];

const isTypeAlone = (given: unknown): boolean =>
  typeof given === "string" || DEFINITION in Object(given) || !!(flagsOf(given) ?? nestOf(given));

/** The fields as they were given, for a type to show and to be defined from. A type alone becomes `{ type }`. */
export function frozenFields(owner: Named, table: Options): Record<string, Options> {
  const known = ["type", "fieldOffset", ...NUMBER_OPTIONS, ...TEXT_OPTIONS, ...SHAPE_OPTIONS];
  const optionsOf = (given: unknown): Options =>
    isTypeAlone(given)
      ? { type: given }
      : Object.fromEntries(entriesWith(checkOptions(requireRecord(given, "A field"), known)));
  const entries = Object.entries(table).map(
    ([name, given]) =>
      [name, aboutField(owner, name, () => Object.freeze(optionsOf(given)))] as const,
  );
  const alone = entries.find(([name]) => isTypeAlone(table[name]));
  if (alone && entries.some(([, options]) => hasPlace(options))) throw needsPlace(owner, alone[0]);
  return frozenRecord(entries);
}

export const hasPlace = (options: Options): boolean =>
  PLACE_OPTIONS.some((option) => options[option] !== undefined);

export function needsPlace(owner: Named, name: string): TypeError {
  return new TypeError(
    `${memberName(owner, name)} has no place, but another field has fieldOffset, bitOffset or bitWidth. Write { type, fieldOffset } for each field. Or leave those options out, so that each follows the last, and nest any bit fields in a recordType`,
  );
}

/** Most fields of a large schema are a number type alone, and those share their codecs. */
const plainCodecs = new Map<string, Codec>();

export function defineField(options: Options, context: Context): Codec {
  const define = (): Codec => fieldCodec(options, context);
  const isPlain = typeof options.type === "string" && Object.keys(options).length === 1;
  return isPlain ? remember(plainCodecs, `${options.type} ${context.endian}`, define) : define();
}

function fieldCodec(options: Options, outer: Context): Codec {
  const { count, byteLength, type, optional, endian } = options;
  // A field's own byte order is that of its lengths and its nested type too.
  const context = { ...outer, endian: endianOr(endian, outer.endian) };
  const isFixedText = type === "text" && typeof byteLength === "number";
  const isSized =
    (type === "text" && !isFixedText) ||
    type === "bytes" ||
    (nestOf(type) && byteLength !== undefined);
  const room = isSized
    ? defineLength(byteLength, "byteLength", context.endian, type === "text")
    : undefined;
  const items = count === undefined ? undefined : defineLength(count, "count", context.endian);
  const padTo = optionalIn(options.padTo, "padTo", 1, MAX_SIZE);
  if (items)
    forbidOptions(options, ["bitOffset", "bitWidth"], "a list; nest a record for its bit fields");
  const hasOrder = room ?? items ?? nestOf(type);
  let codec = defineValue(hasOrder ? { ...options, endian: undefined } : options, context, room);
  if (room) codec = roomCodec(room, codec);
  if (items) codec = listCodec(items, codec);
  if (padTo) codec = paddedCodec(codec, padTo, items ?? room);
  if (typeof optional === "function") return askedCodec(codec, optional as Ask);
  return flag(optional, "optional") ? flaggedCodec(codec) : codec;
}

function defineValue(options: Options, context: Context, room: Length | undefined): Codec {
  const { type, byteLength } = options;
  if (type === "text" && room)
    return restTextCodec(defineText(options, undefined), byteLength === "nul");
  if (type === "text")
    return fixedTextCodec(defineText(options, integerIn(byteLength, "byteLength", 1, MAX_SIZE)));
  const nest = nestOf(type);
  if (!nest && type !== "bytes") return scalarCodec(defineScalar(options, context.endian));
  forbidOptions(options, [...NUMBER_OPTIONS, ...TEXT_OPTIONS], nest ? "a nested type" : "bytes");
  return nest ? nest(context, room !== undefined) : bytesCodec();
}

export function describeFields(fields: Record<string, Options>): string {
  const names = Object.keys(fields);
  const describe = (i: number): string => {
    const { type, count } = fields[names[i]];
    const typeName = typeof type === "string" ? type : (type as Named).name;
    return `${shorten(names[i])}: ${shorten(typeName)}${count === undefined ? "" : "[]"}`;
  };
  return `{ ${listFirst(names.length, describe)} }`;
}
