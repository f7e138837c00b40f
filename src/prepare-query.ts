// What takes a record type and a message type alike.

import type {
  FieldsOfMessages,
  MessageQuery,
  PreparedMessageQuery,
} from "./message/message-query-types.js";
import type { Cases, MessageOptions, MessageType } from "./message/message-types.js";
import { createPrepared } from "./query/create-query.js";
import type { WithPaths } from "./query/query-field-types.js";
import type { PreparedItemQuery, PreparedQuery, Query, SummaryRowOf } from "./query/query-types.js";
import { RecordReader } from "./read/readers/record-reader.js";
import type { Fields } from "./record/field-types.js";
import { tableOfRecords } from "./record/query-records.js";
import { checkRecordCall, PREPARE } from "./record/record-type.js";
import type { FieldsOfRecords, RecordOptions, RecordType } from "./record/record-types.js";

/**
 * A query of messages that is asked first, and fed afterwards. Each of its members but `where`, `only` and `each`
 * starts a running query of its own, which takes the messages in chunks that are cut anywhere.
 */
export function prepareQuery<F extends Fields, Tag extends string, C extends Cases, Has>(
  // With one type parameter, this signature would break `typeof prepareQuery<SomeRecordType>`.
  type: MessageType<F, Tag, C, Has>,
  options?: MessageOptions,
): PreparedMessageQuery<MessageType<F, Tag, C, Has>>;
/**
 * A query that is asked first, and fed afterwards. Each of its members but `where` and `each` starts a running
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

type FieldsOf<T> = T extends RecordType
  ? FieldsOfRecords<T>
  : T extends MessageType
    ? FieldsOfMessages<T>
    : T extends MessageQuery<infer M, infer Chosen> | PreparedMessageQuery<infer M, infer Chosen>
      ? FieldsOfMessages<M, Chosen>
      : T extends Query<infer F> | PreparedQuery<infer F> | PreparedItemQuery<infer F>
        ? F
        : never;

/**
 * What `summarize` gives for a record type, a message type or a query: `SummaryOf<typeof Point,
 * "surface", "z">`.
 */
export type SummaryOf<
  T,
  By extends keyof WithPaths<FieldsOf<T>> = never,
  Of extends keyof WithPaths<FieldsOf<T>> = never,
> = SummaryRowOf<FieldsOf<T>, By, Of>[];
