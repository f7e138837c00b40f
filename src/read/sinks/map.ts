// `mapTo`: a number for each variant.

import type { IntegerArray, IntegerArrayClass } from "../../base/arrays.js";
import {
  bitsArrayOf,
  builtInClass,
  elementTypeOf,
  floatType,
  integerType,
} from "../../base/arrays.js";
import { throwAny } from "../../base/errors.js";
import { isNumeric, type Value } from "../../base/int-type.js";
import { arrayClassOf, bytesOf, recast, roomIn } from "../../base/views.js";
import { show } from "../../base/wording.js";
import { copyOut } from "../../engine/heap.js";
import { mark, release } from "../../engine/stack.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { formatVariant } from "../../enum/text.js";
import type { Batch } from "../batch.js";
import { AskedOnce, type KeyAnswers, type KeyedRows, KeyTable } from "../keys/key-table.js";
import type { FieldInput } from "../reader.js";
import { Run } from "../run.js";
import { rankOf } from "./tally.js";

export type ToNumber = (variant: Variant) => unknown;

/** The array that `mapTo` fills, and how the callback's results become its elements. */
export interface MapTarget {
  readonly given: object;
  /** The class that holds the bits of an element. */
  readonly Bits: IntegerArrayClass;
  /** A plain view of the part that is filled. A callback may have detached it, so each call checks. */
  view(): IntegerArray;
  /** Asks the callback, and checks its result. */
  bitsFor(variant: Variant): Value;
}

/** Holds one element, so that its bits can be read. */
let scratch: ArrayBuffer | undefined;

export function mapTargetOf(
  def: Definition,
  given: unknown,
  length: number,
  toNumber: ToNumber,
): MapTarget {
  const target = isArrayClass(given) ? new given(length) : given;
  const name = arrayClassOf(target);
  if (!name) {
    throw new TypeError(`The target must be a typed array or its constructor, got ${show(target)}`);
  }
  scratch ??= new ArrayBuffer(8);
  const number = new (builtInClass(name))(scratch, 0, 1);
  const Bits = bitsArrayOf(number.BYTES_PER_ELEMENT);
  const bits = recast(number, Bits);
  const integers = elementTypeOf(number);
  const type = integers ? integerType(integers) : floatType(number.BYTES_PER_ELEMENT);
  return {
    given: target as object,
    Bits,
    view: () => roomIn(target, length, Bits, "The target"),
    bitsFor(variant) {
      const result = toNumber(variant);
      const element = type.convert(result);
      if (element === undefined) {
        throw new (isNumeric(result) ? RangeError : TypeError)(
          `mapTo got ${show(result)} for ${show(formatVariant(def, variant))}, but the ${name} holds ${type.description}`,
        );
      }
      number[0] = element;
      return bits[0];
    },
  };
}

function isArrayClass(value: unknown): value is IntegerArrayClass {
  return typeof value === "function" && "BYTES_PER_ELEMENT" in value;
}

/**
 * Whether a callback runs for every name, and not only for those that occur. That catches a bad result
 * whatever the data is, but must not make a short call pay for a huge enum.
 */
export function asksEveryName(names: readonly string[], length: number): boolean {
  return names.length <= Math.max(256, length);
}

/**
 * The element for each variant, from the callback. A column's `mapTo` reports a bad value first, and else
 * the callback's failure for the lowest variant. So a failure waits here until all the input has been read.
 */
class TargetElements extends AskedOnce {
  failure: { readonly rank: Value; readonly error: unknown } | undefined = undefined;
  private readonly def: Definition;
  private readonly target: MapTarget;
  /** Given for a variant whose element will never be written. */
  private readonly zero: Value;

  constructor(def: Definition, target: MapTarget) {
    super(target.Bits);
    this.def = def;
    this.target = target;
    this.zero = target.Bits.BYTES_PER_ELEMENT === 8 ? 0n : 0;
  }

  protected ask(variant: Variant): Value {
    if (this.failure && rankOf(this.def, variant) > this.failure.rank) return this.zero;
    try {
      return this.target.bitsFor(variant);
    } catch (error) {
      this.failure = { rank: rankOf(this.def, variant), error };
      return this.zero;
    }
  }
}

/** Fills the target from an input of an enum. */
export function mapVariants(input: FieldInput, def: Definition, target: MapTarget): void {
  const elements = new TargetElements(def, target);
  if (asksEveryName(def.names, input.reader.open()))
    for (const name of def.names) elements.answerFor(name);
  mapRows(input, target, elements);
  if (elements.failure) throw elements.failure.error;
}

type Target = Pick<MapTarget, "Bits" | "view">;

/** It writes nothing once the answers have a failure. */
export function mapRows(input: FieldInput, target: Target, answers: KeyAnswers): void {
  const table = new KeyTable(input.source, target.Bits, answers);
  fill(input, target, (batch) => {
    const keyed = table.keyed(batch);
    return answers.failure ? undefined : keyed;
  });
}

/** As `mapRows`, through a table that has an element for every lane. */
export function mapLanes(input: FieldInput, target: Target, elements: IntegerArray): void {
  const { source } = input;
  const width = source.lane.size;
  fill(input, target, (batch) => ({ keys: source.fullLanes(batch), width, elements }));
}

type KeyedRowsOf = (batch: Batch) => KeyedRows | undefined;

/** The elements are made and copied out this many bytes at a time, so that they stay in a near cache. */
const BLOCK_BYTES = 131_072;

function fill({ reader, source }: FieldInput, target: Target, keyedRowsOf: KeyedRowsOf): void {
  const size = target.Bits.BYTES_PER_ELEMENT;
  const bytes = bytesOf(target.view());
  const take = (batch: Batch): void => {
    const keyed = keyedRowsOf(batch);
    if (!keyed) return;
    const { engine, first, count } = batch;
    const { keys, width, elements } = keyed;
    // A callback may have detached the target, and `view` then throws.
    if (bytes.length === 0) target.view();
    const start = mark();
    for (let row = 0; row < count; row += BLOCK_BYTES / size) {
      const rows = Math.min(BLOCK_BYTES / size, count - row);
      const mapped = engine.map(keys + row * width, width, rows, elements);
      copyOut(mapped, rows * size, bytes, (first + row) * size);
      release(start);
    }
  };
  throwAny(new Run(reader, { sources: [source], take }).read());
}
