import { checkOptions, optionalFunction, sizeOption } from "../base/options.js";
import { recordBytes } from "../base/views.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { createPrepared, createQuery } from "../query/create-query.js";
import { feedOf } from "../read/feed.js";
import { RECORD_OPTIONS } from "../record/record-type.js";
import { type MessageNode, messageNodeOf } from "./definition.js";
import type { Course } from "./framer.js";
import type { MessageQuery } from "./message-query-types.js";
import type { MessageOptions, MessageType } from "./message-types.js";
import { MessageReader } from "./reader.js";
import { tableOfMessages } from "./table.js";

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

export function prepareMessages(def: MessageNode, options: unknown): object {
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
