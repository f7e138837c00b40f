// A column as a source of the pipeline.

import { intTypeOfSize, type Value } from "../base/int-type.js";
import { ARRAY_OF, countBelow, type IndexArray, type IntegerArray } from "../base/integer-array.js";
import type { Unknowns } from "../engine/mapping.js";
import type { EngineChoice } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { distinctIntegers, planOfIntegers } from "../pipeline/consumers/counts.js";
import { asksEveryName, mapRows } from "../pipeline/consumers/map.js";
import { countRows } from "../pipeline/consumers/rows.js";
import type { Meaning, PassWindow, Reader, Source } from "../pipeline/source.js";
import { arraySource } from "../pipeline/sources/records.js";
import { rangeBetween } from "../plan/ranges.js";
import { type ColumnData, transferred, unlisted, type Variants, variantsOf } from "./contents.js";
import { originOf } from "./origin.js";

/** Keys as lanes: an index for a name, and `names.length` and on for the distinct unknowns. */
export interface KeyedColumn {
  readonly source: Source;
  /** How many keys there are. */
  readonly size: number;
}

function meaningOfKeys({ names }: Variants, unknowns: ArrayLike<Value>): Meaning {
  return {
    canRefuse: false,
    variantOf: (key) => names[key as number] ?? unknowns[(key as number) - names.length],
    lanesOf: () => undefined,
    refuse: unlisted,
  };
}

/** The indices as they are, for work that treats all unknowns alike: each reads as the first. */
export function indexSource(variants: Variants, indexByName?: ReadonlyMap<string, number>): Source {
  const { names, indices, unknowns } = variants;
  const lane = intTypeOfSize(indices.BYTES_PER_ELEMENT, false);
  const meaning = meaningOfKeys(variants, unknowns?.values ?? []);
  const lanesOf: Source["lanesOf"] = (wanted) =>
    indexByName && Array.from(wanted, (name) => indexByName.get(name as string) as number);
  const keyCount = names.length < 256 ? names.length + Number(unknowns !== undefined) : undefined;
  return { ...arraySource(indices, { lane, isFloat: false }, { ...meaning, lanesOf }), keyCount };
}

export function keyedColumn(variants: Variants, choice: EngineChoice): KeyedColumn {
  const { names, unknowns } = variants;
  const distinct = unknowns && distinctIntegers(unknowns.values, choice);
  const size = names.length + (distinct?.length ?? 0);
  const source =
    distinct && distinct.length > 1
      ? keySource(variants, unknowns, distinct, choice)
      : indexSource(variants);
  return { source, size };
}

function keySource(
  variants: Variants,
  { positions, values }: Unknowns,
  distinct: IntegerArray,
  choice: EngineChoice,
): Source {
  const { names, indices } = variants;
  const { length } = indices;
  const size = names.length + distinct.length;
  const lane = intTypeOfSize(size <= 256 ? 1 : size <= 65_536 ? 2 : 4, false);
  const Bits = ARRAY_OF[lane.name];
  const unknownKeys = new Bits(values.length);
  const keyOf = (value: Variant): number => names.length + countBelow(distinct, value as Value);
  mapRows(planOfIntegers(values, choice), { Bits, view: () => unknownKeys }, keyOf, true);
  const open = (window: PassWindow): Reader => {
    const keys = window.slot(Bits);
    const lanes = window.perWindow(() => {
      const { first, count } = window;
      if (indices.length !== length || positions.length === 0) throw transferred();
      keys.set(indices.subarray(first, first + count));
      const end = countBelow(positions, first + count);
      for (let i = countBelow(positions, first); i < end; i++) {
        keys[positions[i] - first] = unknownKeys[i];
      }
      return keys;
    });
    return { lanes };
  };
  const keyCount = size <= 256 ? size : undefined;
  const meaning = meaningOfKeys(variants, distinct);
  return { lane, isFloat: false, rowBytes: lane.size, keyCount, open, ...meaning };
}

/** The source for a condition, which need not tell unknowns apart if it wants only names. */
export function sourceToMatch(column: ColumnData, wanted: ReadonlySet<Variant>): Source {
  const { def, choice } = originOf(column);
  const variants = checkedVariantsOf(column);
  const areNames = [...wanted].every((variant) => typeof variant === "string");
  return areNames ? indexSource(variants, def.indexByName) : keyedColumn(variants, choice).source;
}

/** The indices of the names that a callback is asked about, ascending. */
export function indicesToAsk(def: Definition, indices: IndexArray, choice: EngineChoice): number[] {
  if (asksEveryName(def, indices.length)) return [...def.names.keys()];
  const occurring = distinctIntegers(indices, choice) as IndexArray;
  return [...occurring].filter((index) => index < def.names.length);
}

/**
 * As `variantsOf`, for work on all of them. A column that was decoded `into` an array is first checked
 * against its list of unknowns, since the array may have been used again.
 */
export function checkedVariantsOf(column: ColumnData): Variants {
  const { choice, isBorrowed } = originOf(column);
  const variants = variantsOf(column);
  if (isBorrowed) requireListed(variants, choice);
  return variants;
}

export function requireListed(variants: Variants, choice: EngineChoice): void {
  const { names, indices, unknowns } = variants;
  const source = indexSource(variants);
  const clauses = [{ ranges: [rangeBetween(names.length, source.lane.max, source.lane)] }];
  const held = countRows({
    length: indices.length,
    choice,
    filters: [[{ source, clauses }]],
    sources: [],
  });
  const { positions = [] } = unknowns ?? {};
  if (held !== positions.length) throw unlisted();
  for (let i = 0; i < held; i++) if (indices[positions[i]] !== names.length) throw unlisted();
}
