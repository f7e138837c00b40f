// Turns a list of variants into indices: the source of `encode` and of `columnOf`.

import { type IndexArray, integersAs } from "../base/arrays.js";
import type { Value } from "../base/int-type.js";
import { indexArrayOf } from "../engine/engine.js";
import { type Definition, oncePerEnum } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { doubled, requireOneCall } from "../layout/input.js";
import type { Variants } from "./contents.js";

/** Gives the variant for an item, or throws. `before` gives the variants that came before it. */
export type Resolve = (item: unknown, position: number, before: () => Variants) => Variant;

/** With `takesNames`, every name stands for itself, and only other items go to `resolve`. */
export function collectVariants(
  def: Definition,
  items: Iterable<unknown>,
  resolve: Resolve,
  takesNames = true,
): Variants {
  const { names, indexByName } = def;
  const isArray = Array.isArray(items);
  if (isArray) requireOneCall(items.length);
  let indices: IndexArray = new (indexArrayOf(def))(isArray ? items.length : 64);
  let length = 0;
  const positions: number[] = [];
  const values: Value[] = [];

  const soFar = (): Variants => ({
    names,
    indices: length === indices.length ? indices : indices.slice(0, length),
    unknowns:
      values.length > 0
        ? { positions: new Uint32Array(positions), values: integersAs(def.type, values) }
        : undefined,
  });

  const add = (item: unknown): void => {
    let index = takesNames ? indexByName.get(item as string) : undefined;
    if (index === undefined) {
      const variant = resolve(item, length, soFar);
      index = indexByName.get(variant as string) ?? names.length;
      if (typeof variant !== "string") {
        positions.push(length);
        values.push(variant);
      }
    }
    if (length === indices.length) indices = doubled(indices);
    indices[length++] = index;
  };

  if (isArray && takesNames) {
    const table = nameTableOf(def);
    for (;;) {
      length = indexNames(table, items, length, indices);
      if (length === indices.length) break;
      add(items[length]);
    }
  } else {
    for (const item of items) add(item);
    requireOneCall(length);
  }
  return soFar();
}

// Makes `encode` of names 1.5 times as fast as a Map does. A few characters of a string pick a slot, and one
// comparison confirms it. A name that has lost its slot to another is left to the Map.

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
  const sample = ends ^ (name.charCodeAt(length >> 1) << 24) ^ length;
  return Math.imul(sample, multiplier) >>> (32 - SLOT_BITS);
}

const nameTableOf = oncePerEnum(createTable);

function createTable({ names: all, indexByName }: Definition): NameTable {
  const known = all.length <= 255 ? all : [];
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
function indexNames(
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
