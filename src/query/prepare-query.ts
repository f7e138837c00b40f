import type { Cases, MessageOptions, MessageType } from "../message/types.js";
import { checkRecordCall } from "../record/input.js";
import { PREPARE } from "../record/record-type.js";
import { schemaOf } from "../record/schema.js";
import type { Fields, RecordOptions, RecordType } from "../record/types.js";
import { recordBuffer } from "../stream/record-buffer.js";
import { RecordFeed } from "../stream/record-feed.js";
import { createPrepared } from "./create-prepared.js";
import type { PreparedMessageQuery } from "./message-query-types.js";
import type { PreparedQuery } from "./prepared-types.js";
import type { FieldsOfRecords } from "./types.js";

/**
 * A query of messages that is asked first, and fed afterwards. Each of its members but `where` and `only`
 * starts a running query of its own, which takes the messages in chunks that are cut anywhere.
 */
export function prepareQuery<F extends Fields, Tag extends string, C extends Cases>(
  // With one type parameter, this signature would break `typeof prepareQuery<SomeRecordType>`.
  type: MessageType<F, Tag, C>,
  options?: MessageOptions,
): PreparedMessageQuery<MessageType<F, Tag, C>>;
/**
 * A query that is asked first, and fed afterwards. Each of its members but `where` starts a running
 * query of its own, which takes the records in chunks that are cut anywhere.
 */
export function prepareQuery<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): PreparedQuery<FieldsOfRecords<R>>;
export function prepareQuery(type: unknown, given?: unknown): object {
  const prepareMessages = (type as { [PREPARE]?(options: unknown): object } | undefined)?.[PREPARE];
  if (prepareMessages) return prepareMessages(given);
  const { def, engine, layout } = checkRecordCall(type, given);
  return createPrepared({
    schema: schemaOf(def),
    engine,
    open() {
      const feed = new RecordFeed(layout);
      return { feed, input: feed.records };
    },
    bufferFor: (feed, fields) => recordBuffer(feed, def.stride, fields),
  });
}
