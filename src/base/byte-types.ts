// The public types of integers and bytes.

/** An integer type: unsigned or signed, and its bits. */
export type Repr = "u8" | "i8" | "u16" | "i16" | "u32" | "i32" | "u64" | "i64";

/** The type of plain numbers. */
export type NumberTypeName = Repr | "f32" | "f64";

/** An integer of the repr: a `number` up to 32 bits, a `bigint` for 64. */
export type IntegerOf<R extends Repr> = R extends "u64" | "i64" ? bigint : number;

/** A byte order. */
export type Endian = "little" | "big";

/** Raw bytes, at any alignment. A Node `Buffer` is a `Uint8Array`. */
export type Bytes = Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike;

/** The typed array that holds integers of a repr. */
export type ArrayOf<R extends Repr> = {
  u8: Uint8Array;
  i8: Int8Array;
  u16: Uint16Array;
  i16: Int16Array;
  u32: Uint32Array;
  i32: Int32Array;
  u64: BigUint64Array;
  i64: BigInt64Array;
}[R];

/**
 * A typed array with an ArrayBuffer of its own, which `Blob` and transfer lists ask for. It is
 * `Uint8Array<ArrayBuffer>` and the like, in a form that TypeScript 5.4 can read.
 */
export type Allocated<A extends { slice(): unknown }> = ReturnType<A["slice"]>;

/** Any typed array. */
export interface TypedArray extends ArrayBufferView {
  readonly BYTES_PER_ELEMENT: number;
  readonly [index: number]: number | bigint;
}

/** How a value is stored in an integer. */
export interface FieldLayout {
  /** The byte order, `"little"` by default. */
  readonly endian?: Endian | undefined;
  /** The stored type, where it is not the repr. For packed bits, it is the type of their words. */
  readonly wire?: Repr | `${"u" | "i"}${24 | 40 | 48 | 56}` | "f32" | "f64" | undefined;
  /**
   * Where a bit field starts, counted from the integer's least significant bit. For packed bits,
   * the bits to skip first.
   */
  readonly bitOffset?: number | undefined;
  /** The bits in a bit field, or in a bit-packed or run-length value. */
  readonly bitWidth?: number | undefined;
  /** Whether the top bit is a sign. By default it is as on the wire, and for packed bits as in the repr. */
  readonly signed?: boolean | undefined;
}

/**
 * Options whose own type `O` is inferred, for the result to depend on. With a key too many they are
 * checked as `Allowed`, so that the compiler gives its one short error for a misspelt option.
 * The parameter must not be optional, or of a union only one member would be inferred. So a function
 * has one signature without options and one with.
 */
export type Exactly<O, Allowed> = [keyof NonNullable<O>] extends [keyof Allowed]
  ? O
  : Allowed | undefined;
