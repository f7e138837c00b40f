// The window loop that columns, scans and queries share.

import { jsOperations } from "../engine/js/operations.js";
import { OUT_OF_ROOM } from "../engine/operations.js";
import { usesWasm } from "../engine/select.js";
import { wasmOperations } from "../engine/wasm/operations.js";
import { filterSteps } from "./filter.js";
import { type Consumer, Pass, type Plan } from "./pass.js";

/** Thrown where a check that was put off has failed. The pass then starts again, and is strict. */
export const CHECK_AGAIN: unique symbol = Symbol();

/**
 * Takes every row from `from` on through the filters to a consumer, and returns its answer.
 * A pass may have to start again, so `start` must make all of the consumer's state anew.
 */
export function runPass<T>(plan: Plan, start: (pass: Pass) => Consumer<T>, from = 0): T {
  let onWasm = usesWasm(plan.choice, plan.length, 0);
  let isStrict = false;
  for (;;) {
    try {
      return (onWasm ? wasmOperations : jsOperations).scoped(() => {
        const pass = new Pass(plan, onWasm, isStrict);
        return loop(pass, start(pass), from);
      });
    } catch (signal) {
      if (signal === OUT_OF_ROOM) onWasm = false;
      else if (signal === CHECK_AGAIN) isStrict = true;
      else throw signal;
    }
  }
}

function loop<T>(pass: Pass, consumer: Consumer<T>, from: number): T {
  const { length, filters } = pass.plan;
  const steps = [...filters.flatMap((conditions) => filterSteps(pass, conditions)), consumer.check];
  const readers = [...pass.readers.values()];
  let isComplete = true;
  for (let first = 0; first < length && isComplete; ) {
    const most = Math.min(pass.capacity, (first < from ? from : length) - first);
    let count = most;
    for (const reader of readers) count = reader.advance?.(count) ?? count;
    isComplete = count === most;
    if (count > 0 && first >= from) {
      pass.moveTo(first, count);
      // Once no row is left, the sources of the later steps are not even read.
      for (let i = 0; i < steps.length && pass.chosen > 0; i++) steps[i]();
      if (pass.fault) throw pass.hasPutOffChecks ? CHECK_AGAIN : pass.fault;
      if (pass.chosen > 0) consumer.take();
    }
    first += count;
  }
  const answer = consumer.finish();
  // After the consumer, since a bad value comes before the end of the input.
  for (const reader of readers) reader.finish?.(isComplete);
  return answer;
}
