// The exports of assembly/index.ts, where each is described. A boolean result arrives as 0 or 1.

type Ptr = number;

type Kernel<Rest extends unknown[], Result = void> = (
  src: Ptr,
  dst: Ptr,
  count: number,
  ...rest: Rest
) => Result;

/** The widths of one kernel, such as `gather8` to `gather64`, by size in bytes. */
type BySize<K> = readonly K[];

type UnpackBits = Kernel<[bit: number, width: number, msbFirst: boolean, signed: boolean]>;

export interface Kernels {
  readonly gather: BySize<Kernel<[stride: number]>>;
  readonly swapBytes: (ptr: Ptr, count: number, size: number) => void;
  readonly extract: BySize<
    (ptr: Ptr, count: number, offset: number, width: number, signed: boolean) => void
  >;
  readonly shrinkToBytes: Kernel<[shift: number, mask: number, forbidden: number], number>;
  readonly unpackNibbles: Kernel<[msbFirst: boolean, signed: boolean]>;
  readonly unpackNarrowBits: UnpackBits;
  readonly unpackWideBits: UnpackBits;
  readonly countVarints: (src: Ptr, length: number) => number;
  readonly unzigzag: (ptr: Ptr, count: number) => void;
  readonly unpackShortVarints: Kernel<[zigzag: boolean], number>;
  readonly unpackVarints: BySize<Kernel<[limit: number, zigzag: boolean, signed: boolean], number>>;

  readonly narrow: BySize<Kernel<[base: bigint]>>;
  readonly lookUpRun: Kernel<[base: number, unknown: number], number>;
  readonly lookUpSpan: Kernel<[base: number, unknown: number, table: Ptr], number>;
  readonly lookUpNibbles: Kernel<[unknown: number, table: Ptr], number>;
  readonly lookUpRows: Kernel<[base: number, unknown: number, table: Ptr, rows: number], number>;
  readonly lookUpByte: Kernel<[table: Ptr], number>;
  readonly hashToBytes: Kernel<[multiplier: number]>;
  readonly checkGuesses: Kernel<[unknown: number, table: Ptr], number>;
  readonly lookUpDirect: BySize<Kernel<[base: bigint, span: number, table: Ptr]>>;
  readonly lookUpHash: BySize<
    Kernel<[unknown: number, table: Ptr, multiplier: bigint, bits: number]>
  >;
  readonly collectMisses: BySize<
    (
      src: Ptr,
      count: number,
      unknown: number,
      lanes: Ptr,
      size: number,
      first: number,
      positions: Ptr,
      values: Ptr,
    ) => number
  >;

  readonly expand: Kernel<[table: Ptr, indexSize: number, size: number]>;
  readonly expandPlanes: Kernel<[table: Ptr, rows: number, fallback: number, size: number]>;
  readonly patch: Kernel<[positions: Ptr, first: number, size: number]>;
  readonly countMarks: (src: Ptr, count: number) => number;
  readonly placeMarks: Kernel<[first: number, offsets: Ptr], number>;

  readonly scatter: BySize<Kernel<[stride: number, offset: number, width: number, big: boolean]>>;
  readonly packBits: Kernel<[width: number, msbFirst: boolean]>;
  readonly packVarints: Kernel<[zigzag: boolean, signed: boolean], number>;

  readonly countFew: (src: Ptr, count: number, totals: Ptr, slots: number) => void;
  readonly countBytes: (src: Ptr, count: number, totals: Ptr, scratch: Ptr) => void;
  readonly countWords: (src: Ptr, count: number, totals: Ptr) => void;
}

/** Groups the exports by width, so that no name has to be put together for each window. */
export function groupKernels(exports: object): Kernels {
  const kernels = new Map<string, unknown>();
  for (const [exported, kernel] of Object.entries(exports)) {
    const [name, bits] = exported.split(/(\d+)$/);
    const widths = (kernels.get(name) ?? []) as unknown[];
    if (bits) widths[Number(bits) / 8] = kernel;
    kernels.set(name, bits ? widths : kernel);
  }
  return Object.fromEntries(kernels) as unknown as Kernels;
}
