// The codec of a record, or of one kind of message.

import { type Row, remember, rowForm } from "../base/collections.js";
import type { Codec, Draft, Found, Member, Read, Write } from "../field/node.js";
import { codecOf, foundAt } from "./codec.js";
import { isAbsent } from "./draft.js";
import { refused, within } from "./flaw.js";
import { isFixedMember, namesOf, passerOver, walkOver } from "./members.js";
import { recordWriter } from "./record-writer.js";

/**
 * `isTrimmed` is for the fields of a trimmed message, whose extensions are never absent. `more` are keys that
 * the caller fills in each object.
 */
export function recordCodec(
  members: readonly Member[],
  isTrimmed: boolean,
  traits: Partial<Codec>,
  more: readonly string[] = [],
): Codec {
  const toRead = isTrimmed ? members.map((member) => ({ ...member, isExtension: false })) : members;
  const isFixed = toRead.every(isFixedMember);
  const least = toRead.reduce(
    (end, { offset, skip, codec, isExtension }) =>
      isExtension ? end : Math.max(end, (offset ?? end + skip) + codec.least),
    0,
  );
  const indices = new Map(members.map(({ name }, i) => [name, i]));
  const size = isFixed ? least : undefined;
  const asks = members.some(({ codec }) => codec.asks);
  let write: Write | undefined;
  const codec = codecOf(
    {
      size,
      least,
      depth: 1 + members.reduce((depth, { codec }) => Math.max(depth, codec.depth), 0),
      needsEnd: toRead.some(({ isExtension, codec }) => isExtension || codec.needsEnd),
      members,
      read: recordReader(toRead, more),
      pass: passerOver(toRead),
      write(draft, at, value, lengths, old) {
        write ??= recordWriter(members, size);
        const end = write(draft, at, value, lengths, old);
        // A message is checked once its size is filled in, which a function may ask about.
        if (asks && more.length === 0) checkAsked(codec, draft, at, value as Row);
        return end;
      },
      ...traits,
    },
    (path) => findMember(toRead, indices, path) ?? findInside(toRead, indices, path),
  );
  return codec;
}

/** The first members, whose places are fixed, take one check of the bounds. Each object is a copy of an empty one. */
function recordReader(members: readonly Member[], more: readonly string[]): Read<Row> {
  const { names, empty } = rowForm([...namesOf(members), ...more]);
  const varying = members.findIndex((member) => !isFixedMember(member));
  const head = varying < 0 ? members : members.slice(0, varying);
  const headSize = head.reduce(
    (end, { offset = 0, codec }) => Math.max(end, offset + codec.least),
    0,
  );
  const named = head.filter(({ name }) => name !== undefined);
  const offsets = named.map(({ offset = 0 }) => offset);
  const all = named.map(({ codec }) => codec.peek ?? codec.read);
  const [a, b, c, d, e, f] = all;
  const { length } = all;
  const walk = walkOver(
    members,
    members.map(({ codec }) => codec.read),
  );
  return (bytes, at, cursor) => {
    const row = { ...empty };
    const isWhole = at + headSize <= cursor.end;
    try {
      // Where a line of code has seen only one field, V8 inlines its reader and its store: three times as quick.
      if (isWhole && length > 0) row[names[0]] = a(bytes, at + offsets[0], cursor);
      if (isWhole && length > 1) row[names[1]] = b(bytes, at + offsets[1], cursor);
      if (isWhole && length > 2) row[names[2]] = c(bytes, at + offsets[2], cursor);
      if (isWhole && length > 3) row[names[3]] = d(bytes, at + offsets[3], cursor);
      if (isWhole && length > 4) row[names[4]] = e(bytes, at + offsets[4], cursor);
      if (isWhole && length > 5) row[names[5]] = f(bytes, at + offsets[5], cursor);
      for (let i = 6; isWhole && i < length; i++)
        row[names[i]] = all[i](bytes, at + offsets[i], cursor);
    } catch (error) {
      throw within(error, firstUnread(names, row));
    }
    cursor.at = isWhole ? at + headSize : at;
    if (!isWhole || varying >= 0) walk(bytes, at, cursor, row, isWhole ? varying : 0);
    return row;
  };
}

const firstUnread = (names: readonly string[], row: Row): string | undefined =>
  names.find((name) => row[name] === null);

type Indices = ReadonlyMap<string | undefined, number>;

function findMember(
  members: readonly Member[],
  indices: Indices,
  name: string,
  rest?: string,
): Found | undefined {
  const index = indices.get(name);
  if (index === undefined) return undefined;
  const { codec, offset, isExtension } = members[index];
  const around = (read: Read): Read => passerOver(members.slice(0, index + 1), read);
  return foundAt(
    index,
    { offset: isExtension ? undefined : offset, mayBeAbsent: isExtension, around },
    codec.find(rest),
  );
}

/** Finds a part of a member. A name may have dots too, so each dot is tried. */
export function findInside(
  members: readonly Member[],
  indices: Indices,
  path: string,
): Found | undefined {
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const found = findMember(members, indices, path.slice(0, dot), path.slice(dot + 1));
    if (found) return found;
  }
  return undefined;
}

const askers = new WeakMap<Codec, (readonly [Member, Read])[]>();

/** Throws unless the function of each optional field, asked about what has been written, agrees with what was given. */
export function checkAsked(record: Codec, { bytes, length }: Draft, at: number, given: Row): void {
  const members = record.members as readonly Member[];
  const asked = remember(askers, record, () =>
    members.flatMap((member, i) =>
      member.codec.asks
        ? [
            [
              member,
              findMember(members, new Map([[member.name, i]]), member.name as string)?.reader(
                () => () => true,
              ) as Read,
            ] as const,
          ]
        : [],
    ),
  );
  for (const [{ name, isExtension }, isThere] of asked) {
    const value = given[name as string];
    if (
      (isThere(bytes, at, { at, end: length }) === true) !== isAbsent(value) ||
      (isExtension && isAbsent(value))
    )
      continue;
    throw within(
      refused(
        at,
        value,
        `its optional says that it is ${isAbsent(value) ? "there" : "absent"}`,
        false,
      ),
      name,
    );
  }
}
