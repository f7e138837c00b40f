// The tools that people would pick instead, on the jobs that they can do.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import * as enumwire from "enumwire";
import { type Answer, CHECK_LENGTH, type Contest, requireSame } from "../job.js";
import { JOBS } from "../jobs/index.js";
import { median, race, time } from "../measure.js";
import type { Row } from "../result.js";

/** Loads a job's input into a tool, and gives its query. */
export type Load = (inputs: readonly Uint8Array[]) => Promise<() => Answer | Promise<Answer>>;

/** Gets a tool ready, which is not timed. */
export type Peer = (job: string, inputs: readonly Uint8Array[]) => Promise<Load>;

/** From build/bench/, where this runs. The peers are installed and built only when they are needed. */
const PEERS_URL = new URL("../../bench/peers/build/peers.js", import.meta.url).href;

/** Some of the tools take a second for this many. */
const MAX_LENGTH = 4_000_000;

/** Our speed against its query, and the milliseconds of that query and of its loading. */
type Figures = readonly [speed: number, queryMs: number, loadMs: number];

async function inNode(
  tool: string,
  job: string,
  { inputs, ours }: Contest,
  isCheck: boolean,
): Promise<Figures> {
  const load = await ((await import(PEERS_URL)).PEERS[tool] as Peer)(job, inputs);
  const theirs = await load(inputs);
  const { run, answer } = ours("auto");
  requireSame(await theirs(), await answer(0));
  if (isCheck) return [0, 0, 0];
  const mine = (): unknown => run(0);
  const { ms, ratio } = await race([mine, theirs]);
  return [ratio(theirs, mine), ms(theirs), await time(() => load(inputs), 3)];
}

/** The two take turns, since the machine's speed drifts. */
async function inNumPy(job: string, { inputs, ours }: Contest, isCheck: boolean): Promise<Figures> {
  const paths = inputs.map((_, i) => `build/bench/input-${i}.bin`);
  for (const [i, path] of paths.entries()) writeFileSync(path, inputs[i]);
  const { run, answer } = ours("auto");
  const mine = (): unknown => run(0);
  const rounds: Figures[] = [];
  while (rounds.length < (isCheck ? 1 : 3)) {
    const printed = execFileSync("python3", ["bench/peers/with_numpy.py", job, ...paths], {
      maxBuffer: 2 ** 28,
    });
    const [queryMs, loadMs, ...found] = new Float64Array(new Uint8Array(printed).buffer);
    requireSame(found, await answer(0));
    rounds.push([isCheck ? 0 : queryMs / (await race([mine], 200)).ms(mine), queryMs, loadMs]);
  }
  const middle = (i: number): number => median(rounds.map((round) => round[i]));
  return [middle(0), middle(1), middle(2)];
}

function peerRow(tool: string, job: string): Row {
  return async ({ isCheck }) => {
    const { label, length, prepare } = JOBS[job];
    const contest = prepare(enumwire, isCheck ? CHECK_LENGTH : Math.min(length, MAX_LENGTH));
    const [figure, queryMs, loadMs] = await (tool === "NumPy"
      ? inNumPy(job, contest, isCheck)
      : inNode(tool, job, contest, isCheck));
    const more = { "ms for its query": queryMs, "ms to load": loadMs };
    return isCheck ? [] : [{ label, figure, unit: `x ${tool}`, more }];
  };
}

const JOBS_OF = {
  "binary-parser": ["kinds", "shares", "objects"],
  "node-mavlink": ["radio", "send"],
  arquero: ["change"],
  DuckDB: ["atlas"],
  hyparquet: ["parquet"],
  NumPy: ["change", "landsat", "trades"],
};

export const PEER_ROWS: Readonly<Record<string, Row>> = Object.fromEntries(
  Object.entries(JOBS_OF).flatMap(([tool, jobs]) =>
    jobs.map((job) => [`peer-${tool}-${job}`, peerRow(tool, job)]),
  ),
);

/** The least speed that we accept against any tool that reads and writes objects. */
const AHEAD = 1;

function codecRow(tool: string): Row {
  return async ({ isCheck }) => {
    const speeds: number[] = await (await import(PEERS_URL)).compareCodec(enumwire, tool, isCheck);
    const labels = [JOBS.read.label, JOBS.write.label];
    return speeds.map((figure, i) => ({
      label: labels[i],
      figure,
      unit: `x ${tool}`,
      atLeast: AHEAD,
    }));
  };
}

export const CODEC_ROWS: Readonly<Record<string, Row>> = Object.fromEntries(
  ["binary-parser", "restructure", "typed-binary", "micro-packed", "JSON"].map((tool) => [
    `codec-${tool}`,
    codecRow(tool),
  ]),
);
