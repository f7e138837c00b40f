// A caller's array may be of another realm, or of a subclass whose constructor `subarray` and `slice`
// would call. So the work is done on a plain view.

import { show, tagOf } from "./wording.js";

/** Unlike `instanceof`, this getter works across realms. */
const getClass = Object.getOwnPropertyDescriptor(
  Object.getPrototypeOf(Uint8Array.prototype),
  Symbol.toStringTag,
)?.get as (this: unknown) => string | undefined;

/** The built-in class of a typed array, such as "Uint8Array", and undefined for anything else. */
export function arrayClassOf(value: unknown): string | undefined {
  return getClass.call(value);
}

export function isBytes(input: unknown): boolean {
  const name = arrayClassOf(input);
  if (name !== undefined) return name === "Uint8Array" || name === "Uint8ClampedArray";
  return ArrayBuffer.isView(input) || tagOf(input).endsWith("ArrayBuffer");
}

/** Any kind of bytes as a plain Uint8Array over the same memory. */
export function toBytes(input: unknown, subject: string): Uint8Array {
  if (isPlainArray(input)) return input;
  if (isBytes(input)) return viewBytes(input, subject);
  throw new TypeError(`${subject} must be bytes, such as a Uint8Array, got ${show(input)}`);
}

/** As `toBytes`, but any typed array stands for its bytes. */
export function recordBytes(input: unknown, subject: string): Uint8Array {
  return isPlainArray(input) || !arrayClassOf(input)
    ? toBytes(input, subject)
    : viewBytes(input, subject);
}

/** Such an array needs no view, which costs as much as a small decode. An empty one may be detached. */
function isPlainArray(input: unknown): input is Uint8Array {
  const array = input as Uint8Array;
  return ArrayBuffer.isView(input) && array.constructor === Uint8Array && array.length > 0;
}

/** The bytes of a typed array, DataView or buffer. The view keeps its length if the buffer grows. */
export function viewBytes(input: unknown, subject: string): Uint8Array {
  if (isDetached(input)) throw new TypeError(`${subject} is detached from its memory`);
  return recast(ArrayBuffer.isView(input) ? input : new DataView(input as ArrayBuffer), Uint8Array);
}

/** A typed array whose buffer has gone or shrunk away looks empty, but its methods throw. */
export function isDetached(input: unknown): boolean {
  try {
    const view = ArrayBuffer.isView(input) ? input : new DataView(input as ArrayBuffer);
    if (view.byteLength === 0 && arrayClassOf(view)) Uint8Array.prototype.at.call(view, 0);
    return false;
  } catch {
    return true;
  }
}

export interface ViewClass<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** The memory of a typed array, as elements of another class. */
export function recast<T>(array: ArrayBufferView, Class: ViewClass<T>): T {
  const { buffer, byteOffset, byteLength } = array;
  return new Class(buffer as ArrayBuffer, byteOffset, byteLength / Class.BYTES_PER_ELEMENT);
}

/** The first `count` elements of a caller's typed array, as a plain view of `Class`. */
export function roomIn<T>(array: unknown, count: number, Class: ViewClass<T>, subject: string): T {
  if (isDetached(array)) throw new TypeError(`${subject} is detached from its memory`);
  const { buffer, byteOffset, length } = array as Uint8Array<ArrayBuffer>;
  if (length >= count) return new Class(buffer, byteOffset, count);
  throw new RangeError(`${subject} must have room for ${count} elements, got ${length}`);
}

/** Whether two typed arrays share a byte. */
export function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return a.buffer === b.buffer && Math.max(a.byteOffset, b.byteOffset) < end;
}

/** The bytes of one of our own typed arrays. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return array instanceof Uint8Array ? array : recast(array, Uint8Array);
}

export function inputChanged(): TypeError {
  return new TypeError("The input is detached from its memory, or is shorter than it was");
}
