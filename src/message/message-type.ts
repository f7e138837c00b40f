// `messageType`, and the queries of its messages.

import { mapValues, once, type Row } from "../base/collections.js";
import {
  checkOptions,
  nameOption,
  optionalFunction,
  requireRecord,
  sizeOption,
} from "../base/options.js";
import { recordBytes } from "../base/views.js";
import { INSPECT, listFirst, shorten, show, wrongDefinition } from "../base/wording.js";
import { bothWays } from "../codec/both-ways.js";
import type { Nest } from "../codec/define-field.js";
import {
  describeFields,
  frozenFields,
  NESTED,
  nestOf,
  OUTERMOST,
  perContext,
} from "../codec/define-field.js";
import type { FieldTable } from "../codec/define-members.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { frozenRecord } from "../enum/table.js";
import { createPrepared, createQuery } from "../query/create-query.js";
import { feedOf } from "../read/feed.js";
import type { AsFields, Definitions } from "../record/field-types.js";
import { PREPARE, RECORD_OPTIONS } from "../record/record-type.js";
import { framingBy, messageCodec } from "./codec.js";
import { type Case, defineMessage, type MessageNode } from "./definition.js";
import type { Course } from "./framer.js";
import type { MessageQuery } from "./message-query-types.js";
import type {
  AsCases,
  CaseDefinitions,
  CheckedMessageFields,
  MessageOptions,
  MessageType,
  MessageTypeOptions,
  TagName,
} from "./message-types.js";
import { payloadCodec } from "./payload.js";
import { MessageReader } from "./reader.js";
import { type MessageTable, tableOfMessages } from "./table.js";

const MESSAGE: unique symbol = Symbol.for("enumwire.message.4");

const OPTIONS = [
  "size",
  "tag",
  "cases",
  "sync",
  "checksum",
  "isValid",
  "trailer",
  "trimmed",
  "maxSize",
  "endian",
  "name",
];

/**
 * Defines messages whose tag says which further fields each has. Fields are written as a record type's are.
 * Without a `size`, a message ends after its fields.
 *
 * @throws TypeError or RangeError for a bad definition, naming the field.
 */
export function messageType<
  const F extends Definitions,
  const Tag extends TagName<F> = never,
  const C extends CaseDefinitions = Record<never, never>,
  Given extends keyof MessageTypeOptions = "size",
>(
  fields: F & CheckedMessageFields<F>,
  options: MessageTypeOptions<F, Tag, C> & Partial<Record<Given, unknown>>,
): MessageType<AsFields<F>, Tag, AsCases<C>, Given & ("size" | "sync" | "trimmed")>;
/** Defines messages that have just these fields, and end after them. */
export function messageType<const F extends Definitions>(
  fields: F & CheckedMessageFields<F>,
): MessageType<AsFields<F>, never, Record<never, never>, never>;
export function messageType(table: unknown, given?: unknown): object {
  const checked = checkOptions(given, OPTIONS);
  // A type is defined again for each byte order that it is nested in, so it keeps its options as they are now.
  const options: Row = Object.fromEntries(OPTIONS.map((key) => [key, checked[key]]));
  options.isValid = optionalFunction<() => unknown>(checked.isValid, "isValid")?.bind(checked);
  const name = nameOption(options.name, "Message");
  const fields = frozenFields({ name }, requireRecord(table, "The fields"));
  const cases = casesOf(name, options.cases);
  const define = perContext(options.endian, ({ endian }) => {
    const def = defineMessage({ name, fields, cases, options }, endian);
    const [alone, nested] = [true, false].map((hasRoom) => once(() => messageCodec(def, hasRoom)));
    return { def, alone, nested };
  });
  const { def, alone } = define(OUTERMOST);
  const nest: Nest = (context, hasRoom) => define(context)[hasRoom ? "alone" : "nested"]();
  const stream = once(() => streamOf(def));
  return Object.freeze({
    name,
    fields,
    tag: def.tag?.name,
    cases: frozenRecord(mapValues(cases, (own) => own.fields)),
    ...bothWays(def, alone(), true),
    [MESSAGE]: stream,
    [NESTED]: nest,
    [PREPARE]: (given: unknown): object => prepareMessages(stream(), given),
    [INSPECT]: (): string => describe(def, fields),
  });
}

function casesOf(name: string, given: unknown): Map<string, Case> {
  const entries = given === undefined ? [] : Object.entries(requireRecord(given, "cases"));
  const caseOf = (key: string, own: unknown): Case => {
    const [table, nest] = [requireRecord(own, `The case ${show(key)}`), nestOf(own)];
    if (nest && "cases" in table)
      throw new TypeError(
        `The case ${show(key)} is a message type; make that the type of one of its fields`,
      );
    const owner = { name: `${shorten(name)}.${key}` };
    return { nest, fields: nest ? (table.fields as FieldTable) : frozenFields(owner, table) };
  };
  const defined = entries.filter(([, own]) => own !== undefined);
  return new Map(defined.map(([key, own]) => [key, caseOf(key, own)]));
}

function describe({ name, cases }: MessageNode, fields: FieldTable): string {
  const names = [...cases.keys()] as string[];
  const listed =
    names.length > 0 ? ` with the cases ${listFirst(names.length, (i) => shorten(names[i]))}` : "";
  return `${shorten(name)} (message) ${describeFields(fields)}${listed}`;
}

/** The type as a stream of its messages is read. */
interface MessageStream {
  readonly def: MessageNode;
  readonly table: MessageTable;
}

function streamOf(given: MessageNode): MessageStream {
  const payload = payloadCodec(given, false);
  if (!given.isSized && payload.needsEnd)
    throw new TypeError(
      `In a stream, nothing ends the "rest" or the extensions of ${shorten(given.name)}; give it a size`,
    );
  const def = { ...given, framing: framingBy(given.framing, payload) };
  return { def, table: tableOfMessages(def, payload) };
}

/**
 * A query of the common fields of messages. It reads nothing until it is asked, and frames the messages
 * anew at each call. A position is a message's number.
 */
export function queryMessages<M extends MessageType>(
  type: M,
  bytes: ArrayBufferView | ArrayBufferLike,
  options?: MessageOptions,
): MessageQuery<M>;
export function queryMessages(type: unknown, input: unknown, options?: unknown): object {
  const stream = (type as { [MESSAGE]?(): MessageStream } | undefined)?.[MESSAGE]?.();
  if (!stream) throw wrongDefinition("a message type", "messageType", type);
  const { def, table } = stream;
  const { course, engine } = checkMessageCall(options);
  const given = recordBytes(input, "The input");
  // A view of its own keeps its length if the buffer grows.
  const feed = feedOf(given.subarray(0, given.length));
  const open = (): MessageReader => new MessageReader(feed, def, course, engine);
  const length = Math.max(0, feed.received - course.byteOffset);
  return createQuery(table, { open, length, unit: "bytes" });
}

function prepareMessages({ def, table }: MessageStream, options: unknown): object {
  const { course, engine } = checkMessageCall(options);
  return createPrepared(table, (feed) => new MessageReader(feed, def, course, engine));
}

function checkMessageCall(given: unknown): { course: Course; engine: Engine } {
  const options = checkOptions(given, [...RECORD_OPTIONS, "onJunk"]);
  const { byteOffset = 0, count, engine, onJunk } = options;
  return {
    engine: resolveEngine(engine),
    course: {
      byteOffset: sizeOption(byteOffset, "byteOffset"),
      count: count === undefined ? undefined : sizeOption(count, "count"),
      onJunk: optionalFunction(onJunk, "onJunk"),
    },
  };
}
