// Timing. Machines are noisy, so every figure is the median of ratios taken within one round.

const WARM_UP_MS = 200;
const SAMPLE_MS = 4;
const [MIN_ROUNDS, MAX_ROUNDS] = [6, 60];

/** It may return a promise. */
export type Task = () => unknown;

export function median(numbers: readonly number[]): number {
  return [...numbers].sort((a, b) => a - b)[numbers.length >> 1];
}

/** Milliseconds for one call. */
export async function time(run: Task, calls = 1): Promise<number> {
  const start = performance.now();
  for (let i = 0; i < calls; i++) {
    const result = run();
    if (result instanceof Promise) await result;
  }
  return (performance.now() - start) / calls;
}

/** Warms a task up, and returns how many calls make a sample. */
async function warmUp(run: Task, budget: number): Promise<number> {
  let [calls, ms] = [1, 0];
  for (const end = performance.now() + budget; performance.now() < end; ) {
    ms = await time(run, calls);
    calls = Math.min(2 * calls, Math.ceil(SAMPLE_MS / ms));
  }
  return calls;
}

export interface Race {
  ms(task: Task): number;
  /** The time of `task` over that of `other`. */
  ratio(task: Task, other: Task): number;
}

/** For single calls, as in a program that makes many: each is warmed up, and a sample is several. */
export async function race(
  tasks: readonly Task[],
  budget = 1200,
  warmUpMs = WARM_UP_MS,
): Promise<Race> {
  const calls: number[] = [];
  for (const task of tasks) calls.push(await warmUp(task, warmUpMs));
  return takeTurns(tasks, budget, calls);
}

/**
 * Times the tasks in turn, round after round, for about `budget` milliseconds, and leaves out the first
 * third. A job is one call a turn, so it finds the caches as the others have left them.
 */
export async function takeTurns(
  tasks: readonly Task[],
  budget: number,
  calls: readonly number[] = [],
): Promise<Race> {
  const times = new Map(tasks.map((task): [Task, number[]] => [task, []]));
  const end = performance.now() + budget;
  for (let round = 0; round < (performance.now() < end ? MAX_ROUNDS : MIN_ROUNDS); round++) {
    for (const [i, task] of tasks.entries()) times.get(task)?.push(await time(task, calls[i]));
  }
  const timesOf = (task: Task): number[] =>
    times.get(task)?.filter((_, i, all) => i >= all.length / 3) ?? [];
  return {
    ms: (task) => median(timesOf(task)),
    ratio: (task, other) => median(timesOf(task).map((ms, round) => ms / timesOf(other)[round])),
  };
}
