/** Input that is truncated, or has a varint of over ten bytes. */
export class MalformedInputError extends Error {
  static {
    MalformedInputError.prototype.name = "MalformedInputError";
  }

  readonly code = "ERR_ENUM_MALFORMED_INPUT";
  /** Where the broken value or record starts. For input that ends in its header, where it ends. */
  declare readonly byteOffset: number;

  constructor(message: string, fields: { byteOffset: number }) {
    super(message);
    Object.assign(this, fields);
  }
}
