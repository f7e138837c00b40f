// `columnOf`, and the clones that it opens.

import type { IndexArray, IntegerArray } from "../base/arrays.js";
import { ARRAY_OF, elementTypeOf, firstOutside, integersAs } from "../base/arrays.js";
import type { Repr } from "../base/byte-types.js";
import type { Row } from "../base/collections.js";
import { isIterable } from "../base/options.js";
import { recast, viewBytes } from "../base/views.js";
import { show, withArticle } from "../base/wording.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine, Unknowns } from "../engine/engine.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { noVariant } from "../enum/scalar.js";
import { parseVariant } from "../enum/text.js";
import { requireOneCall } from "../layout/input.js";
import { countIntegers } from "../read/sinks/counts.js";
import { collectVariants, type Resolve } from "./collect-variants.js";
import { IndexColumn } from "./column.js";
import type { Column } from "./column-types.js";
import type { Variants } from "./contents.js";
import {
  CLONE_VERSION,
  engineOf,
  hidden,
  isColumn,
  listedIn,
  ORIGIN,
  originFor,
} from "./contents.js";
import { convert } from "./recode.js";
import { checkedVariantsOf } from "./source.js";

/**
 * Makes a column from a list of whatever `parse` takes, from a column of another enum, or from the
 * structured clone of a column. Variants are matched by name, and an unknown keeps its integer.
 *
 * @throws InvalidValueError at the first variant that the enum cannot take.
 * @throws TypeError for a clone that is damaged.
 */
export function columnOf<E extends Enum>(
  enumeration: E,
  source: Iterable<unknown> | { readonly names: readonly string[]; readonly indices: object },
): Column<VariantOf<E>, E["repr"], AliasOf<E>>;
export function columnOf(enumeration: unknown, source: unknown): object {
  const def = definitionOf(enumeration);
  if (isColumn(source)) {
    const { def: from, isSkippedGuessed = false } = source[ORIGIN];
    const engine = engineOf(source);
    const variants = checkedVariantsOf(source);
    const start = from === def ? source.start : 0;
    const dropped = variants.unknowns ? undefined : listedIn(source);
    const { skipped } = source;
    return converted(enumeration, engine, { variants, start, dropped, skipped, isSkippedGuessed });
  }
  if (isIterable(source)) {
    const parse: Resolve = (item, position) => parseVariant(def, item, { position });
    const { indices, unknowns } = collectVariants(def, source, parse);
    return new IndexColumn(originFor(enumeration, resolveEngine("auto")), indices, unknowns);
  }
  if (typeof source === "object" && source !== null && "indices" in source) {
    return converted(enumeration, resolveEngine("auto"), readClone(source));
  }
  throw new TypeError(
    `Expected an iterable of variants, a Column or the clone of one, got ${show(source)}`,
  );
}

function converted(enumeration: unknown, engine: Engine, clone: Clone): IndexColumn {
  const { variants, start, dropped, skipped, isSkippedGuessed } = clone;
  const origin = originFor(enumeration, engine);
  const { def, engineName } = origin;
  const { indices, unknowns } = convert(variants, origin);
  if (!dropped) return new IndexColumn(origin, indices, unknowns, start);
  const { positions, values } = dropped;
  const misfit = firstOutside(values, def.type);
  if (misfit >= 0) throw noVariant(def, values[misfit], { position: positions[misfit] });
  const copy = { positions: positions.slice(), values: integersAs(def.type, values) };
  const guessed = { enumeration: origin.enumeration, def, engineName, isBorrowed: false };
  const own = isSkippedGuessed ? hidden({ ...guessed, isSkippedGuessed }) : origin;
  return new IndexColumn(own, indices, copy, start, skipped);
}

// Checks the structured clone of a column. Users store clones, so every later version must read these:
//
//     version 2: { length, indices, start, names, unknowns: { positions, values } }
//     version 3: the same, and { skipped, version }

export interface Clone {
  readonly variants: Variants;
  readonly start: number;
  /** The unknowns that were skipped or replaced. */
  readonly dropped: Unknowns | undefined;
  readonly skipped: number;
  readonly isSkippedGuessed: boolean;
}

function damaged(cause: string): TypeError {
  return new TypeError(`The clone of a column is damaged: ${cause}`);
}

