// What a layout takes from its target. The figures are those of rustc's own descriptions of targets.

import { integer, type Type } from "../model.js";
import { Failure, refuse } from "../refusal.js";

export interface Target {
  readonly triple: string;
  /** If not, it is x86-64, and whatever is often different elsewhere is refused. */
  readonly isNamed: boolean;
  readonly isBigEndian: boolean;
  readonly pointerSize: number;
  /** The most that a number of up to 64 bits is aligned to. */
  readonly align: number;
  readonly alignOf128: number;
}

export interface Layout {
  readonly type: Type;
  readonly align: number;
}

/** The first row that fits is taken. */
const FAMILIES: readonly [RegExp, pointerSize: number, align: number, alignOf128: number][] = [
  [/^(x86_64|aarch64).*(x32|_ilp32)$|^(arm64_32|wasm32\w*|xtensa|sparc)-/, 4, 8, 16],
  [/^i[3-6]86-.*(windows|uefi)/, 4, 8, 16],
  [/^i[3-6]86-/, 4, 4, 16],
  [/^(x86_64|aarch64|arm64e|loongarch64|mips(isa)?64|riscv64)\w*-/, 8, 8, 16],
  [/^(bpfe[lb]|sparc64|sparcv9|wasm64|powerpc64(le)?)-(?!ibm-aix)/, 8, 8, 16],
  [/^s390x-/, 8, 8, 8],
  [
    /^(arm|armeb|(arm|armeb|thumb)v(?!7s)[\w.]+|mips\w*|powerpc|riscv32\w*|loongarch32|hexagon)-/,
    4,
    8,
    8,
  ],
  [/^msp430-/, 2, 2, 2],
  [/^avr-/, 2, 1, 1],
];
const BIG_ENDIAN = /^(aarch64_be|armeb|bpfeb|s390x|sparc|powerpc(64)?-|mips(?!\w*el-))/;
const SHORT_ENUMS = /^(arm(?!64)|thumb).*-(none|nuttx|rtems|vex)|^hexagon/;
const UNSIGNED_CHAR =
  /^(?!.*(windows|apple|vita))(aarch64|arm|thumb|hexagon|msp430|powerpc|riscv|s390x|xtensa)/;

export function targetOf(given: string | undefined): Target {
  const triple = given ?? "x86_64-unknown-linux-gnu";
  const family =
    /^[\w.]+(-[\w.]+)+$/.test(triple) && FAMILIES.find(([pattern]) => pattern.test(triple));
  if (!family)
    throw new Failure(
      `The layout of ${triple} is not known; --target takes one of rustc's triples`,
    );
  const [, pointerSize, align, alignOf128] = family;
  const isBigEndian = BIG_ENDIAN.test(triple);
  return { triple, isNamed: given !== undefined, isBigEndian, pointerSize, align, alignOf128 };
}

export function scalarLayout(type: Type, { align, alignOf128 }: Target): Layout {
  return { type, align: type.size === 16 ? alignOf128 : Math.min(type.size, align) };
}

function requireNamed({ isNamed }: Target, what: string): void {
  if (!isNamed) refuse(`has ${what}, whose size depends on the target; name that with --target`);
}

const intSize = ({ pointerSize }: Target): number => Math.min(4, pointerSize);

export function leastSizeOfCEnum(target: Target): number {
  requireNamed(target, "repr(C) as an enum");
  return SHORT_ENUMS.test(target.triple) ? 1 : intSize(target);
}

export function primitive(name: string, target: Target): Type | undefined {
  const [, letter, bits] = /^([iu])(8|16|32|64|128|size)$/.exec(name) ?? [];
  if (bits === "size") requireNamed(target, `a ${name}`.replace("a i", "an i"));
  if (letter)
    return integer(bits === "size" ? target.pointerSize : Number(bits) / 8, letter === "i");
  if (name === "f32" || name === "f64") return { kind: "float", size: name === "f32" ? 4 : 8 };
  if (name === "char") return integer(4, false);
  return name === "bool" ? { kind: "bool", size: 1 } : undefined;
}

/** One of `core::ffi`, such as `c_int`. */
export function cType(name: string, target: Target): Type | undefined {
  const { triple, pointerSize } = target;
  if (name === "c_char") return { ...integer(1, !UNSIGNED_CHAR.test(triple)), isChar: true };
  if (name === "c_float" || name === "c_double")
    return { kind: "float", size: name === "c_float" || triple.startsWith("avr") ? 4 : 8 };
  const [, sign, base] = /^c_([us]?)(char|short|int|long|longlong)$/.exec(name) ?? [];
  if (base === "long") requireNamed(target, `a ${name}`);
  const isLong64 = pointerSize === 8 ? !triple.includes("windows") : /^wasm32.*linux/.test(triple);
  const size = { char: 1, short: 2, int: intSize(target), long: isLong64 ? 8 : 4, longlong: 8 }[
    base
  ];
  return size ? integer(size, sign !== "u") : undefined;
}
