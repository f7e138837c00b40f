// A codec reads and writes the values of one type, in plain JS. Those of lists, records and messages are
// made of those of their parts, once, when a type is defined.

import { mapValues } from "../base/collections.js";
import type { Aim, Codec, Cursor, Found, Read } from "../field/node.js";
import { typeOfField } from "../field/node.js";
import { tooFewBytes } from "./flaw.js";

export const VALUE: Aim = ({ read }) => read;

/** Moves the cursor past `size` bytes from `at`, which it returns. */
export function take(cursor: Cursor, at: number, size: number): number {
  if (at + size > cursor.end) throw tooFewBytes(at, size, cursor.end);
  cursor.at = at + size;
  return at;
}

export function roundUp(size: number, multiple: number): number {
  return multiple === 1 ? size : Math.ceil(size / multiple) * multiple;
}

interface Traits extends Partial<Codec> {
  /** For one that has parts. */
  findPart?(path: string): Found | undefined;
}

/** A codec with the usual traits, but for those that are given. */
export function codecOf(given: Traits & Pick<Codec, "size" | "read" | "write">): Codec {
  const { size, read, pass = read, findPart } = given;
  const reader = (aim: Aim): Read => aim(codec);
  const itself = (): Found => ({
    targets: [codec],
    offset: 0,
    mayBeAbsent: false,
    order: 0,
    reader,
  });
  // With the same keys in the same order, all codecs have one shape, and V8 finds their parts quickly.
  const codec: Codec = {
    size,
    least: given.least ?? size ?? 0,
    align: given.align ?? 1,
    depth: given.depth ?? 0,
    needsEnd: given.needsEnd ?? false,
    lengthFields: given.lengthFields ?? [],
    asks: given.asks,
    field: given.field,
    peek: given.peek,
    list: given.list,
    members: given.members,
    checkAsked: given.checkAsked,
    read,
    pass: size === undefined ? pass : (_bytes, at, cursor) => take(cursor, at, size),
    write: given.write,
    find: given.find ?? ((path) => (path === undefined ? itself() : findPart?.(path))),
  };
  return codec;
}

/** How to get to an inner value: `around` makes a reader of the outer one from a reader of that. */
export interface Way {
  /** Where the inner one starts, if it is always there and in one place. */
  readonly offset?: number | undefined;
  readonly mayBeAbsent?: boolean | undefined;
  around(read: Read): Read;
}

export function foundBy(way: Way, inner: Found | undefined): Found | undefined {
  if (!inner) return undefined;
  const isFixed = way.offset !== undefined && inner.offset !== undefined;
  return {
    ...inner,
    offset: isFixed ? way.offset + inner.offset : undefined,
    mayBeAbsent: way.mayBeAbsent || inner.mayBeAbsent,
    reader: (aim) => way.around(inner.reader(aim)),
  };
}

/** For the part with that index, among the fields of a record or the items of a list. */
export function foundAt(index: number, way: Way, inner: Found | undefined): Found | undefined {
  return foundBy(way, inner && { ...inner, order: index + inner.order / (inner.order + 1) });
}

/** The codec of an inner value with something around it: a length, a flag, padding or a frame. */
export function wrapped(
  inner: Codec,
  way: Way,
  own: Pick<Codec, "size" | "write"> & Partial<Codec>,
): Codec {
  const { least, align, depth, needsEnd, lengthFields, asks } = inner;
  const [read, pass] = [way.around(inner.read), way.around(inner.pass)];
  const find = (path?: string): Found | undefined => foundBy(way, inner.find(path));
  return codecOf({ least, align, depth, needsEnd, lengthFields, asks, read, pass, find, ...own });
}

/** Whether two parts hold values of one type, so that a query can take them for one field. */
function haveOneType({ field: a }: Codec, { field: b }: Codec): boolean {
  return a && b ? typeOfField(a) === typeOfField(b) : a === b;
}

/** A part that each of several cases has in its own way. `choose` makes a reader that picks the case. */
export function foundInAny<K>(
  cases: ReadonlyMap<K, Found | undefined>,
  choose: (readers: ReadonlyMap<K, Read | undefined>) => Read,
): Found | undefined {
  const parts = [...cases.values()].filter((part) => part !== undefined);
  const targets = [...new Set(parts.flatMap((part) => part.targets))];
  if (parts.length === 0 || !targets.every((each) => haveOneType(each, targets[0])))
    return undefined;
  const mayBeAbsent = parts.length < cases.size || parts.some((part) => part.mayBeAbsent);
  const { offset, order } = parts[0];
  const isFixed = !mayBeAbsent && parts.every((part) => part.offset === offset);
  const reader = (aim: Aim): Read => choose(mapValues(cases, (part) => part?.reader(aim)));
  return { targets, offset: isFixed ? offset : undefined, mayBeAbsent, order, reader };
}
