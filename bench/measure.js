// Timing. Machines are noisy, so every figure is the median of ratios taken within one round.

const WARM_UP_MS = 250;
const SAMPLE_MS = 4;
const ROUNDS = 41;

/** @param {number[]} numbers */
export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/**
 * Milliseconds for one call.
 * @param {() => unknown} run
 * @param {number} calls
 */
export function time(run, calls = 1) {
  const start = performance.now();
  for (let i = 0; i < calls; i++) run();
  return (performance.now() - start) / calls;
}

/**
 * Warms a function up, and returns how many calls make a sample.
 * @param {() => unknown} run
 */
export function warmUp(run) {
  const end = performance.now() + WARM_UP_MS;
  for (let calls = 0; calls < 3 || performance.now() < end; calls++) run();
  return Math.ceil(SAMPLE_MS / time(run, 2));
}

/**
 * Times the functions in turn, round after round.
 * @param {Record<string, () => unknown>} sides
 */
export function race(sides, rounds = ROUNDS) {
  const entries = Object.entries(sides).map(([name, run]) => ({ name, run, calls: warmUp(run) }));
  const samples = Array.from({ length: rounds }, () =>
    Object.fromEntries(entries.map(({ name, run, calls }) => [name, time(run, calls)])),
  );
  return {
    /** @type {(side: string) => number} */
    ms: (side) => median(samples.map((sample) => sample[side])),
    /** @type {(side: string, other: string) => number} The time of `side` over that of `other`. */
    ratio: (side, other) => median(samples.map((sample) => sample[side] / sample[other])),
  };
}

/**
 * A copy of `bytes` into a reused array: the yardstick for all speeds.
 * @param {Uint8Array} bytes
 */
export function copier(bytes) {
  const target = new Uint8Array(bytes.length);
  return () => target.set(bytes);
}

/**
 * Milliseconds for one call, once a first has brought its input back into cache.
 * @param {() => unknown} run
 */
export function timeFromCache(run) {
  run();
  return time(run, 4);
}
