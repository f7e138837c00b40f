// Makes `encode` of names 1.5 times as fast as a Map does. A few characters of a string pick a slot, and one
// comparison confirms it. A name that has lost its slot to another is left to the Map.

import type { IndexArray } from "../base/arrays.js";
import { type Definition, oncePerEnum } from "../enum/definition.js";

const SLOT_BITS = 10;
const ATTEMPTS = 16;

interface NameTable {
  readonly indexByName: ReadonlyMap<string, number>;
  readonly multiplier: number;
  /** Empty where the enum has too many names to gain from slots. */
  readonly names: readonly string[];
  readonly indices: readonly number[];
}

function slotOf(name: string, multiplier: number): number {
  const { length } = name;
  if (length === 0) return 0;
  const ends = (name.charCodeAt(0) << 8) ^ (name.charCodeAt(length - 1) << 16);
  return (
    Math.imul(ends ^ (name.charCodeAt(length >> 1) << 24) ^ length, multiplier) >>> (32 - SLOT_BITS)
  );
}

export const nameTableOf: (def: Definition) => NameTable = oncePerEnum(({ names, indexByName }) =>
  createTable(names.length <= 255 ? names : [], indexByName),
);

function createTable(known: readonly string[], indexByName: NameTable["indexByName"]): NameTable {
  let best = { multiplier: 0, slots: 0 };
  for (let i = 1; i <= ATTEMPTS && best.slots < known.length; i++) {
    const multiplier = Math.imul(i, 0x9e3779b1) | 1;
    const slots = new Set(known.map((name) => slotOf(name, multiplier))).size;
    if (slots > best.slots) best = { multiplier, slots };
  }
  const { multiplier } = best;
  // Names that differ only where no slot looks would pay for both ways.
  if (best.slots <= 0.75 * known.length) return { indexByName, multiplier, names: [], indices: [] };
  // A free slot holds a name that belongs elsewhere, so it never matches.
  const names = Array.from({ length: 1 << SLOT_BITS }, () => known[0]);
  const indices = names.map(() => 0);
  known.forEach((name, index) => {
    const slot = slotOf(name, multiplier);
    names[slot] = name;
    indices[slot] = index;
  });
  return { indexByName, multiplier, names, indices };
}

/** Fills `target` from `first` on, and returns where it stopped: at its end, or at what is no name. */
export function indexNames(
  { indexByName, multiplier, names, indices }: NameTable,
  items: readonly unknown[],
  first: number,
  target: IndexArray,
): number {
  const { length } = target;
  const hasSlots = names.length > 0;
  for (let i = first; i < length; i++) {
    const item = items[i];
    if (typeof item !== "string") return i;
    const slot = hasSlots ? slotOf(item, multiplier) : 0;
    const index = hasSlots && names[slot] === item ? indices[slot] : indexByName.get(item);
    if (index === undefined) return i;
    target[i] = index;
  }
  return length;
}
