// A column as the input of a run. Its lanes are keys: an index for a name, and `names.length` and on
// for the distinct unknowns.

import { ARRAY_OF, countBelow, type IndexArray, type IntegerArray } from "../base/arrays.js";
import { type IntType, intTypeOfSize, type Value } from "../base/int-type.js";
import { wholeBits, wireOf } from "../base/stored-bits.js";
import { engineNamed } from "../engine/choose.js";
import { type Engine, type Lanes, lanesAt, type Unknowns } from "../engine/engine.js";
import { unsigned } from "../engine/heap.js";
import { cachedByType } from "../engine/look-up-tables.js";
import { allocate } from "../engine/stack.js";
import type { Codes, Definition } from "../enum/definition.js";
import type { Variant, Wanted } from "../enum/scalar.js";
import type { Place } from "../field/node.js";
import { enumField } from "../field/variants.js";
import type { Batch } from "../read/batch.js";
import { filterOn } from "../read/filter.js";
import { arrayInput, integersInput } from "../read/inputs.js";
import type { Meaning } from "../read/meaning.js";
import { rangeBetween } from "../read/ranges.js";
import type { FieldInput } from "../read/reader.js";
import { answer } from "../read/run.js";
import { distinctIntegers } from "../read/sinks/counts.js";
import { asksEveryName, mapRows } from "../read/sinks/map.js";
import { rowCount } from "../read/sinks/rows.js";
import { Source } from "../read/source.js";
import type { ColumnData, Origin, Variants } from "./contents.js";
import { engineOf, ORIGIN, transferred, unlisted, variantsOf } from "./contents.js";

/** A column whose distinct unknowns have been found. */
export interface KeyedColumn {
  readonly variants: Variants;
  /** Ascending. */
  readonly distinct: ArrayLike<Value>;
  readonly lane: IntType;
  /** The key of each listed unknown. It is undefined if the indices are the keys. */
  readonly unknownKeys: IntegerArray | undefined;
}

export function keyedColumn(variants: Variants, engine: Engine): KeyedColumn {
  const { names, unknowns } = variants;
  const distinct = unknowns && distinctIntegers(unknowns.values, engine);
  if (!distinct || distinct.length <= 1) return withUnknownsAlike(variants);
  const size = names.length + distinct.length;
  const lane = intTypeOfSize(size <= 256 ? 1 : size <= 65_536 ? 2 : 4, false);
  const Bits = ARRAY_OF[lane.name];
  const unknownKeys = new Bits(unknowns.values.length);
  const answerFor = (value: Variant): number => names.length + countBelow(distinct, value as Value);
  const target = { Bits, view: () => unknownKeys };
  mapRows(integersInput(unknowns.values, engine), target, { isFree: () => false, answerFor });
  return { variants, distinct, lane, unknownKeys };
}

/** The indices as they are, for work that treats all unknowns alike: each reads as the first. */
export function withUnknownsAlike(variants: Variants): KeyedColumn {
  const distinct = variants.unknowns ? variants.unknowns.values.subarray(0, 1) : [];
  const lane = intTypeOfSize(variants.indices.BYTES_PER_ELEMENT, false);
  return { variants, distinct, lane, unknownKeys: undefined };
}

export function variantInColumn(keyed: KeyedColumn, key: number): Variant | undefined {
  const { variants, distinct } = keyed;
  return variants.names[key] ?? distinct[key - variants.names.length];
}

/** The keys of a column, as variants of `enumeration`. */
export function keysInput(
  keyed: KeyedColumn,
  place: Place,
  origin: Origin,
  meaning: Meaning,
): FieldInput {
  const { variants, lane, unknownKeys } = keyed;
  const plain = enumField(place, origin.enumeration, wholeBits(wireOf(lane)), { policy: "keep" });
  const field = { ...plain, isPlain: false };
  const engine = engineNamed(origin.engineName);
  if (!unknownKeys) return arrayInput(field, variants.indices, engine, meaning);
  const { reader } = integersInput(variants.indices, engine);
  const lanes = ({ first, count }: Batch): Lanes => {
    const address = allocate(count * lane.size);
    const [keys, at] = [unsigned(lane.size), address / lane.size - first];
    const { positions } = variants.unknowns as Unknowns;
    if (positions.length === 0) throw transferred();
    keys.set(variants.indices.subarray(first, first + count), at + first);
    const end = countBelow(positions, first + count);
    for (let i = countBelow(positions, first); i < end; i++)
      keys[at + positions[i]] = unknownKeys[i] as number;
    return lanesAt(address, lane);
  };
  return { reader, source: new Source(field, { lanes }, meaning) };
}

/** With `wanted`, it only has to tell those variants from the others. */
export function columnInput(column: ColumnData, place: Place, wanted?: Wanted): FieldInput {
  const origin = column[ORIGIN];
  const variants = checkedVariantsOf(column);
  const areNames = wanted && [...wanted].every((variant) => typeof variant === "string");
  const keyed = areNames ? withUnknownsAlike(variants) : keyedColumn(variants, engineOf(column));
  return keysInput(keyed, place, origin, meaningOfKeys(keyed, origin.def));
}

const codesOfNames = cachedByType((names: string[], type: IntType): Codes => {
  return { names, type, indexByValue: new Map(names.map((_, index) => [index, index])) };
});

export function meaningOfKeys(keyed: KeyedColumn, def: Definition): Meaning {
  const { names, type, indexByName } = def;
  const { lane, distinct } = keyed;
  let unknowns: IntegerArray | undefined;
  return {
    lane,
    isFloat: false,
    get codes() {
      return codesOfNames(names, lane);
    },
    unknownsByLane() {
      if (unknowns) return unknowns;
      unknowns = new ARRAY_OF[type.name](names.length + distinct.length);
      unknowns.set(distinct, names.length);
      return unknowns;
    },
    variantOf: (key) => variantInColumn(keyed, key as number),
    lanesOf(wanted) {
      const indices = Array.from(wanted, (name) => indexByName.get(name as string));
      return indices.includes(undefined) ? undefined : (indices as number[]);
    },
  };
}

/** The indices of the names that a callback is asked about, ascending. */
export function indicesToAsk({ names, indices }: Variants, engine: Engine): number[] {
  if (asksEveryName(names, indices.length)) return [...names.keys()];
  const occurring = distinctIntegers(indices, engine) as IndexArray;
  return [...occurring].filter((index) => index < names.length);
}

/**
 * As `variantsOf`, for work on all of them. A column that was decoded `into` an array is first checked
 * against its list of unknowns, since the array may have been used again.
 */
export function checkedVariantsOf(column: ColumnData): Variants {
  const variants = variantsOf(column);
  if (column[ORIGIN].isBorrowed) requireListed(variants, engineOf(column));
  return variants;
}

export function requireListed(variants: Variants, engine: Engine): void {
  const { names, indices, unknowns } = variants;
  const { reader, source } = integersInput(indices, engine);
  const isUnknown = [{ ranges: [rangeBetween(names.length, source.lane.max, source.lane)] }];
  const held = answer(reader, rowCount(), filterOn(source, isUnknown));
  const { positions = [] } = unknowns ?? {};
  if (held !== positions.length) throw unlisted();
  for (let i = 0; i < held; i++) if (indices[positions[i]] !== names.length) throw unlisted();
}
