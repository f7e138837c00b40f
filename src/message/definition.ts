import { flag, type Options } from "../base/options.js";
import { listChoices, shorten, show, suggestName } from "../base/wording.js";
import type { Context, Nest } from "../codec/define-field.js";
import { defineMembers, type FieldTable, isPlaced, joined } from "../codec/define-members.js";
import { isFlaw } from "../codec/flaw.js";
import { bitsTaken, endOfMembers, gapUpTo, isFixedMember, namesOf } from "../codec/members.js";
import { recordCodec } from "../codec/record.js";
import type { Variant } from "../enum/scalar.js";
import { fail, type Named } from "../enum/table.js";
import { formatVariant } from "../enum/text.js";
import { byVariant } from "../field/define.js";
import type { Codec, EnumField, Member } from "../field/node.js";
import { ANY } from "./checksum.js";
import { BY_FIELDS, defineFraming, type Framing, headerBytesOf, needsRoom } from "./framing.js";

/** A checked message type. */
export interface MessageNode extends Named {
  readonly framing: Framing;
  readonly isTrimmed: boolean;
  /** Whether it has a `size`. Otherwise a message ends after its fields. */
  readonly isSized: boolean;
  readonly tag: EnumField | undefined;
  /** Whether it may share a bit with the sync or the size, which are written over it. */
  readonly isTagFramed: boolean;
  /** The common fields, which are all that a kind with no case has. */
  readonly common: Codec;
  /** The common fields and those of each case, by the name of its variant. */
  readonly cases: ReadonlyMap<unknown, Codec>;
  /** Where the sync, the size and the common fields end, unless that varies. */
  readonly header: number | undefined;
}

/** A case as it is kept: a table of fields, or a record type. */
export type Case = { readonly fields: FieldTable; readonly nest: Nest | undefined };

export function defineMessage(
  name: string,
  fields: FieldTable,
  cases: ReadonlyMap<string, Case>,
  options: Options,
  endian: string,
): MessageNode {
  const owner = { name };
  const isTrimmed = flag(options.trimmed, "trimmed") ?? false;
  const context = { endian, isTrimmed };
  const given = defineMembers(owner, fields, context);
  const tag = options.tag === undefined ? undefined : tagAmong(owner, given, options.tag);
  const framing = defineFraming(owner, options, endian, (option) => fixedTag(tag, option));
  const isSized = framing.sizing !== BY_FIELDS;
  if (!isSized && (isTrimmed || given.length === 0))
    throw new TypeError(
      `${shorten(name)} needs a size, since ${isTrimmed ? "it is trimmed" : "it has no field"}`,
    );
  const common = withHeader(owner, given, framing, tag, isPlaced(fields));
  const isTagFramed =
    tag !== undefined &&
    bytesOfMember(tag).some((byte) => bitsTaken(tag, byte) & framedBits(framing, byte));
  const header = endOfMembers(common);
  const formOf = (of: Named, members: readonly Member[]): Codec => {
    if (members.some((member) => member.name === "bytes"))
      fail(of, "bytes", "is where toArray puts the whole message; rename the field", TypeError);
    return recordCodec(joined(of, members, context), { isTrimmed, isSized });
  };
  const commonForm = formOf(owner, common);
  if (options.cases !== undefined && !tag)
    throw new TypeError(
      `The cases of ${shorten(name)} need a tag; name an enum field in the option tag`,
    );
  const forms =
    tag &&
    byVariant(tag.codec.field as EnumField, Object.fromEntries(cases), "cases", (own, key) => {
      const of = { name: `${shorten(name)}.${key}` };
      const repeated = Object.keys((own as Case).fields).find((each) => each in fields);
      if (repeated !== undefined)
        fail(of, repeated, "has the name of a common field; rename one", TypeError);
      return formOf(of, [...common, ...defineCase(of, own as Case, context, header)]);
    });
  const tagField =
    tag && ({ ...tag.codec.field, name: tag.name, offset: tag.offset ?? 0 } as EnumField);
  const def = {
    name,
    framing,
    isTrimmed,
    isSized,
    tag: tagField,
    isTagFramed,
    common: commonForm,
    cases: forms ?? new Map(),
    header,
  };
  checkCases(def);
  return def;
}

function tagAmong(owner: Named, members: readonly Member[], name: unknown): Member {
  const enums = members.filter(
    ({ codec, isExtension }) => codec.field?.kind === "enum" && !isExtension,
  );
  const tag = enums.find((member) => member.name === name);
  if (tag) return tag;
  const names = namesOf(enums);
  const isField = members.some((member) => member.name === name);
  const advice =
    names.length === 0
      ? "it has none"
      : isField
        ? `expected ${listChoices(names)}`
        : suggestName(name, names);
  throw new TypeError(
    `The tag of ${shorten(owner.name)} must name one of its enum fields, got ${show(name)}; ${advice}`,
  );
}

