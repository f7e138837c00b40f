import type { IntType, Value } from "./int-type.js";
import { show, tagOf } from "./messages.js";

const BYTE_TAGS = /^(Uint8(Clamped)?Array|DataView|(Shared)?ArrayBuffer)$/;

export function isBytes(input: unknown): boolean {
  return BYTE_TAGS.test(tagOf(input));
}

/** Any kind of bytes as a Uint8Array over the same memory. */
export function toBytes(input: unknown, subject: string): Uint8Array {
  if (input instanceof Uint8Array && input.length > 0) return input;
  if (isBytes(input)) return viewBytes(input as ArrayBufferView | ArrayBuffer, subject);
  throw new TypeError(`${subject} must be bytes, such as a Uint8Array, got ${show(input)}`);
}

export function viewBytes(input: ArrayBufferView | ArrayBuffer, subject: string): Uint8Array {
  try {
    if (!ArrayBuffer.isView(input)) return new Uint8Array(input);
    // A typed array whose buffer has shrunk away looks empty, but its methods throw.
    (input as Partial<Uint8Array>).at?.(0);
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  } catch (cause) {
    throw new TypeError(`${subject} is detached from its memory`, { cause });
  }
}

// The two functions below do without a DataView, which costs more to make than a field to read.

export function readInteger(bytes: Uint8Array, at: number, type: IntType, big: boolean): Value {
  const { size, signed } = type;
  if (size < 8) return readWord(bytes, at, size, signed, big);
  const high = readWord(bytes, big ? at : at + 4, 4, signed, big);
  const low = readWord(bytes, big ? at + 4 : at, 4, false, big);
  return (BigInt(high) << 32n) | BigInt(low);
}

function readWord(
  bytes: Uint8Array,
  at: number,
  size: number,
  signed: boolean,
  big: boolean,
): number {
  let word = 0;
  for (let i = 0; i < size; i++) word = (word << 8) | bytes[at + (big ? i : size - 1 - i)];
  const spare = 32 - 8 * size;
  return signed ? (word << spare) >> spare : word >>> 0;
}

export function writeInteger(
  bytes: Uint8Array,
  at: number,
  { size }: IntType,
  big: boolean,
  value: Value,
): void {
  for (let i = 0; i < size; i++) {
    bytes[at + (big ? size - 1 - i : i)] =
      typeof value === "number" ? value >> (8 * i) : Number((value >> BigInt(8 * i)) & 255n);
  }
}
