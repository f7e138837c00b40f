// The exports of assembly/index.ts, where each is described. A boolean result arrives as 0 or 1.

type Ptr = number;

type Kernel<Rest extends unknown[], Result = void> = (
  src: Ptr,
  dst: Ptr,
  count: number,
  ...rest: Rest
) => Result;

type RowKernel<Rest extends unknown[]> = Kernel<[rows: number, pitch: number, ...Rest]>;

type HashKernel = Kernel<[unknown: number, table: Ptr, multiplier: bigint, bits: number]>;

export interface Kernels {
  readonly gather: Kernel<[stride: number, size: number, rows: number, pitch: number]>;
  readonly swapBytes: Kernel<[size: number]>;
  readonly extract: Kernel<[offset: number, width: number, signed: boolean, size: number]>;
  readonly splitBytes: Kernel<[highs: Ptr]>;
  readonly resize: Kernel<[size: number, newSize: number, signed: boolean]>;
  readonly shrinkField: Kernel<[offset: number, width: number]>;
  readonly shrinkBigEndian: Kernel<[], number>;
  readonly unpackSingleBits: RowKernel<[msbFirst: boolean, signed: boolean]>;
  readonly unpackNibbles: RowKernel<[msbFirst: boolean, signed: boolean]>;
  readonly unpackNarrowBits: RowKernel<[width: number, pattern: Ptr, signed: boolean]>;
  readonly unpackWideBits: RowKernel<
    [width: number, bit: number, msbFirst: boolean, signed: boolean]
  >;
  readonly unpackRuns: Kernel<
    [width: number, most: number, capacity: number, pattern: Ptr, repeats: Ptr, report: Ptr],
    number
  >;
  readonly spreadRepeats: Kernel<[repeats: Ptr, repeatCount: number, size: number]>;
  readonly countVarints: (src: Ptr, length: number) => number;
  readonly unzigzag: (ptr: Ptr, count: number) => void;
  readonly unpackShortVarints: Kernel<[zigzag: boolean], number>;
  readonly unpackVarints: Kernel<
    [limit: number, zigzag: boolean, signed: boolean, size: number],
    number
  >;

  readonly highestByte: (src: Ptr, count: number) => number;
  readonly saturate: Kernel<[size: number]>;
  readonly narrow: Kernel<[base: bigint, size: number]>;
  readonly lookUpConsecutive: Kernel<[base: number, unknown: number], number>;
  readonly lookUpSixteen: Kernel<[base: number, unknown: number, table: Ptr], number>;
  readonly lookUpDisplaced: Kernel<[unknown: number, table: Ptr, slots: number], number>;
  readonly lookUpSixteens: Kernel<
    [base: number, unknown: number, table: Ptr, rows: number],
    number
  >;
  readonly lookUpByte: Kernel<[table: Ptr], number>;
  readonly hashToBytes: Kernel<[multiplier: number]>;
  readonly checkGuesses: Kernel<[unknown: number, table: Ptr], number>;
  readonly lookUpDirect: Kernel<[base: bigint, extent: number, table: Ptr, size: number]>;
  readonly lookUpHash32: HashKernel;
  readonly lookUpHash64: HashKernel;

  readonly expand: Kernel<[table: Ptr, indexSize: number, size: number]>;
  readonly expandPairs: Kernel<[table: Ptr, length: number, size: number, pairs: Ptr]>;
  readonly expandPlanes: Kernel<[table: Ptr, size: number]>;
  readonly patch: Kernel<[positions: Ptr, first: number, size: number]>;

  readonly toKeys: Kernel<
    [size: number, areFloats: boolean, keySize: number, outlier: bigint, base: bigint],
    number
  >;
  readonly zipKeys: Kernel<[highs: Ptr]>;
  readonly renumber: Kernel<[numbers: Ptr, keys: Ptr, known: number], number>;

  readonly matchRange: Kernel<[size: number, mask: bigint, low: bigint, reach: bigint]>;
  readonly matchFloats: Kernel<[size: number, low: number, high: number]>;
  readonly matchSet: Kernel<[table: Ptr]>;
  readonly keepRows: Kernel<[invert: boolean], number>;
  readonly listRows: Kernel<[first: number, offsets: Ptr], number>;
  readonly pick: Kernel<[positions: Ptr, first: number, size: number]>;

  readonly scatter: Kernel<
    [stride: number, offset: number, width: number, big: boolean, size: number]
  >;
  readonly packBits: Kernel<[width: number, bit: number, msbFirst: boolean]>;
  readonly packVarints: Kernel<[zigzag: boolean, signed: boolean], number>;

  // The second argument of these is the chosen rows.
  readonly countBytes: Kernel<[totals: Ptr, scratch: Ptr, areAllChosen: boolean]>;
  readonly countWords: Kernel<[totals: Ptr]>;
  readonly addTotals: Kernel<
    [keys: Ptr, keySize: number, table: Ptr, size: number, areFloats: boolean, flip: bigint]
  >;
}
