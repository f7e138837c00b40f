// A framing as the kernel takes it. The kernel reads the low bits of the size or the tag from two bytes,
// and either adds `plus` or looks them up in a table. It requires every higher bit to be zero. So it needs
// no case for a wire or a byte order, and what it cannot read is left to the inspector.

import { writeInteger } from "../base/bytes.js";
import { canonical } from "../base/int-type.js";
import { remember } from "../base/remember.js";
import { KernelTable } from "../engine/heap-tables.js";
import { byteOfBit } from "../layout/offsets.js";
import type { Framing } from "./framing.js";
import { type FixedSize, type SizeByTag, type StoredSize, sizeFor } from "./sizing.js";

/** The most bytes of input that the kernels take at once. */
export const MAX_WINDOW = 131_072;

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

const RULE_BYTES = 64;

const rules = new WeakMap<Framing, KernelTable>();

/** Undefined where the kernel cannot frame. A caller's function must see each message in turn. */
export function kernelRuleOf(framing: Framing): KernelTable | undefined {
  const { sizing, isValid, minSize } = framing;
  if (isValid || sizing.kind === "read" || minSize > MAX_WINDOW) return undefined;
  return remember(rules, framing, () =>
    writeRule(framing, sizing.kind === "fixed" ? fixedRule(sizing) : storedRule(sizing)),
  );
}

function fixedRule({ size }: FixedSize): SizeRule {
  return { lowAt: 0, highAt: 0, mask: 0, plus: size, zerosAt: 0, zerosMask: 0n, table: undefined };
}

function storedRule(sizing: StoredSize | SizeByTag): SizeRule {
  const { layout } = sizing;
  const { bitOffset, bitWidth, fieldOffset, lane } = layout;
  const shift = bitOffset & 7;
  const width = Math.min(bitWidth - Number(lane.signed), 16 - shift);
  let zerosMask = 0n;
  for (let bit = bitOffset + width; bit < bitOffset + bitWidth; bit++) {
    zerosMask |= 1n << BigInt(8 * (byteOfBit(layout, bit) - fieldOffset) + (bit & 7));
  }
  const mask = (2 ** width - 1) << shift;
  const isSum =
    sizing.kind === "stored" &&
    sizing.times === 1 &&
    shift === 0 &&
    Math.abs(sizing.plus) <= MAX_WINDOW;
  return {
    lowAt: byteOfBit(layout, bitOffset),
    highAt: byteOfBit(layout, mask > 255 ? bitOffset + 8 : bitOffset),
    mask,
    plus: isSum ? sizing.plus : 0,
    zerosAt: fieldOffset,
    zerosMask,
    table: isSum ? undefined : sizeTable(sizing, width, shift),
  };
}

function sizeTable(sizing: StoredSize | SizeByTag, width: number, shift: number): Uint16Array {
  const table = new Uint16Array(2 ** (width + shift));
  for (let stored = 0; stored < 2 ** width; stored++) {
    const size = sizeFor(sizing, canonical(stored, sizing.layout.lane));
    if (size > 0 && size <= 0xffff) table[stored << shift] = size;
  }
  return table;
}

function writeRule({ sync, minSize, maxSize }: Framing, size: SizeRule): KernelTable {
  const { lowAt, highAt, mask, plus, zerosAt, zerosMask, table } = size;
  const bytes = new Uint8Array(RULE_BYTES + (table?.byteLength ?? 0));
  const words = [
    lowAt,
    highAt,
    mask,
    plus,
    minSize,
    Math.min(maxSize, MAX_WINDOW),
    sync?.offset ?? 0,
    zerosAt,
  ];
  new Uint32Array(bytes.buffer, 0, words.length).set(words);
  const [syncMask, syncBits, zeros, hasTable] = [32, 40, 48, 56];
  bytes.fill(255, syncMask, syncMask + (sync?.bytes.length ?? 0));
  bytes.set(sync?.bytes ?? [], syncBits);
  writeInteger(bytes, zeros, 8, false, zerosMask);
  bytes[hasTable] = table ? 1 : 0;
  if (table) new Uint16Array(bytes.buffer, RULE_BYTES).set(table);
  return new KernelTable(bytes);
}
