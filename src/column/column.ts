import { ARRAY_OF, type IndexArray, type IntegerArray } from "../base/arrays.js";
import { isDetached } from "../base/views.js";
import { INSPECT, listFirst, shorten } from "../base/wording.js";
import type { Unknowns } from "../engine/engine.js";
import { expand, valueMapping } from "../engine/mapping.js";
import type { Enum } from "../enum/enum-types.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { formatVariant } from "../enum/text.js";
import { ALONE } from "../field/node.js";
import { filterOn } from "../read/filter.js";
import { answer } from "../read/run.js";
import { countIntegers } from "../read/sinks/counts.js";
import { rowPositions } from "../read/sinks/rows.js";
import type { ColumnData, Origin } from "./contents.js";
import {
  CLONE_VERSION,
  engineOf,
  noUnknownsFor,
  ORIGIN,
  originFor,
  transferred,
  unknownsBetween,
  unlisted,
  variantAt,
  variantsOf,
} from "./contents.js";
import { mapTo, maskOfColumn, recode } from "./recode.js";
import { checkedVariantsOf, columnInput, requireListed } from "./source.js";

/** The class behind the public `Column`, whose members are documented there. */
export class IndexColumn implements ColumnData {
  readonly length: number;
  readonly indices: IndexArray;
  readonly start: number;
  readonly names: readonly string[];
  readonly unknowns: Unknowns;
  readonly skipped: number;
  readonly version: number;
  readonly [ORIGIN]: Origin;

  constructor(origin: Origin, indices: IndexArray, unknowns?: Unknowns, start = 0, skipped = 0) {
    const { enumeration, def } = origin;
    this.length = indices.length;
    this.indices = indices;
    this.start = start;
    this.names = (enumeration as Enum).names;
    this.unknowns = unknowns?.positions.length ? unknowns : noUnknownsFor(def);
    this.skipped = skipped;
    this.version = CLONE_VERSION;
    this[ORIGIN] = origin;
  }

  get enum(): object {
    return this[ORIGIN].enumeration;
  }

  at(index: number): Variant | undefined {
    const whole = Math.trunc(index) || 0;
    return variantAt(variantsOf(this), whole < 0 ? whole + this.length : whole);
  }

  // Not a generator, which takes several times as long.
  [Symbol.iterator](): IterableIterator<Variant> {
    const { names, indices, unknowns } = variantsOf(this);
    const { length } = indices;
    let position = 0;
    let nextUnknown = 0;
    const iterator: IterableIterator<Variant> = {
      next() {
        if (position === length) return { value: undefined, done: true };
        const index = indices[position++];
        if (index < names.length) return { value: names[index], done: false };
        const value = unknowns?.values[nextUnknown++];
        if (index === undefined || unknowns?.values.length === 0) throw transferred();
        if (unknowns?.positions[nextUnknown - 1] !== position - 1) throw unlisted();
        return { value: value as Variant, done: false };
      },
      [Symbol.iterator]: () => iterator,
    };
    return iterator;
  }

  toArray(): Variant[] {
    const { names, indices, unknowns } = checkedVariantsOf(this);
    const values = unknowns?.values ?? [];
    const variants = new Array<Variant>(indices.length);
    let next = 0;
    for (let i = 0; i < indices.length; i++) {
      variants[i] = indices[i] < names.length ? names[indices[i]] : values[next++];
    }
    return variants;
  }

  toJSON(): Variant[] {
    const { def } = this[ORIGIN];
    const variants = this.toArray();
    if (def.type.size < 8) return variants;
    return variants.map((item) => (typeof item === "string" ? item : formatVariant(def, item)));
  }

  toValues(): IntegerArray {
    const { def } = this[ORIGIN];
    const engine = engineOf(this);
    const { type, values } = def;
    const { indices, unknowns } = checkedVariantsOf(this);
    const result = new ARRAY_OF[type.name](indices.length);
    expand(engine, valueMapping({ indices, values, unknowns }, type), result);
    return result;
  }

  counts(): Map<Variant, number> {
    const engine = engineOf(this);
    const { names, indices, unknowns } = variantsOf(this);
    const counts = new Map<Variant, number>();
    let unlistedCount = unknowns?.values.length ?? 0;
    for (const [index, count] of countIntegers(indices, engine)) {
      if (index < names.length) counts.set(names[index as number], count);
      else unlistedCount -= count;
    }
    if (unlistedCount !== 0) throw unlisted();
    if (unknowns) countIntegers(unknowns.values, engine, counts);
    return counts;
  }

  positionsOf(...variants: unknown[]): Uint32Array {
    const wanted = wantedVariants(this[ORIGIN].def, variants);
    const { reader, source } = columnInput(this, ALONE, wanted);
    return answer(reader, rowPositions(), filterOn(source, wanted));
  }

  mask(...variants: unknown[]): Uint8Array {
    return maskOfColumn(this, variants);
  }

  mapTo(target: unknown, toNumber: (variant: Variant) => unknown): object {
    return mapTo(this, target, toNumber);
  }

  recode(other: unknown, toVariant: (variant: Variant) => unknown): IndexColumn {
    const origin = originFor(other, engineOf(this));
    const { indices, unknowns } = recode(this, origin, toVariant);
    return new IndexColumn(origin, indices, unknowns);
  }

  // A copy, so that sending a slice away neither takes the whole column along nor harms it.
  slice(start?: number, end?: number): IndexColumn {
    const { names, indices, unknowns } = variantsOf(this);
    const whole = Math.trunc(start ?? 0) || 0;
    const first = whole < 0 ? Math.max(0, whole + indices.length) : whole;
    const part = indices.slice(first, end);
    const inside = unknowns && unknownsBetween(unknowns, first, first + part.length);
    const { enumeration, isBorrowed } = this[ORIGIN];
    const engine = engineOf(this);
    if (isBorrowed) requireListed({ names, indices: part, unknowns: inside }, engine);
    return new IndexColumn(originFor(enumeration, engine), part, inside);
  }

  [INSPECT](): string {
    const title = `Column<${shorten(this[ORIGIN].def.name)}>(${this.length})`;
    const { indices, unknowns } = this;
    if ([indices, unknowns.positions, unknowns.values].some(isDetached)) {
      return `${title} (detached)`;
    }
    const variants = listFirst(this.length, (position) => {
      const variant = this.at(position);
      return typeof variant === "string" ? shorten(variant) : `Unknown (${variant})`;
    });
    return `${title} [ ${variants} ]`;
  }
}
