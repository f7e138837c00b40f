// A caller's array may be of a subclass, with a constructor, `length` or `subarray` of its own. So it
// is asked nothing: the built-in getters tell what it is, and the work is done on a plain view.

import { show, tagOf } from "./messages.js";

type Getter<T> = (this: unknown) => T;

function getter<T>(prototype: object, key: PropertyKey): Getter<T> {
  return Object.getOwnPropertyDescriptor(prototype, key)?.get as Getter<T>;
}

const TYPED_ARRAY: Uint8Array = Object.getPrototypeOf(Uint8Array.prototype);
const getClass = getter<string | undefined>(TYPED_ARRAY, Symbol.toStringTag);
const getLength = getter<number>(TYPED_ARRAY, "length");
const getBuffer = getter<ArrayBuffer>(TYPED_ARRAY, "buffer");
const getByteOffset = getter<number>(TYPED_ARRAY, "byteOffset");
const getByteLength = getter<number>(TYPED_ARRAY, "byteLength");
const { set, subarray } = TYPED_ARRAY;
const DATA_VIEW_GETTERS = ["buffer", "byteOffset", "byteLength"].map((key) =>
  getter<never>(DataView.prototype, key),
);

/** The built-in class of a typed array, such as "Uint8Array", and undefined for anything else. */
export function arrayClassOf(value: unknown): string | undefined {
  return getClass.call(value);
}

/** The true number of elements in a typed array. */
export function elementCount(array: unknown): number {
  return getLength.call(array);
}

export function isBytes(input: unknown): boolean {
  const name = arrayClassOf(input);
  if (name !== undefined) return name === "Uint8Array" || name === "Uint8ClampedArray";
  return ArrayBuffer.isView(input) || tagOf(input).endsWith("ArrayBuffer");
}

/** Any kind of bytes as a plain Uint8Array over the same memory. */
export function toBytes(input: unknown, subject: string): Uint8Array {
  if (isPlain(input)) return input;
  if (isBytes(input)) return viewBytes(input, subject);
  throw new TypeError(`${subject} must be bytes, such as a Uint8Array, got ${show(input)}`);
}

/** Whether it is an unmodified Uint8Array. That needs no view, which costs as much as a small decode. */
function isPlain(input: unknown): input is Uint8Array {
  if (arrayClassOf(input) !== "Uint8Array") return false;
  const array = input as Uint8Array;
  const length = elementCount(array);
  return (
    length > 0 &&
    array.constructor === Uint8Array &&
    array.length === length &&
    array.subarray === subarray &&
    array.set === set
  );
}

/** The bytes of a typed array, DataView or buffer. The view keeps its length if the buffer grows. */
export function viewBytes(input: unknown, subject: string): Uint8Array {
  try {
    if (arrayClassOf(input) === undefined) {
      const view = ArrayBuffer.isView(input) ? input : new DataView(input as ArrayBuffer);
      const [buffer, byteOffset, byteLength] = DATA_VIEW_GETTERS.map((get) => get.call(view));
      return new Uint8Array(buffer, byteOffset, byteLength);
    }
    requireAttached(input);
    return recast(input as ArrayBufferView, Uint8Array);
  } catch (cause) {
    throw new TypeError(`${subject} is detached from its memory`, { cause });
  }
}

/** A typed array whose buffer has gone or shrunk away looks empty, but its methods throw. */
function requireAttached(array: unknown): void {
  if (elementCount(array) === 0) TYPED_ARRAY.at.call(array, 0);
}

export function isDetached(array: unknown): boolean {
  try {
    requireAttached(array);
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
  const length = getByteLength.call(array) / Class.BYTES_PER_ELEMENT;
  return new Class(getBuffer.call(array), getByteOffset.call(array), length);
}

/** The first `count` elements of a caller's typed array, as a plain view of `Class`. */
export function roomIn<T>(array: unknown, count: number, Class: ViewClass<T>, subject: string): T {
  if (isDetached(array)) throw new TypeError(`${subject} is detached from its memory`);
  const room = elementCount(array);
  if (room >= count) return new Class(getBuffer.call(array), getByteOffset.call(array), count);
  throw new RangeError(`${subject} must have room for ${count} elements, got ${room}`);
}

/** Whether two typed arrays share a byte. */
export function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  if (getBuffer.call(a) !== getBuffer.call(b)) return false;
  const startA = getByteOffset.call(a);
  const startB = getByteOffset.call(b);
  const end = Math.min(startA + getByteLength.call(a), startB + getByteLength.call(b));
  return Math.max(startA, startB) < end;
}

/** The bytes of one of our own typed arrays. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return array instanceof Uint8Array ? array : recast(array, Uint8Array);
}
