import { INSPECT, summarize } from "../base/inspect.js";
import { ascending, type Value } from "../base/int-type.js";
import { ARRAY_OF, type IntegerArray } from "../base/integer-array.js";
import { shorten } from "../base/messages.js";
import type { IndexArray, Indexed } from "../engine/engine.js";
import { type EngineChoice, engineFor } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import { resolveVariant, type Variant } from "../enum/scalar.js";
import { resolveLayout } from "../layout/layout.js";
import { allocateUnknowns, type Unknowns } from "./unknown-list.js";

const NONE: readonly number[] = [];

/** The class behind the public `Column`, whose members are documented there. */
export class IndexColumn {
  declare readonly length: number;
  declare readonly indices: IndexArray;
  declare readonly start: number;
  readonly #def: Definition;
  /** Whether the unknowns are among the variants, rather than skipped or replaced. */
  readonly #keepsUnknowns: boolean;
  readonly #engine: EngineChoice;
  #unknowns: Unknowns | undefined;

  constructor(
    def: Definition,
    indices: IndexArray,
    unknowns: Unknowns | undefined,
    keepsUnknowns: boolean,
    start: number,
    engine: EngineChoice,
  ) {
    this.length = indices.length;
    this.indices = indices;
    this.start = start;
    this.#def = def;
    this.#keepsUnknowns = keepsUnknowns;
    this.#engine = engine;
    this.#unknowns = unknowns;
  }

  /** What `encode` needs of a column. It is static, to keep it off the public object. */
  static contentsOf(column: IndexColumn): { def: Definition; indexed: Indexed } {
    return { def: column.#def, indexed: column.#indexed() };
  }

  /** The same variants, as the part of a stream from `start` on in which `skipped` were left out. */
  static withSkipped(column: IndexColumn, skipped: Unknowns, start: number): IndexColumn {
    return new IndexColumn(column.#def, column.indices, skipped, false, start, column.#engine);
  }

  // Made on demand, since two empty arrays would double the cost of a small decode.
  get unknowns(): Unknowns {
    this.#unknowns ??= allocateUnknowns(this.#def.type, 0);
    return this.#unknowns;
  }

  at(index: number): Variant | undefined {
    const whole = Math.trunc(index) || 0;
    const position = whole < 0 ? whole + this.length : whole;
    if (position < 0 || position >= this.length) return undefined;
    const { names } = this.#def;
    if (this.indices[position] < names.length) return names[this.indices[position]];
    const { positions, values } = this.unknowns;
    return values[search(positions, position)];
  }

  // Not a generator, which takes several times as long.
  [Symbol.iterator](): IterableIterator<Variant> {
    const { indices, unknownValues } = this.#indexed();
    const { names } = this.#def;
    let position = 0;
    let nextUnknown = 0;
    const iterator: IterableIterator<Variant> = {
      next() {
        if (position === indices.length) return { value: undefined, done: true };
        const index = indices[position++];
        return {
          value: index < names.length ? names[index] : unknownValues[nextUnknown++],
          done: false,
        };
      },
      [Symbol.iterator]: () => iterator,
    };
    return iterator;
  }

  toArray(): Variant[] {
    const { indices } = this;
    const { names } = this.#def;
    const { unknownValues } = this.#indexed();
    const variants = new Array<Variant>(indices.length);
    let next = 0;
    for (let i = 0; i < indices.length; i++) {
      variants[i] = indices[i] < names.length ? names[indices[i]] : unknownValues[next++];
    }
    return variants;
  }

  toValues(): IntegerArray {
    const def = this.#def;
    const values = new ARRAY_OF[def.type.name](this.length);
    const engine = engineFor(this.#engine, this.length);
    engine.write(def, resolveLayout({}, def.type), this.#indexed(), new Uint8Array(values.buffer));
    return values;
  }

  counts(): Map<Variant, number> {
    const { names } = this.#def;
    const counts = new Map<Variant, number>();
    const totals = this.#knownTotals();
    for (let index = 0; index < totals.length; index++) {
      if (totals[index] > 0) counts.set(names[index], totals[index]);
    }
    for (const [value, count] of tally(this.#indexed().unknownValues)) counts.set(value, count);
    return counts;
  }

  positionsOf(...variants: unknown[]): Uint32Array {
    const def = this.#def;
    const wanted = new Set(variants.map((variant) => resolveVariant(def, variant)));
    const { indices, unknownValues } = this.#indexed();
    const isWanted = Uint8Array.from(def.names, (name) => Number(wanted.has(name)));
    let total = this.#knownTotals().reduce((sum, count, index) => sum + count * isWanted[index], 0);
    for (let i = 0; i < unknownValues.length; i++) total += +wanted.has(unknownValues[i]);
    const positions = new Uint32Array(total);
    let next = 0;
    for (let i = 0, found = 0; found < total && i < indices.length; i++) {
      // Always writing, and moving on only after a match, leaves no branch to mispredict.
      positions[found] = i;
      const index = indices[i];
      found += index < isWanted.length ? isWanted[index] : +wanted.has(unknownValues[next++]);
    }
    return positions;
  }

  [INSPECT](): string {
    const variants = summarize(this.length, (position) => {
      const variant = this.at(position);
      return typeof variant === "string" ? shorten(variant) : `Unknown (${variant})`;
    });
    return `Column<${shorten(this.#def.name)}>(${this.length}) [ ${variants} ]`;
  }

  #knownTotals(): Uint32Array {
    return engineFor(this.#engine, this.length).countIndices(this.#def, this.indices);
  }

  #indexed(): Indexed {
    const kept = this.#keepsUnknowns ? this.#unknowns : undefined;
    return {
      indices: this.indices,
      unknownPositions: kept?.positions ?? NONE,
      unknownValues: kept?.values ?? NONE,
    };
  }
}

/** Where `position` is among the ascending `positions`. */
function search(positions: Uint32Array, position: number): number {
  let low = 0;
  let high = positions.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (positions[middle] < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each distinct value and its count, ascending. */
function tally(values: ArrayLike<Value>): [Value, number][] {
  const counts = new Map<Value, number>();
  for (let i = 0; i < values.length; i++) counts.set(values[i], (counts.get(values[i]) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => ascending(a, b));
}
