// Turns a list of variants into indices: the source of `encode` and of `columnOf`.

import { type IndexArray, integersAs } from "../base/arrays.js";
import type { Value } from "../base/int-type.js";
import { indexArrayOf } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { doubled, requireOneCall } from "../layout/input.js";
import type { Variants } from "./contents.js";
import { indexNames, nameTableOf } from "./name-table.js";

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
