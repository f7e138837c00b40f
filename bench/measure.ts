// Timing. Machines are noisy, so every figure is the median of ratios taken within one round.

const WARM_UP_MS = 250;
const SAMPLE_MS = 4;
const ROUNDS = 41;

export type Side = () => unknown;

export function median(numbers: readonly number[]): number {
  return [...numbers].sort((a, b) => a - b)[numbers.length >> 1];
}

/** Milliseconds for one call. */
export function time(run: Side, calls = 1): number {
  const start = performance.now();
  for (let i = 0; i < calls; i++) run();
  return (performance.now() - start) / calls;
}

/** Warms a function up, and returns how many calls make a sample. */
export function warmUp(run: Side): number {
  const start = performance.now();
  let calls = 0;
  for (; calls < 3 || performance.now() < start + WARM_UP_MS; calls++) run();
  return Math.ceil((SAMPLE_MS * calls) / (performance.now() - start));
}

export interface Race {
  ms(side: Side): number;
  /** The time of `side` over that of `other`. */
  ratio(side: Side, other: Side): number;
}

/** Times the functions in turn, round after round. */
export function race(sides: readonly Side[], rounds = ROUNDS): Race {
  const calls = sides.map(warmUp);
  const samples = Array.from({ length: rounds }, () => sides.map((run, i) => time(run, calls[i])));
  const timesOf = (side: Side): number[] => samples.map((sample) => sample[sides.indexOf(side)]);
  return {
    ms: (side) => median(timesOf(side)),
    ratio(side, other) {
      const others = timesOf(other);
      return median(timesOf(side).map((ms, round) => ms / others[round]));
    },
  };
}
