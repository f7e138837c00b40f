/** Brings the chunks of a stream to a reader of records or messages. */
export interface RowFeed {
  /** Makes the chunk the piece at hand, and returns that piece's length, as `Run.feed` takes it. */
  takeRows(chunk: unknown): number;
  /** Keeps what is left of the piece, once it has been read. */
  keepRest(): void;
  /** Between chunks: the bytes so far of the next row. Undefined if it is not sure that a row comes next. */
  unfinished(): Uint8Array | undefined;
  /** At the end of the stream: as `takeRows`, for the rows that were held back. */
  takeRest(): number;
  /** Throws unless the stream may end here. */
  end(): void;
}
