import { checkOptions, flag, nameOption, type Options, requireRecord } from "../base/options.js";
import { isBigEndian } from "../base/stored-bits.js";
import { listChoices, shorten, show, suggestName, wrongDefinition } from "../base/wording.js";
import { fail } from "../enum/table.js";
import { defineRecord } from "../field/define.js";
import { type CasesNode, type EnumField, endOfField, type RecordNode } from "../field/node.js";
import { byVariant, defineFraming, type Framing } from "./framing.js";

/** A checked message type as plain data. */
export interface MessageNode extends CasesNode {
  readonly framing: Framing;
  readonly isTrimmed: boolean;
}

export const MESSAGE: unique symbol = Symbol.for("enumwire.message.3");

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

export function defineMessage(table: unknown, given: unknown): MessageNode {
  const options = checkOptions(given, OPTIONS);
  const name = nameOption(options.name, "Message");
  const endian = isBigEndian(options.endian) ? "big" : "little";
  const common = defineFields(name, requireRecord(table, "The fields"), endian, 0);
  const tag = options.tag === undefined ? undefined : tagAmong(common, options.tag);
  const def: MessageNode = {
    kind: "cases",
    name,
    common,
    tag,
    cases:
      options.cases === undefined ? new Map() : defineCases(common, tag, options.cases, endian),
    framing: defineFraming(common, options, endian, tag),
    isTrimmed: flag(options.trimmed, "trimmed") ?? false,
  };
  if (!def.isTrimmed) checkRoom(def);
  return def;
}

export function messageNodeOf(type: unknown): MessageNode {
  const def = (type as { [MESSAGE]?: MessageNode } | undefined)?.[MESSAGE];
  if (def) return def;
  throw wrongDefinition("a message type", "messageType", type);
}

function defineFields(name: string, table: Options, endian: string, first: number): RecordNode {
  if (Object.hasOwn(table, "bytes")) {
    fail({ name }, "bytes", "is where toArray puts the whole message; rename the field", TypeError);
  }
  return defineRecord(name, table, endian, first);
}

function tagAmong({ name: owner, fields }: RecordNode, name: unknown): EnumField {
  const tag = fields.get(name as string);
  if (tag?.kind === "enum") return tag;
  const names = [...fields.keys()].filter((key) => fields.get(key)?.kind === "enum");
  const advice =
    names.length === 0
      ? "it has none"
      : tag
        ? `expected ${listChoices(names)}`
        : suggestName(name, names);
  throw new TypeError(
    `The tag of ${shorten(owner)} must name one of its enum fields, got ${show(name)}; ${advice}`,
  );
}

function defineCases(
  common: RecordNode,
  tag: EnumField | undefined,
  given: unknown,
  endian: string,
): MessageNode["cases"] {
  const owner = shorten(common.name);
  if (!tag)
    throw new TypeError(`The cases of ${owner} need a tag; name an enum field in the option tag`);
  return byVariant(tag, requireRecord(given, "cases"), "cases", (table, key) => {
    const fields = requireRecord(table, `The case ${show(key)}`);
    const own = defineFields(`${owner}.${key}`, fields, endian, common.fields.size);
    const repeated = [...own.fields.keys()].find((name) => common.fields.has(name));
    if (repeated !== undefined)
      fail(own, repeated, "has the name of a common field; rename one", TypeError);
    return own;
  });
}

/** Where the definition gives the size, this throws for a field that no message could hold. */
function checkRoom(def: MessageNode): void {
  const { sizing, trailer } = def.framing;
  if (sizing.kind !== "fixed" && sizing.kind !== "byTag") return;
  const largest =
    sizing.kind === "fixed"
      ? sizing.size
      : [...sizing.sizes.values()].reduce((a, b) => Math.max(a, b));
  requireInside(def.common, largest, trailer);
  for (const [name, own] of def.cases) {
    const size = sizing.kind === "byTag" ? sizing.sizes.get(name) : largest;
    if (size) requireInside(own, size, trailer);
  }
}

function requireInside(set: RecordNode, size: number, trailer: number): void {
  for (const [name, field] of set.fields) {
    const end = endOfField(field);
    if (end + trailer > size)
      fail(set, name, `${needsRoom(end, trailer)}, but the message has ${size} bytes`);
  }
}

export function needsRoom(end: number, trailer: number): string {
  return `ends at byte ${end}${trailer > 0 ? `, before a trailer of ${trailer}` : ""}`;
}