function fixedTag(tag: Member | undefined, option: string): EnumField {
  if (!tag) throw new TypeError(`${option} needs a tag; name an enum field in the option tag`);
  if (isFixedMember(tag))
    return { ...(tag.codec.field as EnumField), offset: tag.offset as number };
  throw new TypeError(`${option} needs a tag of one size, at a fixed offset`);
}

/** The common members, of which some may hold the sync or the size, and then what is left of the header. */
function withHeader(
  owner: Named,
  given: readonly Member[],
  framing: Framing,
  tag: Member | undefined,
  arePlaced: boolean,
): Member[] {
  const { sync, sizing, trailer } = framing;
  const isOnSync = (byte: number): number => framedBits({ sync, sizing: BY_FIELDS }, byte);
  const isFramed = (byte: number): number => framedBits(framing, byte);
  if (
    tag &&
    isFixedMember(tag) &&
    (arePlaced ? liesIn(tag, isOnSync) : bytesOfMember(tag).some(isOnSync))
  )
    fail(
      owner,
      tag.name as string,
      `is the tag, but lies on the sync; give it a ${arePlaced ? "fieldOffset" : "skip"} that puts it after`,
      TypeError,
    );
  const members = given.map((member) => ({
    ...member,
    isFilled: member !== tag && liesIn(member, isFramed),
  }));
  const isMark = sizing.kind === "fixed" && sync !== undefined && sync.end > sizing.size - trailer;
  const end = Math.max(
    isMark ? 0 : (sync?.end ?? 0),
    sizing.kind === "stored" ? headerBytesOf(sizing) : 0,
  );
  const varint = sizing.kind === "read" ? sizing.varint : undefined;
  const fixed = Math.max(
    0,
    ...members.map(({ offset, codec }) => (offset === undefined ? 0 : offset + (codec.size ?? 0))),
  );
  const isVarying = endOfMembers(members) === undefined;
  if (!varint && !isVarying) return [...members, gapUpTo(Math.max(end, fixed))];
  if (!varint && end <= fixed) return [...members, gapUpTo(undefined)];
  if (varint && Math.max(end, fixed) <= varint.offset) {
    if (!isVarying) return [...members, { ...gapUpTo(varint.offset), codec: varint.codec }];
    const holder = members.find(
      ({ offset, codec }) => offset === varint.offset && codec.field?.stored.encoding === "varint",
    );
    if (holder && holder.name !== tag?.name)
      return [
        ...members.map((member) => (member === holder ? { ...holder, isFilled: true } : member)),
        gapUpTo(undefined),
      ];
  }
  throw new TypeError(
    `The common fields of ${shorten(owner.name)} start at byte 0, and would run over its sync or its size. Give those a field each, in their order`,
  );
}

/** The bits of a message's byte that its sync and its stored size take. */
function framedBits({ sync, sizing }: Pick<Framing, "sync" | "sizing">, byte: number): number {
  if (sync && byte >= sync.offset && byte < sync.end) return 255;
  return sizing.kind === "stored"
    ? bitsTaken({ offset: sizing.field.offset, codec: sizing.codec }, byte)
    : 0;
}

/** Those of a member that is short enough to lie in a sync and a size. */
function bytesOfMember({ offset, codec: { size } }: Member): number[] {
  return offset === undefined || !size || size > 16
    ? []
    : Array.from({ length: size }, (_, i) => offset + i);
}

function liesIn(member: Member, bitsAt: (byte: number) => number): boolean {
  const bytes = bytesOfMember(member);
  return bytes.length > 0 && bytes.every((byte) => (bitsTaken(member, byte) & ~bitsAt(byte)) === 0);
}

/** The offsets of a plain, placed case count from the message's first byte. Any other starts after the header. */
function defineCase(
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

function checkCases(def: MessageNode): void {
  const { sizing, trailer, checksum } = def.framing;
  const sizes = sizing.kind === "byTag" ? sizing.sizes : undefined;
  const largest = sizing.kind === "fixed" ? sizing.size : sizes && Math.max(...sizes.values());
  for (const [kind, form] of [[undefined, def.common] as const, ...def.cases]) {
    const owner = kind === undefined ? def : { name: `${shorten(def.name)}.${kind}` };
    if (
      kind !== undefined &&
      checksum?.extra?.bytes[checksum.extra.tag.def.indexByName.get(kind as string) as number] ===
        ANY
    )
      throw new TypeError(`${owner.name} has a case, so the checksum's extra must have its byte`);
    const size = kind !== undefined && sizes ? sizes.get(kind) : largest;
    // Where the definition gives the size, a field that no message could hold is a mistake.
    for (const { name, offset = 0, codec, isExtension } of size && !def.isTrimmed
      ? (form.members ?? [])
      : []) {
      const end = offset + codec.least;
      if (name !== undefined && !isExtension && end + trailer > (size as number))
        fail(owner, name, `${needsRoom(end, trailer)}, but the message has ${size} bytes`);
    }
  }
}

export function ofKind({ tag }: MessageNode, thrown: unknown, kind: unknown): unknown {
  if (isFlaw(thrown))
    thrown.kind = tag && kind !== undefined ? formatVariant(tag.def, kind as Variant) : undefined;
  return thrown;
}
