import { shorten } from "../base/messages.js";
import { checkOptions, optionalFunction, sizeOption } from "../base/options.js";
import { recordBytes } from "../base/views.js";
import type { Engine } from "../engine/engine.js";
import { resolveEngine } from "../engine/select.js";
import type { Variant } from "../enum/scalar.js";
import { messageBuffer } from "../message/buffer.js";
import { type MessageDefinition, messageDefinitionOf } from "../message/definition.js";
import { MessageFeed } from "../message/feed.js";
import { type Course, Framer } from "../message/framer.js";
import { type MessageSchema, messageSchemaOf } from "../message/schema.js";
import type { MessageOptions, MessageType } from "../message/types.js";
import type { Wheres } from "../plan/schema.js";
import { answerOf } from "../read/run.js";
import { RECORD_OPTIONS } from "../record/input.js";
import { parseWhere } from "./conditions.js";
import { createPrepared, type FieldStream } from "./create-prepared.js";
import { createQuery, type Extend, type FieldTable } from "./create-query.js";
import type { MessageQuery } from "./message-query-types.js";

interface Settings extends Course {
  readonly engine: Engine;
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
  const schema = messageSchemaOf(messageDefinitionOf(type));
  const settings = settingsOf(options);
  const given = recordBytes(input, "The input");
  const { length } = given;
  // A view of its own keeps its length if the buffer grows.
  const bytes = given.subarray(0, length);
  const open = (): Framer => new Framer(schema.def.framing, settings).takeWhole(bytes, length);
  return queryOf(
    { open, engine: settings.engine, length: Math.max(0, length - settings.byteOffset) },
    schema,
    undefined,
  );
}

export function prepareMessages(def: MessageDefinition, options: unknown): object {
  return preparedOf(settingsOf(options), messageSchemaOf(def), undefined);
}

function settingsOf(given: unknown): Settings {
  const {
    byteOffset = 0,
    count,
    engine,
    onJunk,
  } = checkOptions(given, [...RECORD_OPTIONS, "onJunk"]);
  return {
    engine: resolveEngine(engine),
    byteOffset: sizeOption(byteOffset, "byteOffset"),
    count: count === undefined ? undefined : sizeOption(count, "count"),
    onJunk: optionalFunction(onJunk, "onJunk"),
  };
}

/** An input that is all there. `length` is its bytes from `byteOffset` on. */
interface Whole {
  open(): Framer;
  readonly engine: Engine;
  readonly length: number;
}

function queryOf(whole: Whole, schema: MessageSchema, conditions: Wheres): object {
  const { open, engine, length } = whole;
  const table: FieldTable = {
    schema,
    length,
    unit: "bytes",
    start: (wheres, outputs, outputBytes) =>
      schema.start(open(), engine, wheres, outputs, outputBytes),
  };
  const extend: Extend = (query, wheres) => {
    query.only = (...names: unknown[]) => queryOf(whole, ...only(schema, wheres, names));
    query.toArray = () => answerOf(schema.startObjects(open(), engine, wheres), length);
    query.toBytes = () => answerOf(schema.startCopy(open(), engine, wheres), length);
  };
  return createQuery(table, extend, conditions);
}

function preparedOf(settings: Settings, schema: MessageSchema, conditions: Wheres): object {
  const stream: FieldStream<Framer> = {
    schema,
    engine: settings.engine,
    open() {
      const feed = new MessageFeed(schema.def.framing, settings);
      return { feed, input: feed };
    },
    bufferFor: (feed, fields) => messageBuffer(feed, schema, fields),
  };
  const extend: Extend = (prepared, wheres) => {
    prepared.only = (...names: unknown[]) => preparedOf(settings, ...only(schema, wheres, names));
  };
  return createPrepared(stream, extend, conditions);
}

/** The fields and the conditions that a query has after `only`. */
function only(
  schema: MessageSchema,
  wheres: Wheres,
  names: readonly unknown[],
): [MessageSchema, Wheres] {
  const { name, tag } = schema.def;
  if (!tag)
    throw new TypeError(
      `only needs a tag, and ${shorten(name)} has none; use where, or give it a tag`,
    );
  const where = parseWhere(schema, { [tag.name]: names });
  return [
    schema.only(where.conditions[0].criterion as ReadonlySet<Variant>),
    { last: where, before: wheres },
  ];
}
