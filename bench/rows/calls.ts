// What a call costs when it has little to do, and when it is the first.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as enumwire from "enumwire";
import { check, type Entry, judge } from "../contest.js";
import { draw, sequence, TWELVE, tableOf } from "../data.js";
import { median, race } from "../measure.js";
import type { Result, Row } from "../result.js";
import { ALLOCATING, decoding } from "../shapes/decoding.js";
import { againstOther } from "./contests.js";

function smallCall(length: number, allocates: boolean): Row {
  const label = `${length} values a call${allocates ? ", without `into`" : ""}`;
  const entry: Entry = { label, prepare: decoding(allocates ? ALLOCATING : {}) };
  return async ({ isCheck, other }) => {
    const contest = entry.prepare(enumwire, length);
    check(contest, length);
    if (isCheck) return [];
    const { speed, ms } = judge(contest, length);
    const result: Result = { label, figure: speed, unit: "x plain JS", ns: (ms * 1e6) / length };
    return [result, ...(other ? await againstOther(entry, other, length) : [])];
  };
}

/** Results are kept here, so that the compiler cannot skip making them. */
const kept = new Array<unknown>(16);

const scalar: Row = ({ isCheck }) => {
  const E = enumwire.openEnum(tableOf(TWELVE));
  const map = new Map(TWELVE.map((value, i) => [value, `V${i}`]));
  const input = Uint8Array.from(draw(TWELVE, 65_536, { unknownShare: 0.01 }));
  for (const value of input) assert.equal(E.from(value), map.get(value) ?? value);
  if (isCheck) return [];
  const ours = (): void => {
    for (let i = 0; i < input.length; i++) kept[i & 15] = E.from(input[i]);
  };
  const plain = (): void => {
    for (let i = 0; i < input.length; i++) kept[i & 15] = map.get(input[i]) ?? input[i];
  };
  const figure = race([ours, plain]).ratio(ours, plain);
  const grown = sequence(9).map(() => {
    const before = process.memoryUsage().heapUsed;
    ours();
    return process.memoryUsage().heapUsed - before;
  });
  return [
    { label: "`E.from`", figure, unit: "x a `Map`'s time", atMost: 2 },
    // The smallest object takes 16 bytes; the rest is the measuring.
    { label: "`E.from`", figure: median(grown) / input.length, unit: "bytes a call", atMost: 0.1 },
  ];
};

/** The milliseconds of each step in a new process: the import, the engine's start, a first decode. */
function firstSteps(url: string): number[] {
  const program = `
    const times = [performance.now()];
    const { decode, engineInfo, openEnum } = await import(${JSON.stringify(url)});
    times.push(performance.now());
    const { engine } = engineInfo();
    times.push(performance.now());
    const column = decode(openEnum({ A: 1, B: 2 }), new Uint8Array(4096).fill(2));
    times.push(performance.now());
    if (engine !== "wasm" || column.at(-1) !== "B") throw new Error("wrong answer");
    console.log(JSON.stringify(times.slice(1).map((time, i) => time - times[i])));`;
  const args = ["--input-type=module", "-e", program];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

const firstCall: Row = ({ isCheck, other }) => {
  const rounds = sequence(isCheck ? 1 : 21).map(() => ({
    ours: firstSteps(import.meta.resolve("enumwire")),
    theirs: other ? firstSteps(other) : [],
  }));
  if (isCheck) return [];
  const labels = [
    "Importing the package",
    "Starting the engine",
    "A first `decode` of 4096 values",
  ];
  const results = labels.map(
    (label, step): Result => ({
      label,
      figure: median(rounds.map(({ ours }) => ours[step])),
      unit: "ms",
    }),
  );
  if (!other) return results;
  const figure = median(rounds.map(({ ours, theirs }) => ours[1] / theirs[1]));
  return [...results, { label: labels[1], figure, unit: "x the other build's time", atMost: 0.5 }];
};

export const CALL_ROWS: Readonly<Record<string, Row>> = {
  ...Object.fromEntries([64, 256, 1024, 4096].map((n) => [`call-${n}`, smallCall(n, false)])),
  ...Object.fromEntries([16, 64, 4096].map((n) => [`call-${n}-default`, smallCall(n, true)])),
  from: scalar,
  start: firstCall,
};
