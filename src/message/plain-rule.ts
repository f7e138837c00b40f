// A framing in the form that is quickest to follow, for the kernel and for JS. It reads the low bits of the
// size or the tag from two bytes, and either adds `plus` or looks them up in a table. It requires every
// higher bit to be zero. So it needs no case for a wire or a byte order, and leaves the rest to the inspector.

import { remember } from "../base/collections.js";
import { canonical } from "../base/int-type.js";
import { byteOfBit, writeInteger } from "../base/stored-bits.js";
import { KernelTable } from "../engine/heap-tables.js";
import type { FixedSize, Framing, SizeByTag, StoredSize } from "./framing.js";
import { sizeFor } from "./framing.js";

/** The most bytes of input that the kernels take at once. */
export const MAX_WINDOW = 131_072;

/** Messages that follow each other, while they are being listed. */
export interface Listing {
  /** The addresses of their starts, which count from the first message, and of their sizes. */
  readonly starts: number;
  readonly sizes: number;
  count: number;
  /** Where the last ends. */
  length: number;
}

/** The parts of `Rule` in assembly/messages.ts that give the size. */
interface SizeRule {
  readonly lowAt: number;
  readonly highAt: number;
  readonly mask: number;
  readonly plus: number;
  readonly zerosAt: number;
  readonly zerosMask: bigint;
  /** It has 0 for a size that does not fit. */
  readonly table: Uint16Array | undefined;
}

export interface PlainRule extends SizeRule {
  readonly minSize: number;
  readonly maxSize: number;
  /** The sync and the zeros. There are three numbers for each byte: its offset, a mask and the bits. */
  readonly checks: readonly number[];
  readonly forKernel: KernelTable;
}

const RULE_BYTES = 72;

const rules = new WeakMap<Framing, PlainRule>();

/** Undefined where only a caller's function knows the size. */
export function plainRuleOf(framing: Framing): PlainRule | undefined {
  const { sizing, minSize } = framing;
  if (sizing.kind === "read" || minSize > MAX_WINDOW) return undefined;
  return remember(rules, framing, () => {
    const size = sizing.kind === "fixed" ? fixedRule(sizing) : storedRule(sizing);
    const maxSize = Math.min(framing.maxSize, MAX_WINDOW);
    const forKernel = writeRule({ ...framing, maxSize }, size);
    return { ...size, minSize, maxSize, checks: checksOf(framing, size), forKernel };
  });
}

/** The size of a message that plainly has no fault, and else 0. Its first `minSize` bytes must be there. */
export function plainSize(rule: PlainRule, bytes: Uint8Array, at: number): number {
  const { checks, table } = rule;
  for (let i = 0; i < checks.length; i += 3)
    if ((bytes[at + checks[i]] & checks[i + 1]) !== checks[i + 2]) return 0;
  const stored = (bytes[at + rule.lowAt] | (bytes[at + rule.highAt] << 8)) & rule.mask;
  const size = table ? table[stored] : stored + rule.plus;
  return size >= rule.minSize && size <= rule.maxSize ? size : 0;
}

function checksOf({ sync }: Framing, { zerosAt, zerosMask }: SizeRule): number[] {
  const checks = sync ? Array.from(sync.bytes, (byte, i) => [sync.offset + i, 255, byte]) : [];
  for (let i = 0; i < 8; i++) {
    const mask = Number((zerosMask >> BigInt(8 * i)) & 255n);
    if (mask !== 0) checks.push([zerosAt + i, mask, 0]);
  }
  return checks.flat();
}

function fixedRule({ size }: FixedSize): SizeRule {
  return { lowAt: 0, highAt: 0, mask: 0, plus: size, zerosAt: 0, zerosMask: 0n, table: undefined };
}

function storedRule(sizing: StoredSize | SizeByTag): SizeRule {
  const { offset, stored } = sizing.field;
  const { bitOffset, bitWidth, lane } = stored;
  const shift = bitOffset & 7;
  const width = Math.min(bitWidth - Number(lane.signed), 16 - shift);
  let zerosMask = 0n;
  for (let bit = bitOffset + width; bit < bitOffset + bitWidth; bit++) {
    zerosMask |= 1n << BigInt(8 * byteOfBit(stored, bit) + (bit & 7));
  }
  const mask = (2 ** width - 1) << shift;
  const isInBytes = sizing.kind === "stored" && sizing.times === 1 && shift === 0;
  const isSum = isInBytes && Math.abs(sizing.plus) <= MAX_WINDOW;
  return {
    lowAt: offset + byteOfBit(stored, bitOffset),
    highAt: offset + byteOfBit(stored, mask > 255 ? bitOffset + 8 : bitOffset),
    mask,
    plus: isSum ? sizing.plus : 0,
    zerosAt: offset,
    zerosMask,
    table: isSum ? undefined : sizeTable(sizing, width, shift),
  };
}

function sizeTable(sizing: StoredSize | SizeByTag, width: number, shift: number): Uint16Array {
  const table = new Uint16Array(2 ** (width + shift));
  for (let stored = 0; stored < 2 ** width; stored++) {
    const size = sizeFor(sizing, canonical(stored, sizing.field.stored.lane));
    if (size > 0 && size <= 0xffff) table[stored << shift] = size;
  }
  return table;
}

function writeRule({ sync, minSize, maxSize }: Framing, size: SizeRule): KernelTable {
  const { lowAt, highAt, mask, plus, zerosAt, zerosMask, table } = size;
  const bytes = new Uint8Array(RULE_BYTES + (table?.byteLength ?? 0));
  const words = [lowAt, highAt, mask, plus, minSize, maxSize, sync?.offset ?? 0, zerosAt];
  new Uint32Array(bytes.buffer, 0, words.length).set(words);
  const [syncMask, syncBits, zeros, shortZeros, hasTable, hasShort] = [32, 40, 48, 56, 64, 68];
  bytes.fill(255, syncMask, syncMask + (sync?.bytes.length ?? 0));
  bytes.set(sync?.bytes ?? [], syncBits);
  writeInteger(bytes, zeros, 8, false, zerosMask);
  const highBits = BigInt(mask >> 8) << BigInt(8 * (highAt - zerosAt));
  writeInteger(bytes, shortZeros, 8, false, zerosMask | highBits);
  bytes[hasTable] = table ? 1 : 0;
  bytes[hasShort] = (mask & 255) === 255 ? 1 : 0;
  if (table) new Uint16Array(bytes.buffer, RULE_BYTES).set(table);
  return new KernelTable(bytes);
}
