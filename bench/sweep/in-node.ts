// Sweeps one series, and prints what it finds as JSON.

import * as enumwire from "enumwire";
import { atFullSpeed, requireSame } from "../job.js";
import { race, type Task } from "../measure.js";
import type { Series } from "./series.js";

export interface Point {
  readonly at: number;
  readonly ms: number;
  /** Against the ordinary loop. */
  readonly speed: number;
}

/** How many times as long one of two inputs takes, which differ by at most a tenth, or by 1. */
export interface Step {
  readonly from: number;
  readonly to: number;
  readonly ratio: number;
  /** The same for the ordinary loop, which meets the limits of the caches too. */
  readonly loopRatio: number;
}

export interface Findings {
  readonly points: readonly Point[];
  /** One for each two points between which the time changes much. */
  readonly steps: readonly Step[];
}

/** Each point is about this many times the last. */
const GROWTH = 10 ** (1 / 3);
/** A change of time beyond that of the input's own size, from which on it is searched for a step. */
const SUSPECT = 1.5;
const TIMING = { warmUp: 20, budget: 120 };

const [name, mode] = process.argv.slice(2);

let copies = 0;

/** V8 makes a loop's arrays constants only if its function has one closure, so each point gets new code. */
async function newSeries(): Promise<Series> {
  const url = new URL(`series.js?${copies++}`, import.meta.url);
  return (await import(url.href)).SERIES[name];
}

const rounded = (point: number): number => Math.round(Number(point.toPrecision(3)));

function pointsOf([from, to]: Series["range"]): number[] {
  const points = new Set<number>();
  for (let point = from; point < to / 1.2; point *= GROWTH) points.add(rounded(point));
  return [...points, to];
}

interface Entrant {
  readonly at: number;
  readonly ours: Task;
  loop(): Promise<Task>;
  check(): Promise<void>;
}

async function entrantAt(at: number): Promise<Entrant> {
  const series = await newSeries();
  const length = series.lengthAt(at);
  const { ours, ordinary } = series.prepare(enumwire, at);
  const { run, answer } = ours("auto");
  const check = async (): Promise<void> =>
    requireSame(await answer(length), await ordinary.answer(length));
  return { at, ours: () => run(length), check, loop: () => atFullSpeed(ordinary, length) };
}

async function ratioOf(a: Task, b: Task): Promise<number> {
  return (await race([a, b], TIMING.budget, TIMING.warmUp)).ratio(b, a);
}

const magnitude = (ratio: number): number => Math.max(ratio, 1 / ratio);

/** Halves the gap again and again, and each time follows the half in which the time changes more. */
async function stepBetween(low: Entrant, high: Entrant, ratio: number): Promise<Step> {
  const at = rounded(Math.sqrt(low.at * high.at));
  if (high.at <= 1.1 * low.at || at === low.at || at === high.at) {
    const loopRatio = await ratioOf(await low.loop(), await high.loop());
    return {
      from: low.at,
      to: high.at,
      ratio: magnitude(ratio),
      loopRatio: ratio > 1 ? loopRatio : 1 / loopRatio,
    };
  }
  const middle = await entrantAt(at);
  const [lower, upper] = [
    await ratioOf(low.ours, middle.ours),
    await ratioOf(middle.ours, high.ours),
  ];
  return magnitude(lower) > magnitude(upper)
    ? stepBetween(low, middle, lower)
    : stepBetween(middle, high, upper);
}

async function sweep({ range, lengthAt }: Series): Promise<Findings> {
  const points: Point[] = [];
  const steps: Step[] = [];
  let last: Entrant | undefined;
  for (const at of pointsOf(range)) {
    const entrant = await entrantAt(at);
    const { ours } = entrant;
    const loop = await entrant.loop();
    await entrant.check();
    // The first point also waits for V8 to compile the library.
    const { ms, ratio } = await race([ours, loop], TIMING.budget, last ? TIMING.warmUp : 400);
    points.push({ at, ms: ms(ours), speed: ratio(loop, ours) });
    const change = last ? await ratioOf(last.ours, ours) : 1;
    const growth = lengthAt(at) / lengthAt(last?.at ?? at);
    if (last && (change > SUSPECT * Math.max(growth / 1.1, 1) || change < 1 / SUSPECT))
      steps.push(await stepBetween(last, entrant, change));
    last = entrant;
  }
  return { points, steps };
}

const series = await newSeries();
if (mode === "check") await (await entrantAt(pointsOf(series.range)[3])).check();
else console.log(JSON.stringify(await sweep(series)));
