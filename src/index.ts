/// <reference lib="es2020" preserve="true" />

export type { Repr } from "./base/byte-types.js";
export { InvalidValueError } from "./base/invalid-value-error.js";
export { MalformedInputError } from "./base/malformed-input-error.js";
export { columnOf } from "./column/column-of.js";
export type { Column } from "./column/column-types.js";
export { concatColumns } from "./column/concat-columns.js";
export { decode } from "./decode/decode.js";
export type { Decoder } from "./decode/decode-types.js";
export { findUnknown } from "./decode/find-unknown.js";
export { encode } from "./encode/encode.js";
export { engineInfo } from "./engine/choose.js";
export { closedEnum, openEnum } from "./enum/create-enum.js";
export type { ClosedEnum, Enum, NameOf, OpenEnum, Unknown, VariantOf } from "./enum/enum-types.js";
export { type FlagSet, flagSet } from "./enum/flag-set.js";
export type { LayoutOptions } from "./layout/layout-types.js";
export type {
  MessageOf,
  MessageQuery,
  PreparedMessageQuery,
} from "./message/message-query-types.js";
export { messageType } from "./message/message-type.js";
export type { MessageType } from "./message/message-types.js";
export { queryMessages } from "./message/query-messages.js";
export { prepareQuery } from "./prepare-query.js";
export { mergeSummaries } from "./query/merge-summaries.js";
export type { PreparedQuery, RunningQuery, RunningSummary } from "./query/prepared-types.js";
export { query } from "./query/query.js";
export type { Query, RecordQuery, Totals } from "./query/query-types.js";
export { scan } from "./query/scan.js";
export type { NumberScan, Scan } from "./query/scan-types.js";
export { decodeRecords } from "./record/decode-records.js";
export { encodeRecords } from "./record/encode-records.js";
export { queryRecordStream, queryRecords } from "./record/query-records.js";
export { recordType } from "./record/record-type.js";
export type { RecordsOf, RecordType } from "./record/record-types.js";
export { createRecordDecoder, createRecordStream } from "./record/streams.js";
export { createDecoder, createDecodeStream } from "./stream/decode-streams.js";
export type { SummaryOf } from "./summary-of.js";
