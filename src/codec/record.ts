// The codec of a record, or of one kind of message.

import { newRow, once, type Row, rowForm } from "../base/collections.js";
import type { Codec, Found, Member, Read, Write } from "../field/node.js";
import { codecOf, foundAt } from "./codec.js";
import { isAbsent } from "./draft.js";
import { refused, within } from "./flaw.js";
import { endOfMembers, isFixedMember, namesOf, passerOver, walkOver } from "./members.js";
import { arePlain, plainWriter } from "./plain-writer.js";
import { recordWriter } from "./record-writer.js";

interface RecordTraits {
  readonly align?: number;
  /** For the fields of a trimmed message, whose extensions are never absent. */
  readonly isTrimmed: boolean;
  /** For those of a message with a size, whose codec adds its `bytes` and has `checkAsked` called. */
  readonly isSized?: boolean;
}

export function recordCodec(members: readonly Member[], traits: RecordTraits): Codec {
  const { align = 1, isTrimmed, isSized } = traits;
  const toRead = isTrimmed ? members.map((member) => ({ ...member, isExtension: false })) : members;
  let least = 0;
  for (const { offset, skip, codec, isExtension } of toRead)
    if (!isExtension) least = Math.max(least, (offset ?? least + skip) + codec.least);
  const find = finderIn(toRead);
  const checkAsked = askChecker(members, find);
  const general = once(() => recordWriter(members, isTrimmed));
  const writeAny: Write = (draft, at, value, lengths, old) =>
    general()(draft, at, value, lengths, old);
  const writeMembers = arePlain(members) ? plainWriter(members, writeAny) : writeAny;
  const writeAndAsk: Write = (draft, at, value, lengths, old) => {
    const end = writeMembers(draft, at, value, lengths, old);
    checkAsked?.(draft, at, value as Row);
    return end;
  };
  return codecOf({
    size: toRead.every(isFixedMember) ? least : undefined,
    least,
    align,
    depth: 1 + Math.max(0, ...members.map(({ codec }) => codec.depth)),
    needsEnd: toRead.some(({ isExtension, codec }) => isExtension || codec.needsEnd),
    members,
    read: recordReader(toRead, isSized ? ["bytes"] : []),
    pass: passerOver(toRead),
    write: checkAsked && !isSized ? writeAndAsk : writeMembers,
    checkAsked,
    findPart: find,
  });
}

/** The first members, whose places are fixed, take one check of the bounds. */
function recordReader(members: readonly Member[], more: readonly string[]): Read<Row> {
  const form = rowForm([...namesOf(members), ...more]);
  const { names } = form;
  const varying = members.findIndex((member) => !isFixedMember(member));
  const head = varying < 0 ? members : members.slice(0, varying);
  const headSize = endOfMembers(head) as number;
  const named = head.filter(({ name }) => name !== undefined);
  const offsets = named.map(({ offset = 0 }) => offset);
  const all = named.map(({ codec }) => codec.peek ?? codec.read);
  const [a, b, c, d, e, f] = all;
  const readers = members.map(({ codec }) => codec.read);
  const walk = walkOver(members, readers);
  return (bytes, at, cursor) => {
    const row = newRow(form);
    const isWhole = at + headSize <= cursor.end;
    const count = isWhole ? all.length : 0;
    let i = 0;
    try {
      // Where a line of code has seen only one field, V8 inlines its reader and its store: three times as quick.
      if (i < count) row[names[i]] = a(bytes, at + offsets[i], cursor);
      if (++i < count) row[names[i]] = b(bytes, at + offsets[i], cursor);
      if (++i < count) row[names[i]] = c(bytes, at + offsets[i], cursor);
      if (++i < count) row[names[i]] = d(bytes, at + offsets[i], cursor);
      if (++i < count) row[names[i]] = e(bytes, at + offsets[i], cursor);
      if (++i < count) row[names[i]] = f(bytes, at + offsets[i], cursor);
      while (++i < count) row[names[i]] = all[i](bytes, at + offsets[i], cursor);
    } catch (error) {
      throw within(error, names[i]);
    }
    cursor.at = isWhole ? at + headSize : at;
    if (!isWhole || varying >= 0) walk(bytes, at, cursor, row, isWhole ? varying : 0);
    return row;
  };
}

type Finder = (path: string, mustBePart?: boolean) => Found | undefined;

/** Finds a member, or a part of one. A name may have dots too, so each dot is tried. */
export function finderIn(members: readonly Member[]): Finder {
  const indices = new Map(members.map(({ name }, i) => [name, i]));
  const findIn = (name: string, rest?: string): Found | undefined => {
    const index = indices.get(name);
    if (index === undefined) return undefined;
    const { codec, offset, isExtension: mayBeAbsent } = members[index];
    const around = (read: Read): Read => passerOver(members.slice(0, index + 1), read);
    const way = { offset: mayBeAbsent ? undefined : offset, mayBeAbsent, around };
    return foundAt(index, way, codec.find(rest));
  };
  return (path, mustBePart) => {
    let found = mustBePart ? undefined : findIn(path);
    for (let dot = path.indexOf("."); !found && dot >= 0; dot = path.indexOf(".", dot + 1))
      found = findIn(path.slice(0, dot), path.slice(dot + 1));
    return found;
  };
}

function askChecker(members: readonly Member[], find: Finder): Codec["checkAsked"] {
  const asked = members.filter(({ codec }) => codec.asks);
  if (asked.length === 0) return undefined;
  const readers = asked.map(({ name = "" }) => (find(name) as Found).reader(() => () => true));
  return ({ bytes, length }, at, given) => {
    for (const [i, { name = "" }] of asked.entries()) {
      const isThere = readers[i](bytes, at, { at, end: length }) === true;
      if (isThere !== isAbsent(given[name])) continue;
      const problem = `its optional says that it is ${isThere ? "there" : "absent"}`;
      throw within(refused(at, given[name], problem, false), name);
    }
  };
}
