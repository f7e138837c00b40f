import type { PreparedMessageQuery } from "./message/message-query-types.js";
import type { Cases, MessageOptions, MessageType } from "./message/message-types.js";
import { createPrepared } from "./query/create-query.js";
import type { PreparedQuery } from "./query/prepared-types.js";
import { RecordReader } from "./read/readers/record-reader.js";
import { checkRecordCall, PREPARE } from "./record/record-type.js";
import type { Fields, FieldsOfRecords, RecordOptions, RecordType } from "./record/record-types.js";
import { tableOfRecords } from "./record/table.js";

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
  const { record, engine, layout } = checkRecordCall(type, given);
  return createPrepared(tableOfRecords(record), (feed) => new RecordReader(feed, layout, engine));
}
