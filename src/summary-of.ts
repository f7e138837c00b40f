import type {
  FieldsOfMessages,
  MessageQuery,
  PreparedMessageQuery,
} from "./message/message-query-types.js";
import type { MessageType } from "./message/message-types.js";
import type { PreparedQuery } from "./query/prepared-types.js";
import type { Query, SummaryRowOf } from "./query/query-types.js";
import type { FieldsOfRecords, RecordType } from "./record/record-types.js";

type FieldsOf<T> = T extends RecordType
  ? FieldsOfRecords<T>
  : T extends Query<infer F>
    ? F
    : T extends PreparedQuery<infer F>
      ? F
      : FieldsOfMessageKind<T>;

type FieldsOfMessageKind<T> = T extends MessageType
  ? FieldsOfMessages<T>
  : T extends MessageQuery<infer M, infer Chosen>
    ? FieldsOfMessages<M, Chosen>
    : T extends PreparedMessageQuery<infer M, infer Chosen>
      ? FieldsOfMessages<M, Chosen>
      : never;

/**
 * What `summarize` gives for a record type, a message type or a query: `SummaryOf<typeof Point,
 * "surface", "z">`.
 */
export type SummaryOf<
  T,
  By extends keyof FieldsOf<T> = never,
  Of extends keyof FieldsOf<T> = never,
> = SummaryRowOf<FieldsOf<T>, By, Of>[];
