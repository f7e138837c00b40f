// `messageType`, and the queries of its messages.

import { checkOptions, type Options, optionalFunction, sizeOption } from "../base/options.js";
import { recordBytes } from "../base/views.js";
import { INSPECT, listFirst, shorten } from "../base/wording.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { frozenRecord } from "../enum/table.js";
import { describeFields, frozenFields } from "../field/define.js";
import { createPrepared, createQuery } from "../query/create-query.js";
import { feedOf } from "../read/feed.js";
import { PREPARE, RECORD_OPTIONS } from "../record/record-type.js";
import type { Fields } from "../record/record-types.js";
import { defineMessage, MESSAGE, type MessageNode, messageNodeOf } from "./definition.js";
import type { Course } from "./framer.js";
import type {
  Cases,
  CheckedMessageFields,
  MessageOptions,
  MessageQuery,
  MessageType,
  MessageTypeOptions,
  TagName,
} from "./message-types.js";
import { MessageReader } from "./reader.js";
import { tableOfMessages } from "./table.js";

/**
 * Defines messages whose size is read from each, and whose tag says which further fields it has. Fields
 * are written as a record type's are, and every offset counts from the message's first byte.
 *
 * @throws TypeError or RangeError for a bad definition, naming the field.
 */
export function messageType<
  const F extends Fields,
  const Tag extends TagName<F> = never,
  const C extends Cases = Record<never, never>,
>(
  fields: F & CheckedMessageFields<F>,
  options: MessageTypeOptions<F, Tag, C>,
): MessageType<F, Tag, C>;
export function messageType(table: unknown, options: unknown): object {
  const def = defineMessage(table, options);
  const cases = Object.entries((options as Options).cases ?? {}).filter(
    ([, fields]) => fields !== undefined,
  );
  return Object.freeze({
    name: def.name,
    fields: frozenFields(table),
    tag: def.tag?.name,
    cases: frozenRecord(cases.map(([key, fields]) => [key, frozenFields(fields)])),
    [MESSAGE]: def,
    [PREPARE]: (given: unknown): object => prepareMessages(def, given),
    [INSPECT]: (): string => describe(def),
  });
}

function describe({ name, common, cases }: MessageNode): string {
  const names = [...cases.keys()];
  const listed =
    names.length > 0 ? ` with the cases ${listFirst(names.length, (i) => shorten(names[i]))}` : "";
  return `${shorten(name)} (message) ${describeFields(common)}${listed}`;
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
  const def = messageNodeOf(type);
  const { course, engine } = checkMessageCall(options);
  const given = recordBytes(input, "The input");
  // A view of its own keeps its length if the buffer grows.
  const feed = feedOf(given.subarray(0, given.length));
  const open = (): MessageReader => new MessageReader(feed, def, course, engine);
  const length = Math.max(0, feed.received - course.byteOffset);
  return createQuery(tableOfMessages(def), { open, length, unit: "bytes" });
}

function prepareMessages(def: MessageNode, options: unknown): object {
  const { course, engine } = checkMessageCall(options);
  return createPrepared(
    tableOfMessages(def),
    (feed) => new MessageReader(feed, def, course, engine),
  );
}

function checkMessageCall(given: unknown): { course: Course; engine: Engine } {
  const {
    byteOffset = 0,
    count,
    engine,
    onJunk,
  } = checkOptions(given, [...RECORD_OPTIONS, "onJunk"]);
  return {
    engine: resolveEngine(engine),
    course: {
      byteOffset: sizeOption(byteOffset, "byteOffset"),
      count: count === undefined ? undefined : sizeOption(count, "count"),
      onJunk: optionalFunction(onJunk, "onJunk"),
    },
  };
}
