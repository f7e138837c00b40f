// The answers, one for each variant, that fill a table by key.

import { grown, type IntegerArray, type IntegerArrayClass } from "../../base/arrays.js";
import type { Value } from "../../base/int-type.js";
import { remember } from "../../base/remember.js";
import { InternTable } from "../../engine/intern-table.js";
import { numberOfValue } from "../../engine/js/intern.js";
import type { Variant } from "../../enum/scalar.js";

export type Predicate = (variant: Variant) => unknown;

export interface KeyAnswers {
  /** Set once an answer could not be given. Later answers then mean nothing. */
  readonly failure?: object | undefined;
  /**
   * Whether `answerFor` would call none of the caller's code. If it would, only variants that occur
   * are asked.
   */
  isFree(variant: Variant): boolean;
  answerFor(variant: Variant): Value;
}

/** 1 for the variants in a set. */
export function membership(wanted: ReadonlySet<Variant>): KeyAnswers {
  return { isFree: () => true, answerFor: (variant) => Number(wanted.has(variant)) };
}

/** Asks at most once about each variant, however many lanes and keys stand for it. */
export abstract class AskedOnce implements KeyAnswers {
  private readonly byName = new Map<string, Value>();
  /** There may be millions of unknowns, which would be too many for a Map. */
  private unknowns: InternTable | undefined = undefined;
  private answers: IntegerArray;

  constructor(Class: IntegerArrayClass) {
    this.answers = new Class(8);
  }

  protected abstract ask(variant: Variant): Value;

  isFree(variant: Variant): boolean {
    return this.byName.has(variant as string);
  }

  answerFor(variant: Variant): Value {
    if (typeof variant === "string") return remember(this.byName, variant, () => this.ask(variant));
    this.unknowns ??= new InternTable(typeof variant === "number" ? 4 : 8);
    const known = this.unknowns.size;
    const number = numberOfValue(this.unknowns, variant);
    if (number < known) return this.answers[number];
    if (number >= this.answers.length) this.answers = grown(this.answers, 2 * number);
    try {
      this.answers[number] = this.ask(variant);
    } catch (error) {
      // It has a number by now, but no answer.
      this.forgetUnknownsPast(0);
      throw error;
    }
    return this.answers[number];
  }

  /** If there are more than `most`, each will be asked about again. */
  forgetUnknownsPast(most: number): void {
    if ((this.unknowns?.size ?? 0) <= most) return;
    this.unknowns?.store.dispose();
    this.unknowns = undefined;
    this.answers = this.answers.slice(0, 8);
  }
}

/** 1 for the variants that pass a callback. */
export class Verdicts extends AskedOnce {
  private readonly test: Predicate;

  constructor(test: Predicate) {
    super(Uint8Array);
    this.test = test;
  }

  protected ask(variant: Variant): number {
    const { test } = this;
    const verdict = test(variant);
    // A promise is truthy, so every row would meet the condition.
    if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== "function")
      return verdict ? 1 : 0;
    throw new TypeError("A condition must answer at once, but its function gave a promise");
  }
}