function readClone(clone: object): Clone {
  const { length, indices: givenIndices, start, names: givenNames, unknowns } = clone as Row;
  const { version = 2, skipped } = clone as Row;
  if (version !== 2 && version !== CLONE_VERSION) {
    throw new TypeError(
      `The clone of a column has version ${show(version)}; this enumwire reads up to ${CLONE_VERSION}`,
    );
  }
  const { positions, values } = (unknowns ?? {}) as Row;
  const names = readNames(givenNames);
  if (!Number.isSafeInteger(start) || (start as number) < 0) {
    throw damaged(`start is ${show(start)}`);
  }
  const repr = names.length > 255 ? "u16" : "u8";
  const indices = readArray(givenIndices, "indices", repr) as IndexArray;
  if (length !== indices.length) {
    throw damaged(`length is ${show(length)}, but there are ${indices.length} indices`);
  }
  requireOneCall(indices.length);
  const listed: Unknowns = {
    positions: readArray(positions, "unknowns.positions", "u32") as Uint32Array,
    values: readArray(values, "unknowns.values"),
  };
  checkPositions(listed, indices.length);
  const areKept = checkIndices(indices, names.length, listed.positions);
  const dropped = areKept || listed.positions.length === 0 ? undefined : listed;
  const allSkipped = dropped?.positions.length ?? 0;
  const guess = dropped && looksReplaced(indices, dropped.positions) ? 0 : allSkipped;
  const isSkippedGuessed = version === 2;
  if (!isSkippedGuessed) checkSkipped(skipped, allSkipped, listed.positions, indices.length);
  return {
    variants: { names, indices, unknowns: areKept ? listed : undefined },
    start: start as number,
    dropped,
    skipped: isSkippedGuessed ? guess : (skipped as number),
    isSkippedGuessed,
  };
}

/** Replaced values all have one index. */
function looksReplaced(indices: IndexArray, positions: Uint32Array): boolean {
  return positions.every((at) => at < indices.length && indices[at] === indices[positions[0]]);
}

function checkSkipped(
  skipped: unknown,
  most: number,
  positions: Uint32Array,
  length: number,
): void {
  const least = Math.max(0, (positions.at(-1) ?? -1) + 1 - length);
  if (Number.isInteger(skipped) && (skipped as number) >= least && (skipped as number) <= most)
    return;
  throw damaged(`skipped is ${show(skipped)}, but its unknowns allow ${least} to ${most}`);
}

function readNames(given: unknown): string[] {
  const names: unknown[] = Array.isArray(given) && given.length <= 65_535 ? [...given] : [given];
  if (!Array.isArray(given) || !names.every((name) => typeof name === "string")) {
    throw damaged("names must be an array of up to 65535 strings");
  }
  if (new Set(names).size < names.length) throw damaged("names has a name twice");
  return names;
}

function readArray(array: unknown, key: string, repr?: Repr): IntegerArray {
  const type = elementTypeOf(array);
  if (!type || (repr && type.name !== repr)) {
    const expected = repr ? withArticle(ARRAY_OF[repr].name) : "a typed array of integers";
    throw damaged(`${key} must be ${expected}, got ${show(array)}`);
  }
  return recast(viewBytes(array, `The clone's ${key}`), ARRAY_OF[type.name]);
}

function checkPositions({ positions, values }: Unknowns, length: number): void {
  const count = positions.length;
  if (count !== values.length) {
    throw damaged(`its unknowns have ${count} positions and ${values.length} values`);
  }
  for (let i = 1; i < count; i++) {
    if (positions[i] <= positions[i - 1]) {
      throw damaged(
        `unknowns.positions must ascend, but ${positions[i]} follows ${positions[i - 1]}`,
      );
    }
  }
  // Skipped values make the input longer than the column.
  if (positions[count - 1] >= length + count) {
    throw damaged(`the position ${positions[count - 1]} of an unknown is past its end`);
  }
}

/** Whether the unknowns are among the variants. Either all of them are, or none. */
function checkIndices(indices: IndexArray, unknownIndex: number, positions: Uint32Array): boolean {
  const totals = countIntegers(indices, resolveEngine("auto"));
  if ([...totals.keys()].some((index) => index > unknownIndex)) {
    const at = indices.findIndex((index) => index > unknownIndex);
    throw damaged(`the index ${indices[at]} at position ${at} is past its ${unknownIndex} names`);
  }
  const held = totals.get(unknownIndex) ?? 0;
  if (held === 0) return false;
  if (held !== positions.length) {
    throw damaged(`its indices hold ${held} unknowns, but unknowns lists ${positions.length}`);
  }
  for (let i = 0; i < held; i++) {
    if (indices[positions[i]] !== unknownIndex) {
      throw damaged(`unknowns lists position ${positions[i]}, where its indices hold none`);
    }
  }
  return true;
}
