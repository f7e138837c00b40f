// The jobs in C and in NumPy, on the same input. Their answers must have the digest of ours.

import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import type { Answer, Contest } from "../contest.js";
import { median, race } from "../measure.js";

const PROGRAM = "build/bench/jobs";
const INPUT = "build/bench/input.bin";

/** The commands of those that are installed. */
export function prepareRivals(): Record<string, string[]> {
  const rivals: Record<string, string[]> = {};
  if (spawnSync("cc", ["--version"]).status === 0) {
    execFileSync("cc", ["-O3", "-march=native", "-o", PROGRAM, "bench/rivals/jobs.c"]);
    rivals.C = [PROGRAM];
  }
  if (spawnSync("python3", ["-c", "import numpy"]).status === 0) {
    rivals.NumPy = ["python3", "bench/rivals/jobs.py"];
  }
  for (const name of ["C", "NumPy"]) {
    if (!rivals[name]) console.log(`Skipping ${name}, which is not installed.`);
  }
  return rivals;
}

/** The sum of every element times a weight for its place, in 32 bits. */
function digestOf(answer: Answer): number {
  let digest = 0;
  for (const array of answer) {
    for (let i = 0; i < array.length; i++) {
      digest = (digest + Math.imul(Number(array[i]), (i % 251) + 1)) >>> 0;
    }
  }
  return digest;
}

/** Our speed against the rival's. The two take turns, since the machine's speed drifts. */
export function againstRival(
  [program, ...args]: readonly string[],
  job: string,
  { input, ours }: Contest,
  length: number,
  isCheck: boolean,
): number {
  const expected = digestOf(ours());
  writeFileSync(INPUT, input);
  const ratios = Array.from({ length: isCheck ? 1 : 3 }, () => {
    const all = [...args, job, INPUT, String(length), isCheck ? "1" : "101"];
    const [ms, digest] = execFileSync(program, all, { encoding: "utf8" }).split(" ").map(Number);
    if (digest !== expected) throw new Error(`${program} has another answer for ${job}`);
    return isCheck ? 0 : ms / race([ours]).ms(ours);
  });
  return median(ratios);
}
