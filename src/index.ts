/// <reference lib="es2020" preserve="true" />

export type { Repr } from "./base/byte-types.js";
export { InvalidValueError, MalformedInputError } from "./base/errors.js";
export { columnOf } from "./column/column-of.js";
export type { Column } from "./column/column-types.js";
export { concatColumns } from "./column/concat-columns.js";
export { decode, findUnknown } from "./decode/decode.js";
export type { Decoder } from "./decode/decode-types.js";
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
export { messageType, queryMessages } from "./message/message-type.js";
export type { MessageType } from "./message/message-types.js";
export { prepareQuery, type SummaryOf } from "./prepare-query.js";
export { mergeSummaries } from "./query/merge-summaries.js";
export { query } from "./query/query.js";
export type { Listed, Scaled } from "./query/query-field-types.js";
export type {
  ItemQuery,
  PreparedItemQuery,
  PreparedQuery,
  Query,
  RecordQuery,
  RunningQuery,
  RunningSummary,
  Totals,
} from "./query/query-types.js";
export { scan } from "./query/scan.js";
export type { NumberScan, Scan } from "./query/scan-types.js";
export { createRecordDecoder, createRecordStream, decodeRecords } from "./record/decode-records.js";
export { encodeRecords } from "./record/encode-records.js";
export type { InputOf } from "./record/field-types.js";
export { queryRecordStream, queryRecords } from "./record/query-records.js";
export { recordType } from "./record/record-type.js";
export type { RecordOf, RecordsOf, RecordType, VaryingRecordType } from "./record/record-types.js";
export { createDecoder, createDecodeStream } from "./stream/decode-streams.js";
