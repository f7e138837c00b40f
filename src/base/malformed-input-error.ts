import { errorToJSON, setUpErrorClass } from "./error-class.js";

/** Input that is truncated, or has a varint, a run or a message that breaks its format. */
export class MalformedInputError extends Error {
  readonly code = "ERR_ENUM_MALFORMED_INPUT";
  /**
   * Where the broken value, record, message, row or run starts. For input that ends in its header,
   * where it ends.
   */
  declare readonly byteOffset: number;
  /**
   * In `query`, the name of the field whose input it is. For a message that is too short, the field
   * that it lacks.
   */
  declare readonly field?: string;
  /** With `field`, and for messages: the first row that the fault affects. */
  declare readonly position?: number;
  /** From a `push` or an `end` that gives rows: what it would have given for those before the fault. */
  declare readonly partial?: unknown;

  constructor(message: string, fields: { byteOffset: number; field?: string; position?: number }) {
    super(message);
    Object.assign(this, fields);
  }

  /** The name, the message and the fields, for `JSON.stringify`. */
  toJSON(): Record<string, unknown> {
    return errorToJSON(this);
  }
}

setUpErrorClass(MalformedInputError, "MalformedInputError");
