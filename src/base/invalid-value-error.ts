import { errorToJSON, setUpErrorClass } from "./error-class.js";

/** A value or name that an enum does not accept. */
export class InvalidValueError extends Error {
  readonly code = "ERR_ENUM_INVALID_VALUE";
  /** The name of the enum that did not accept the value. */
  declare readonly enumName: string;
  /** The bad value: an integer, or whatever `parse` or `toValue` was given. */
  declare readonly value: unknown;
  /** In bulk, the position of the first bad value in the whole input or stream, from 0. */
  declare readonly position?: number;
  /** In bulk and from `read`, the byte at which the bad value starts. */
  declare readonly byteOffset?: number;
  /** In records, messages and queries, the name of the field. */
  declare readonly field?: string;
  /** From a `push` or an `end` that gives rows: what it would have given for those before the fault. */
  declare readonly partial?: unknown;

  constructor(
    message: string,
    fields: {
      enumName: string;
      value: unknown;
      position?: number;
      byteOffset?: number;
      field?: string;
    },
  ) {
    super(message);
    Object.assign(this, fields);
  }

  /** The name, the message and the fields, for `JSON.stringify`. A bigint becomes its digits. */
  toJSON(): Record<string, unknown> {
    return errorToJSON(this);
  }
}

setUpErrorClass(InvalidValueError, "InvalidValueError");
