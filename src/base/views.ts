// A caller's array may be of a subclass, with a constructor, `length` or `subarray` of its own. So it
// is asked nothing: the built-in getters tell what it is, and the work is done on a plain view.

import { show, tagOf } from "./messages.js";

type Getter<T> = (this: unknown) => T;

function getter<T>(prototype: object, key: PropertyKey): Getter<T> {
  return Object.getOwnPropertyDescriptor(prototype, key)?.get as Getter<T>;
}

function extentGetters(prototype: object): [Getter<ArrayBuffer>, Getter<number>, Getter<number>] {
  const keys = ["buffer", "byteOffset", "byteLength"];
  return [getter(prototype, keys[0]), getter(prototype, keys[1]), getter(prototype, keys[2])];
}

const TYPED_ARRAY: Uint8Array = Object.getPrototypeOf(Uint8Array.prototype);
const getClass = getter<string | undefined>(TYPED_ARRAY, Symbol.toStringTag);
const getLength = getter<number>(TYPED_ARRAY, "length");
const ARRAY_EXTENT = extentGetters(TYPED_ARRAY);
const DATA_VIEW_EXTENT = extentGetters(DataView.prototype);

/** V8 keeps arrays up to this size on its heap, and a view would make it move them out. */
const MAX_HEAP_BYTES = 64;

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
  if (isSmallAndPlain(input)) return input;
  if (isBytes(input)) return viewBytes(input, subject);
  throw new TypeError(`${subject} must be bytes, such as a Uint8Array, got ${show(input)}`);
}

function isSmallAndPlain(input: unknown): input is Uint8Array {
  if (arrayClassOf(input) !== "Uint8Array") return false;
  const length = elementCount(input);
  const { constructor: Class, length: claimed } = input as Uint8Array;
  return length > 0 && length <= MAX_HEAP_BYTES && Class === Uint8Array && claimed === length;
}

/** The bytes of a typed array, DataView or buffer. The view keeps its length if the buffer grows. */
export function viewBytes(input: unknown, subject: string): Uint8Array {
  try {
    const view = ArrayBuffer.isView(input) ? input : new DataView(input as ArrayBuffer);
    const isArray = arrayClassOf(view) !== undefined;
    if (isArray) requireAttached(view);
    const extent = isArray ? ARRAY_EXTENT : DATA_VIEW_EXTENT;
    return new Uint8Array(extent[0].call(view), extent[1].call(view), extent[2].call(view));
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

interface ViewClass<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** The memory of one of our own views, as elements of another class. */
export function recast<T>(view: ArrayBufferView, Class: ViewClass<T>): T {
  const { buffer, byteOffset, byteLength } = view;
  return new Class(buffer as ArrayBuffer, byteOffset, byteLength / Class.BYTES_PER_ELEMENT);
}

/** The first `count` elements of a caller's typed array, as a plain view of `Class`. */
export function roomIn<T>(array: unknown, count: number, Class: ViewClass<T>, subject: string): T {
  const { buffer, byteOffset } = viewBytes(array, subject);
  const room = elementCount(array);
  if (room >= count) return new Class(buffer as ArrayBuffer, byteOffset, count);
  throw new RangeError(`${subject} must have room for ${count} elements, got ${room}`);
}

/** Whether two of our own views share a byte. */
export function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  if (a.buffer !== b.buffer) return false;
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return Math.max(a.byteOffset, b.byteOffset) < end;
}
