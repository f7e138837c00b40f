import { flag, type Options } from "../base/options.js";
import { listChoices, shorten, show, suggestName } from "../base/wording.js";
import type { Context, Nest } from "../codec/define-field.js";
import { defineMembers, type FieldTable, isPlaced, joined } from "../codec/define-members.js";
import { isFlaw } from "../codec/flaw.js";
import { isFixedMember, namesOf } from "../codec/members.js";
import { recordCodec } from "../codec/record.js";
import { indexOfVariant, type Variant } from "../enum/scalar.js";
import { fail, type Named } from "../enum/table.js";
import { formatVariant } from "../enum/text.js";
import { byVariant } from "../field/define.js";
import type { Codec, EnumField, Member } from "../field/node.js";
import { ANY } from "./checksum.js";
import { BY_FIELDS, defineFraming, type Framing, needsRoom, type Sizing } from "./framing.js";
import { checkTag, defineHeader, type Header } from "./header.js";

/** A checked message type. */
export interface MessageNode extends Named {
  readonly framing: Framing;
  readonly isTrimmed: boolean;
  /** Whether it has a `size`. Otherwise a message ends after its fields. */
  readonly isSized: boolean;
  readonly tag: EnumField | undefined;
  readonly header: Header;
  /** The common fields, which are all that a kind with no case has. */
  readonly common: Codec;
  /** The common fields and those of each case, by the name of its variant. */
  readonly cases: ReadonlyMap<unknown, Codec>;
}

/** A case as it is kept: a table of fields, or a record type. */
export type Case = { readonly fields: FieldTable; readonly nest: Nest | undefined };

/** What a user has given, before it is checked. */
export interface MessageDefinition extends Named {
  readonly fields: FieldTable;
  readonly cases: ReadonlyMap<string, Case>;
  readonly options: Options;
}

export function defineMessage(given: MessageDefinition, endian: string): MessageNode {
  const { name, fields, options } = given;
  const isTrimmed = flag(options.trimmed, "trimmed") ?? false;
  const context = { endian, isTrimmed };
  const members = defineMembers(given, fields, context);
  const member = options.tag === undefined ? undefined : tagAmong(given, members, options.tag);
  const tag = member && {
    ...(member.codec.field as EnumField),
    name: member.name,
    offset: member.offset ?? 0,
  };
  const tagFor = (option: string): EnumField => {
    if (!tag) throw new TypeError(`${option} needs a tag; name an enum field in the option tag`);
    if (isFixedMember(member as Member)) return tag;
    throw new TypeError(`${option} needs a tag of one size, at a fixed offset`);
  };
  const framing = defineFraming(given, options, endian, tagFor);
  const isSized = framing.sizing !== BY_FIELDS;
  const cause = isTrimmed ? "it is trimmed" : members.length === 0 && "it has no field";
  if (!isSized && cause) throw new TypeError(`${shorten(name)} needs a size, since ${cause}`);
  if (member) checkTag(given, member, framing, isPlaced(fields));
  const header = defineHeader(given, members, framing, member);
  const frame = { name, framing, isTrimmed, isSized, tag, header };
  const common = formOf(frame, given, undefined, [], context);
  return { ...frame, common, cases: defineCases(frame, given, context) };
}

type Frame = Omit<MessageNode, "common" | "cases">;

function defineCases(
  frame: Frame,
  given: MessageDefinition,
  context: Context,
): MessageNode["cases"] {
  const { tag, header, framing } = frame;
  if (given.options.cases === undefined) return new Map();
  const type = shorten(given.name);
  if (!tag)
    throw new TypeError(`The cases of ${type} need a tag; name an enum field in the option tag`);
  return byVariant(tag, Object.fromEntries(given.cases), "cases", (_, key) => {
    const [own, owner] = [given.cases.get(key) as Case, { name: `${type}.${key}` }];
    const index = indexOfVariant(tag.def, key);
    const repeated = Object.keys(own.fields).find((each) => each in given.fields);
    if (repeated !== undefined)
      fail(owner, repeated, "has the name of a common field; rename one", TypeError);
    if (framing.checksum?.extra?.bytes[index] === ANY)
      throw new TypeError(`${owner.name} has a case, so the checksum's extra must have its byte`);
    const members = caseMembers(owner, own, context, header.size);
    return formOf(frame, owner, tag.def.names[index], members, context);
  });
}

/** The codec of the header and the `own` members of a kind. */
function formOf(
  frame: Frame,
  owner: Named,
  kind: string | undefined,
  own: readonly Member[],
  context: Context,
): Codec {
  const { sizing, trailer } = frame.framing;
  const members = joined(owner, [...frame.header.members, ...own], context);
  const size = frame.isTrimmed ? undefined : sizeOfKind(sizing, kind);
  for (const { name, offset = 0, codec, isExtension } of members) {
    if (name === "bytes")
      fail(owner, name, "is where toArray puts the whole message; rename the field", TypeError);
    const end = offset + codec.least;
    if (size && name !== undefined && !isExtension && end + trailer > size)
      fail(owner, name, `${needsRoom(end, trailer)}, but the message has ${size} bytes`);
  }
  return recordCodec(members, frame);
}

/** Where the definition gives it. Without a kind, it is the largest. */
function sizeOfKind(sizing: Sizing, kind: string | undefined): number | undefined {
  if (sizing.kind !== "byTag") return sizing.kind === "fixed" ? sizing.size : undefined;
  return kind === undefined ? Math.max(...sizing.sizes.values()) : sizing.sizes.get(kind);
}

function tagAmong(owner: Named, members: readonly Member[], name: unknown): Member {
  const enums = members.filter(
    ({ codec, isExtension }) => codec.field?.kind === "enum" && !isExtension,
  );
  const tag = enums.find((member) => member.name === name);
  if (tag) return tag;
  const names = namesOf(enums);
  const isField = members.some((member) => member.name === name);
  const choices = isField ? `expected ${listChoices(names)}` : suggestName(name, names);
  const advice = names.length === 0 ? "it has none" : choices;
  throw new TypeError(
    `The tag of ${shorten(owner.name)} must name one of its enum fields, got ${show(name)}; ${advice}`,
  );
}

/** The offsets of a plain, placed case count from the message's first byte. Any other starts after the header. */
function caseMembers(
  owner: Named,
  { fields, nest }: Case,
  context: Context,
  header: number | undefined,
): readonly Member[] {
  const members = nest?.(context).members ?? defineMembers(owner, fields, context);
  const isAbsolute = !nest && isPlaced(fields);
  if (isAbsolute && header === undefined)
    throw new TypeError(
      `${shorten(owner.name)} has placed fields, but the header varies in size; make the case a recordType`,
    );
  let end = 0;
  return members.map((member) => {
    const { offset, codec } = member;
    if (isAbsolute || offset === undefined) return member;
    if (header !== undefined) return { ...member, offset: header + offset };
    const skip = offset - end;
    end = Math.max(end, offset + (codec.size ?? 0));
    return { ...member, offset: undefined, skip, align: 1 };
  });
}

/** Adds the kind of a message to what has been thrown, and returns that. The outermost one counts. */
export function ofKind({ name: type, tag }: MessageNode, thrown: unknown, kind: unknown): unknown {
  if (isFlaw(thrown) && tag && kind !== undefined)
    thrown.kind = { type, name: formatVariant(tag.def, kind as Variant) };
  return thrown;
}
