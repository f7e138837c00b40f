// What is compared with the released build.

import { execFileSync } from "node:child_process";
import * as enumwire from "enumwire";
import { sequence } from "../data.js";
import { CHECK_LENGTH, requireSame } from "../job.js";
import { median, race } from "../measure.js";
import type { Row } from "../result.js";
import type { Shape } from "../shapes.js";

export function shapeRow(label: string, shape: Shape): Row {
  return async ({ isCheck, other }) => {
    const length = isCheck ? CHECK_LENGTH : 2 ** 20;
    const theirs = other
      ? shape(await import(other), length, "auto")
      : shape(enumwire, length, "js");
    const ours = shape(enumwire, length, "auto");
    requireSame(ours(), theirs());
    if (isCheck) return [];
    const { ms, ratio } = await race([ours, theirs]);
    if (!other) return [{ label, figure: ms(ours), unit: "ms" }];
    return [
      {
        label,
        figure: ratio(theirs, ours),
        unit: "x the other build",
        // The library's first job has the closer guard.
        atLeast: label.startsWith("decode ") ? 0.95 : 0.9,
        more: { ms: ms(ours) },
      },
    ];
  };
}

/** Milliseconds from the import to the first answer, in a new process. */
function firstCall(url: string): number {
  const program = `
    const start = performance.now();
    const { decode, engineInfo, openEnum } = await import(${JSON.stringify(url)});
    const column = decode(openEnum({ A: 1, B: 2 }), new Uint8Array(4096).fill(2));
    if (engineInfo().engine !== "wasm" || column.at(-1) !== "B") throw new Error("wrong answer");
    console.log(String(performance.now() - start));`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", program]));
}

export const startRow: Row = ({ isCheck, other }) => {
  const urls = [import.meta.resolve("enumwire"), ...(other ? [other] : [])];
  const rounds = sequence(isCheck ? 1 : 21).map(() => urls.map(firstCall));
  const [label, ms] = ["Import, and a first call", median(rounds.map(([ours]) => ours))];
  if (!other) return [{ label, figure: ms, unit: "ms" }];
  const figure = median(rounds.map(([ours, theirs]) => theirs / ours));
  return [{ label, figure, unit: "x the other build", atLeast: 0.95, more: { ms } }];
};
