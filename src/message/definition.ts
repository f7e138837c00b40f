import { wrongDefinition } from "../base/advice.js";
import { isBigEndian } from "../base/field.js";
import { listChoices, shorten, show, suggestName } from "../base/messages.js";
import { checkOptions, flag, nameOption, type Options, requireRecord } from "../base/options.js";
import type { Named } from "../enum/identity.js";
import { fail } from "../enum/table.js";
import { endOfField } from "../layout/offsets.js";
import type { EnumField, RecordField } from "../record/field.js";
import { defineFields, frozenFields } from "../record/record-type.js";
import { byVariant } from "./by-variant.js";
import { defineFraming, type Framing } from "./framing.js";

/** The common fields, or those of one case. */
export interface FieldSet extends Named {
  /** In declaration order. */
  readonly fields: readonly RecordField[];
  /** The options of each, as they were given. */
  readonly given: Readonly<Record<string, Options>>;
}

/** A checked message type as plain data. Its own fields are the common ones. */
export interface MessageDefinition extends FieldSet {
  readonly tag: EnumField | undefined;
  /** By the name of their variant. Each has the key that it was given under, which may be an alias. */
  readonly cases: ReadonlyMap<string, FieldSet & { readonly key: string }>;
  readonly framing: Framing;
  readonly isTrimmed: boolean;
}

export const MESSAGE: unique symbol = Symbol.for("enumwire.message.2");

const OPTIONS = [
  "size",
  "tag",
  "cases",
  "sync",
  "isValid",
  "trailer",
  "trimmed",
  "maxSize",
  "endian",
  "name",
];

export function defineMessage(table: unknown, given: unknown): MessageDefinition {
  const options = checkOptions(given, OPTIONS);
  const name = nameOption(options.name, "Message");
  const endian = isBigEndian(options.endian) ? "big" : "little";
  const common = defineFieldSet(name, requireRecord(table, "The fields"), endian);
  const tag = options.tag === undefined ? undefined : tagAmong(common, options.tag);
  const def: MessageDefinition = {
    ...common,
    tag,
    cases:
      options.cases === undefined ? new Map() : defineCases(common, tag, options.cases, endian),
    framing: defineFraming(common, options, endian, tag),
    isTrimmed: flag(options.trimmed, "trimmed") ?? false,
  };
  if (!def.isTrimmed) checkRoom(def);
  return def;
}

export function messageDefinitionOf(type: unknown): MessageDefinition {
  const def = (type as { [MESSAGE]?: MessageDefinition } | undefined)?.[MESSAGE];
  if (def) return def;
  throw wrongDefinition("a message type", "messageType", type);
}

function defineFieldSet(name: string, table: Options, endian: string): FieldSet {
  const entries = Object.entries(table);
  if (entries.some(([key]) => key === "bytes")) {
    fail({ name }, "bytes", "is where toArray puts the whole message; rename the field", TypeError);
  }
  const fields = defineFields({ name }, entries, { stride: Number.MAX_SAFE_INTEGER, endian });
  return { name, fields, given: frozenFields(entries) };
}

function tagAmong({ name: owner, fields }: FieldSet, name: unknown): EnumField {
  const enums = fields.filter((field) => "def" in field);
  const tag = enums.find((field) => field.name === name);
  if (tag) return tag;
  const names = enums.map((field) => field.name);
  const isField = fields.some((field) => field.name === name);
  const advice =
    names.length === 0
      ? "it has none"
      : isField
        ? `expected ${listChoices(names)}`
        : suggestName(name, names);
  throw new TypeError(
    `The tag of ${shorten(owner)} must name one of its enum fields, got ${show(name)}; ${advice}`,
  );
}

function defineCases(
  common: FieldSet,
  tag: EnumField | undefined,
  given: unknown,
  endian: string,
): MessageDefinition["cases"] {
  const owner = shorten(common.name);
  if (!tag)
    throw new TypeError(`The cases of ${owner} need a tag; name an enum field in the option tag`);
  return byVariant(tag, requireRecord(given, "cases"), "cases", (table, key) => {
    const own = defineFieldSet(
      `${owner}.${key}`,
      requireRecord(table, `The case ${show(key)}`),
      endian,
    );
    const repeated = own.fields.find(({ name }) => name in common.given);
    if (repeated) fail(own, repeated.name, "has the name of a common field; rename one", TypeError);
    return { ...own, key };
  });
}

/** Where the definition gives the size, this throws for a field that no message could hold. */
function checkRoom(def: MessageDefinition): void {
  const { sizing, trailer } = def.framing;
  if (sizing.kind !== "fixed" && sizing.kind !== "byTag") return;
  const largest =
    sizing.kind === "fixed"
      ? sizing.size
      : [...sizing.sizes.values()].reduce((a, b) => Math.max(a, b));
  requireInside(def, largest, trailer);
  for (const [name, own] of def.cases) {
    const size = sizing.kind === "byTag" ? sizing.sizes.get(name) : largest;
    if (size) requireInside(own, size, trailer);
  }
}

function requireInside(set: FieldSet, size: number, trailer: number): void {
  for (const { name, layout } of set.fields) {
    const end = endOfField(layout);
    if (end + trailer > size)
      fail(set, name, `${needsRoom(end, trailer)}, but the message has ${size} bytes`);
  }
}

export function needsRoom(end: number, trailer: number): string {
  return `ends at byte ${end}${trailer > 0 ? `, before a trailer of ${trailer}` : ""}`;
}
