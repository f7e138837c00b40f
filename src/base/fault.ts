import { MalformedInputError } from "./malformed-input-error.js";
import { show } from "./wording.js";

/** Where reading stops: at a bad value, or where the input is cut short or damaged. */
export interface Fault {
  /** The position of the first row that it affects. */
  readonly position: number;
  /** A bad value. One from a plain array need not be an integer. */
  readonly value?: unknown;
  /** Whether the row does not hold the field at all: it is too short, or its bytes are no text. */
  readonly isUnreadable?: boolean;
  /** What to throw. It is made late, since an error takes far longer to make than junk takes to pass. */
  error(): unknown;
}

export function throwAny(fault: Fault | undefined): void {
  if (fault) throw fault.error();
}

export function truncated(
  length: number,
  where: string,
  byteOffset: number,
  position: number,
): Fault {
  const message = `The input ends at byte ${length}, ${where}`;
  return { position, error: () => new MalformedInputError(message, { byteOffset }) };
}

/** Undefined if an input of `length` bytes reaches its `byteOffset`. */
export function cutInHeader(length: number, byteOffset: number): Fault | undefined {
  if (length >= byteOffset) return undefined;
  return truncated(length, `inside its header of ${byteOffset} bytes (byteOffset)`, length, 0);
}

/** The same damage, with an error that names the field of a query. */
export function inField(fault: Fault | undefined, field: string): Fault | undefined {
  if (!fault) return undefined;
  const { position } = fault;
  const { message, byteOffset } = fault.error() as MalformedInputError;
  const named = `The field ${show(field)}: ${message}`;
  return { position, error: () => new MalformedInputError(named, { byteOffset, field, position }) };
}

/** The fault with the lower position. On a tie, it is `a`. */
export function earlier(a: Fault | undefined, b: Fault | undefined): Fault | undefined {
  return !a || (b && b.position < a.position) ? b : a;
}
