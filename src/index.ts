/// <reference lib="es2020" preserve="true" />

export type { Repr } from "./base/types.js";
export { columnOf } from "./column/column-of.js";
export { concatColumns } from "./column/concat-columns.js";
export type { Column } from "./column/types.js";
export { MalformedInputError } from "./cursor/malformed-input-error.js";
export { decode } from "./decode/decode.js";
export { findUnknown } from "./decode/find-unknown.js";
export type { Decoder } from "./decode/types.js";
export { encode } from "./encode/encode.js";
export { engineInfo } from "./engine/select.js";
export { closedEnum, openEnum } from "./enum/create-enum.js";
export { type FlagSet, flagSet } from "./enum/flag-set.js";
export { InvalidValueError } from "./enum/invalid-value-error.js";
export type { ClosedEnum, Enum, NameOf, OpenEnum, Unknown, VariantOf } from "./enum/types.js";
export type { LayoutOptions } from "./layout/types.js";
export { mergeSummaries } from "./query/merge-summaries.js";
export { prepareQuery } from "./query/prepare-query.js";
export { query } from "./query/query.js";
export { queryRecordStream } from "./query/query-record-stream.js";
export { queryRecords } from "./query/query-records.js";
export { scan } from "./query/scan.js";
export type {
  NumberScan,
  PreparedQuery,
  Query,
  RecordQuery,
  RunningQuery,
  RunningSummary,
  Scan,
  SummaryOf,
  Totals,
} from "./query/types.js";
export { decodeRecords } from "./record/decode-records.js";
export { encodeRecords } from "./record/encode-records.js";
export { recordType } from "./record/record-type.js";
export type { RecordsOf, RecordType } from "./record/types.js";
export { createDecoder, createDecodeStream } from "./stream/decode-streams.js";
export { createRecordDecoder, createRecordStream } from "./stream/record-streams.js";
