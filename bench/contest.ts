// One piece of work, done by enumwire and by plain JS. It runs in Node and in browsers.

import { race } from "./measure.js";

/** A build of enumwire. It is passed in, so that two builds can meet in one run. */
export type Library = typeof import("enumwire");

/** Every array that a side has produced. */
export type Answer = readonly ArrayLike<number | bigint>[];

/** A loop written by hand, over the first `count` values. */
export type Plain = (count: number) => Answer;

export interface Contest {
  readonly input: Uint8Array;
  /** How often the input is read, if more than once. */
  readonly passes?: number;
  readonly ours: () => Answer;
  /** Ways to write it by hand. The fastest is the baseline. */
  readonly plain: readonly Plain[];
}

export interface Entry {
  readonly label: string;
  /** The least speed that we accept, against the baseline. */
  readonly floor?: number;
  /** The most time that we accept, in copies of the input. */
  readonly mostCopies?: number;
  prepare(library: Library, length: number): Contest;
}

export interface Outcome {
  /** Against the baseline. */
  readonly speed: number;
  readonly ms: number;
  /** Our time over that of a copy of the input. */
  readonly copies: number;
}

/** A check has a little more than one window of values. */
export function lengthFor(isCheck: boolean): number {
  return isCheck ? 80_000 : 2 ** 20;
}

export function requireSame(found: Answer, expected: Answer): void {
  const sizes = (answer: Answer): string => answer.map(({ length }) => length).join();
  if (sizes(found) !== sizes(expected)) {
    throw new Error(`The answers have the lengths ${sizes(found)} and ${sizes(expected)}`);
  }
  found.forEach((array, part) => {
    for (let i = 0; i < array.length; i++) {
      if (Number(array[i]) === Number(expected[part][i])) continue;
      throw new Error(`Array ${part} of the answers differs at ${i}`);
    }
  });
}

export function check({ ours, plain }: Contest, length: number): void {
  for (const loop of plain) requireSame(ours(), loop(length));
}

/**
 * V8 first compiles a long loop while it runs, without making its arrays constants, and may leave it
 * at that, up to four times as slow. Many calls that skip the loop get the whole function compiled.
 */
function atFullSpeed(loop: Plain, length: number): () => Answer {
  for (let round = 0; round < 3; round++) {
    loop(length);
    for (const end = performance.now() + 40; performance.now() < end; ) loop(0);
  }
  return () => loop(length);
}

export function judge({ input, passes = 1, ours, plain }: Contest, length: number): Outcome {
  const target = new Uint8Array(input.length);
  const copy = (): void => target.set(input);
  const loops = plain.map((loop) => atFullSpeed(loop, length));
  const { ms, ratio } = race([ours, copy, ...loops]);
  const speed = Math.min(...loops.map((loop) => ratio(loop, ours)));
  return { speed, ms: ms(ours), copies: ratio(ours, copy) / passes };
}
