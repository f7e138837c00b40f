// A column as the input of a plan. Its lanes are keys: an index for a name, and `names.length` and on
// for the distinct unknowns.

import { type IntType, intTypeOfSize, type Value } from "../base/int-type.js";
import { ARRAY_OF, countBelow, type IndexArray, type IntegerArray } from "../base/integer-array.js";
import { type Engine, type Lanes, lanesAt } from "../engine/engine.js";
import { unsigned } from "../engine/heap.js";
import { allocate } from "../engine/stack.js";
import { cachedByType } from "../engine/tables.js";
import type { Codes, Definition } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { arrayField } from "../plan/field.js";
import { type Meaning, Numbers } from "../plan/meaning.js";
import { rangeBetween } from "../plan/ranges.js";
import { type Batch, type Location, locationInArray } from "../read/batch.js";
import { arrayInput, callOn, callWhere, type FieldInput } from "../read/inputs.js";
import { distinctIntegers, integersInput } from "../read/sinks/counts.js";
import { asksEveryName, mapRows } from "../read/sinks/map.js";
import { countRows } from "../read/sinks/rows.js";
import type { Reader, Source } from "../read/source.js";
import { type ColumnData, transferred, unlisted, type Variants, variantsOf } from "./contents.js";
import { engineOf, ORIGIN } from "./origin.js";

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
  const call = callOn(integersInput(unknowns.values), unknownKeys.length, engine);
  const answerFor = (value: Variant): number => names.length + countBelow(distinct, value as Value);
  mapRows(call, { Bits, view: () => unknownKeys }, { isFree: () => false, answerFor });
  return { variants, distinct, lane, unknownKeys };
}

/** The indices as they are, for work that treats all unknowns alike: each reads as the first. */
export function withUnknownsAlike(variants: Variants): KeyedColumn {
  const distinct = variants.unknowns ? variants.unknowns.values.subarray(0, 1) : [];
  const lane = intTypeOfSize(variants.indices.BYTES_PER_ELEMENT, false);
  return { variants, distinct, lane, unknownKeys: undefined };
}

export function variantOfKey(
  { variants, distinct }: KeyedColumn,
  key: number,
): Variant | undefined {
  return variants.names[key] ?? distinct[key - variants.names.length];
}

/** The keys of a column, as plain numbers unless they are given a meaning. */
export function keysInput(
  keyed: KeyedColumn,
  meaning: Meaning = new Numbers(keyed.lane),
  name?: string,
): FieldInput {
  const type = { lane: keyed.lane, isFloat: false };
  if (!keyed.unknownKeys) return arrayInput(name, meaning, type, keyed.variants.indices);
  return { field: arrayField(name, meaning, type), reader: new KeyReader(keyed) };
}

/** With `wanted`, it only has to tell those variants from the others. */
export function columnInput(
  column: ColumnData,
  name?: string,
  wanted?: ReadonlySet<Variant>,
): FieldInput {
  const { def } = column[ORIGIN];
  const engine = engineOf(column);
  const variants = checkedVariantsOf(column);
  const areNames = wanted && [...wanted].every((variant) => typeof variant === "string");
  const keyed = areNames ? withUnknownsAlike(variants) : keyedColumn(variants, engine);
  return keysInput(keyed, new ColumnVariants(keyed, def), name);
}

const codesOfNames = cachedByType(
  (names: readonly string[], type: IntType): Codes => ({
    names: names as string[],
    type,
    indexByValue: new Map(names.map((_, index) => [index, index])),
  }),
);

class ColumnVariants implements Meaning {
  readonly type: IntType;
  readonly canFail: boolean = false;
  private readonly keyed: KeyedColumn;
  private readonly def: Definition;
  private unknowns: IntegerArray | undefined = undefined;

  constructor(keyed: KeyedColumn, def: Definition) {
    this.type = def.type;
    this.keyed = keyed;
    this.def = def;
  }

  get codes(): Codes {
    return codesOfNames(this.def.names, this.keyed.lane);
  }

  get unknownsByLane(): IntegerArray {
    const { variants, distinct } = this.keyed;
    if (this.unknowns) return this.unknowns;
    this.unknowns = new ARRAY_OF[this.type.name](variants.names.length + distinct.length);
    this.unknowns.set(distinct, variants.names.length);
    return this.unknowns;
  }

  variantOf(key: Value): Variant | undefined {
    return variantOfKey(this.keyed, key as number);
  }

  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined {
    const indices = Array.from(wanted, (name) => this.def.indexByName.get(name as string));
    return indices.includes(undefined) ? undefined : (indices as number[]);
  }

  errorFor(): Error {
    return unlisted();
  }
}

/** Reads the indices, and replaces that of each unknown with its key. */
class KeyReader implements Reader {
  private readonly keyed: KeyedColumn;
  private readonly length: number;

  constructor(keyed: KeyedColumn) {
    this.keyed = keyed;
    this.length = keyed.variants.indices.length;
  }

  advance(_batch: Batch, most: number): number {
    return most;
  }

  lanes({ first, count }: Batch): Lanes {
    const { variants, lane, unknownKeys } = this.keyed;
    const { positions = [] } = variants.unknowns ?? {};
    if (variants.indices.length !== this.length || positions.length === 0) throw transferred();
    const address = allocate(count * lane.size);
    const keys = unsigned(lane.size);
    const at = address / lane.size;
    keys.set(variants.indices.subarray(first, first + count), at);
    const end = countBelow(positions, first + count);
    for (let i = countBelow(positions, first); i < end; i++) {
      keys[at + positions[i] - first] = (unknownKeys as IndexArray)[i];
    }
    return lanesAt(address, lane);
  }

  locate(batch: Batch, _source: Source, row: number): Location {
    return locationInArray(batch, row);
  }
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
  const { isBorrowed } = column[ORIGIN];
  const engine = engineOf(column);
  const variants = variantsOf(column);
  if (isBorrowed) requireListed(variants, engine);
  return variants;
}

export function requireListed(variants: Variants, engine: Engine): void {
  const { names, indices, unknowns } = variants;
  const input = integersInput(indices);
  const { lane } = input.field;
  const isUnknown = [{ ranges: [rangeBetween(names.length, lane.max, lane)] }];
  const held = countRows(callWhere(input, isUnknown, indices.length, engine));
  const { positions = [] } = unknowns ?? {};
  if (held !== positions.length) throw unlisted();
  for (let i = 0; i < held; i++) if (indices[positions[i]] !== names.length) throw unlisted();
}
