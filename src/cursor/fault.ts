import { show } from "../base/messages.js";
import { MalformedInputError } from "./malformed-input-error.js";

/** Where an input is cut short or damaged. Of several inputs, the one with the first fault is reported. */
export interface Fault {
  readonly error: MalformedInputError;
  /** The position of the first value that it affects. */
  readonly position: number;
}

export function truncated(
  length: number,
  where: string,
  byteOffset: number,
  position: number,
): Fault {
  const message = `The input ends at byte ${length}, ${where}`;
  return { error: new MalformedInputError(message, { byteOffset }), position };
}

/** Undefined if an input of `length` bytes reaches its `byteOffset`. */
export function cutInHeader(length: number, byteOffset: number): Fault | undefined {
  if (length >= byteOffset) return undefined;
  return truncated(length, `inside its header of ${byteOffset} bytes (byteOffset)`, length, 0);
}

/** The same fault, with an error that names the field of a query, if there is one. */
export function inField(fault: Fault | undefined, field: string | undefined): Fault | undefined {
  if (!fault || field === undefined) return fault;
  const { error, position } = fault;
  const message = `The field ${show(field)}: ${error.message}`;
  const { byteOffset } = error;
  return { error: new MalformedInputError(message, { byteOffset, field, position }), position };
}

/** The fault with the lower position. On a tie, it is `a`. */
export function earlier(a: Fault | undefined, b: Fault | undefined): Fault | undefined {
  return !a || (b && b.position < a.position) ? b : a;
}
