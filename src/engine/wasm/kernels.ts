// The exports of assembly/index.ts, where each is described. A boolean result arrives as 0 or 1.

type Bits = 8 | 16 | 32 | 64;
type Family<Name extends string, Width extends Bits, F> = Record<`${Name}${Width}`, F>;

type Ptr = number;
type Kernel<Rest extends unknown[], Result = void> = (
  src: Ptr,
  dst: Ptr,
  count: number,
  ...rest: Rest
) => Result;

type Unpacking = Family<"gather", Bits, Kernel<[stride: number]>> &
  Family<
    "extract",
    Bits,
    (ptr: Ptr, count: number, offset: number, width: number, signed: boolean) => void
  > &
  Family<
    "unpackVarints",
    32 | 64,
    Kernel<[limit: number, zigzag: boolean, signed: boolean], number>
  > &
  Record<
    "unpackNarrowBits" | "unpackWideBits",
    Kernel<[bit: number, width: number, msbFirst: boolean, signed: boolean]>
  > & {
    swapBytes(ptr: Ptr, count: number, size: number): void;
    unpackNibbles: Kernel<[msbFirst: boolean, signed: boolean]>;
    countVarints(src: Ptr, length: number): number;
    unzigzag(ptr: Ptr, count: number): void;
  };

type LookingUp = Family<"narrow", 16 | 32 | 64, Kernel<[base: bigint]>> &
  Family<"lookUpDirect", Bits, Kernel<[base: bigint, span: number, table: Ptr]>> &
  Family<
    "lookUpHash",
    16 | 32 | 64,
    Kernel<[unknown: number, table: Ptr, multiplier: bigint, bits: number]>
  > &
  Family<
    "findMisses",
    8 | 16,
    (src: Ptr, count: number, unknown: number, positions: Ptr) => number
  > &
  Family<"pick", Bits, Kernel<[positions: Ptr, first: number]>> & {
    lookUpRun: Kernel<[base: number, unknown: number], number>;
    lookUpSpan: Kernel<[base: number, unknown: number, table: Ptr], number>;
    lookUpNibbles: Kernel<[unknown: number, table: Ptr], number>;
    lookUpRows: Kernel<[base: number, unknown: number, table: Ptr, rows: number], number>;
    lookUpByte: Kernel<[table: Ptr], number>;
  };

type Packing = Family<"expand", Bits, Kernel<[indexSize: number, table: Ptr]>> &
  Family<"scatter", Bits, Kernel<[stride: number, offset: number, width: number, big: boolean]>> & {
    packBits: Kernel<[width: number, msbFirst: boolean]>;
    packVarints: Kernel<[zigzag: boolean, signed: boolean], number>;
  };

type Counting = Family<"countMany", 8 | 16, (src: Ptr, count: number, totals: Ptr) => void> & {
  countFew(src: Ptr, count: number, totals: Ptr, slots: number): void;
};

export type Kernels = Unpacking & LookingUp & Packing & Counting;

/** The suffix of the kernel for a type of lane. */
export function bitsOf(lane: { readonly size: number }): Bits {
  return (lane.size * 8) as Bits;
}

/** The same, for a lane that is known to be wider than a byte. */
export function wideBitsOf(lane: { readonly size: number }): Exclude<Bits, 8> {
  return bitsOf(lane) as Exclude<Bits, 8>;
}
