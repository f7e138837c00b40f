// The answers that need only the choice of rows.

import { checkOf } from "../keys/key-table.js";
import type { Consumer, Pass, Plan } from "../pass.js";
import { runPass } from "../run.js";
import type { Source } from "../source.js";

/** `from` is the first row to count. */
export function countRows(plan: Plan, from = 0): number {
  const start = (pass: Pass): Consumer<number> => {
    let total = 0;
    return {
      check: checkOfAll(pass, plan.sources),
      take() {
        total += pass.chosen;
      },
      finish: () => total,
    };
  };
  return runPass(plan, start, from);
}

/** The plan's length must be exact. */
export function maskOfRows(plan: Plan): Uint8Array {
  return runPass(plan, (pass) => {
    const mask = new Uint8Array(plan.length);
    const bytes = pass.slot(Uint8Array) as Uint8Array;
    return {
      check() {},
      take() {
        pass.operations.spread(pass.rows, bytes, pass.count);
        mask.set(bytes.subarray(0, pass.count), pass.first);
      },
      finish: () => mask,
    };
  });
}

export function checkOfAll(pass: Pass, sources: readonly Source[]): () => void {
  const checks = sources.map((source) => checkOf(pass, source));
  return () => {
    for (const check of checks) check();
  };
}
