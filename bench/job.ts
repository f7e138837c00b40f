// A whole job, from bytes to the answer, by enumwire and by plain JS. It runs in Node and in browsers.

import { type Task, takeTurns } from "./measure.js";

/** A build of enumwire. It is passed in, so that two builds can meet in one run. */
export type Library = typeof import("enumwire");

export type Engine = "auto" | "js";

/** A result as plain numbers. A summary is its rows one after the other, sorted by their codes. */
export type Answer = ArrayLike<number>;

/** One way to do the job on the first `count` values. Only `run` is timed. */
export interface Side {
  run(count: number): unknown;
  answer(count: number): Promise<Answer>;
}

export function side<T>(run: (count: number) => T, read: (result: Awaited<T>) => Answer): Side {
  return { run, answer: async (count) => read(await run(count)) };
}

export const asItIs = (answer: Answer): Answer => answer;

export interface Contest {
  readonly inputs: readonly Uint8Array[];
  /** It always takes all of the values. */
  ours(engine: Engine): Side;
  /** The first loop that a good programmer writes, with typed arrays. It gives the answer that we do. */
  readonly ordinary: Side;
  /** The fastest plain JS that we could write for this one job, with no names and no checks. */
  readonly tuned?: readonly Side[];
}

export interface Job {
  readonly label: string;
  /** What its input is, for the manual. */
  readonly data: string;
  /** How many values it has. */
  readonly length: number;
  /** The least speed that we accept: against the tuned loop if it has one, else the ordinary one. */
  readonly floor: number;
  prepare(library: Library, length: number): Contest;
}

/** Speeds are the other side's time over ours. */
export interface Outcome {
  readonly ms: number;
  readonly ordinary: number;
  readonly tuned: number;
  /** The JS engine against the ordinary loop. */
  readonly onJs: number;
  /** Our time over that of a copy of the input. */
  readonly copies: number;
}

/** A little more than one window. */
export const CHECK_LENGTH = 80_000;

export function requireSame(found: Answer, expected: Answer): void {
  if (found.length !== expected.length || found.length === 0) {
    throw new Error(`The answers have the lengths ${found.length} and ${expected.length}`);
  }
  for (let i = 0; i < found.length; i++) {
    // Sums of floats depend on their order.
    const slack = Number.isInteger(found[i]) ? 0 : 1e-9 * Math.abs(found[i]);
    if (!(Math.abs(found[i] - expected[i]) <= slack)) throw new Error(`The answers differ at ${i}`);
  }
}

export async function check(
  { ours, ordinary, tuned = [] }: Contest,
  length: number,
): Promise<void> {
  const expected = await ours("auto").answer(length);
  for (const other of [ordinary, ...tuned]) requireSame(await other.answer(length), expected);
}

/**
 * V8 first compiles a long loop while it runs, without making its arrays constants, and may leave it
 * at that, up to four times as slow. Many short calls get the whole function compiled.
 */
export async function atFullSpeed(loop: Side, length: number): Promise<Task> {
  // A branch that only the long call takes would throw the compiled code away.
  await loop.run(length);
  const few = Math.min(length, 4000);
  for (const end = performance.now() + 100; performance.now() < end; ) await loop.run(few);
  return () => loop.run(length);
}

export async function judge(contest: Contest, length: number, withJs = true): Promise<Outcome> {
  const loops: Task[] = [];
  for (const loop of [contest.ordinary, ...(contest.tuned ?? [])]) {
    loops.push(await atFullSpeed(loop, length));
  }
  await check(contest, length);
  const [ours, onJs] = [contest.ours("auto"), contest.ours("js")].map(
    ({ run }) =>
      () =>
        run(length),
  );
  const targets = contest.inputs.map((input) => input.slice());
  const copy = (): unknown => targets.map((target, i) => target.set(contest.inputs[i]));
  const { ms, ratio } = await takeTurns([ours, ...loops], 2000);
  const speeds = loops.map((loop) => ratio(loop, ours));
  const copies = (await takeTurns([ours, copy], 300)).ratio(ours, copy);
  // The JS engine comes last, since V8 then compiles the shared code for both engines.
  if (withJs)
    requireSame(await contest.ours("js").answer(length), await contest.ordinary.answer(length));
  return {
    ms: ms(ours),
    ordinary: speeds[0],
    tuned: Math.min(...speeds),
    onJs: withJs ? (await takeTurns([loops[0], onJs], 0)).ratio(loops[0], onJs) : Number.NaN,
    copies,
  };
}
