// npm run sweep -- [name...] [--check] [--write]
//   name     only the series whose names contain it
//   --check  only check the answers, at one point of each series
//   --write  put the worst points into docs/performance.md

import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { buildSweep } from "../builds.js";
import { fill } from "../report/docs.js";
import { markdownTable, rounded } from "../report/text.js";
import type { Findings, Point } from "./in-node.js";
import { SERIES } from "./series.js";

/** From this many values on, no point should be under this share of the ordinary loop's speed. */
const [MIN_LENGTH, MIN_SPEED] = [1000, 0.5];
/** And no small change of the input should multiply the time by this. */
const MAX_STEP = 2;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { check: { type: "boolean" }, write: { type: "boolean" } },
});
const names = Object.keys(SERIES).filter(
  (name) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (names.length === 0)
  throw new Error(`No such series. There are: ${Object.keys(SERIES).join(", ")}`);
if (flags.write && (flags.check || positionals.length > 0))
  throw new Error("--write needs a full run");

const script = await buildSweep();
const run = (...args: string[]): string =>
  execFileSync(process.execPath, [script, ...args], { encoding: "utf8" });

type Named<T> = T & { readonly name: string };

const number = (value: number): string => value.toLocaleString("en");
const where = ({ name, at }: Named<Point>): string =>
  `${SERIES[name].label}, ${number(at)} ${SERIES[name].unit}`;
const counts = ({ name, at }: Named<Point>): boolean => SERIES[name].lengthAt(at) >= MIN_LENGTH;

function measure(name: string): Named<Findings> {
  const findings: Findings = JSON.parse(run(name));
  const points = findings.points.map((point) => {
    const isMiss = counts({ name, ...point }) && point.speed < MIN_SPEED;
    return `${point.at}: ${rounded(point.speed)}${isMiss ? " MISSES" : ""}`;
  });
  console.log(`${name}, by ${SERIES[name].unit}\n  ${points.join(", ")}`);
  for (const { from, to, ratio, loopRatio } of findings.steps.filter((step) => step.ratio > 1.4))
    console.log(
      `  ${rounded(ratio)} times from ${from} to ${to}, and the loop ${rounded(loopRatio)}${ratio >= MAX_STEP ? " MISSES" : ""}`,
    );
  return { name, ...findings };
}

/** The worst point on each axis, and the largest step of all. */
function report(all: readonly Named<Findings>[]): string {
  const points = all
    .flatMap(({ name, points }) => points.map((point) => ({ name, ...point })))
    .filter(counts)
    .sort((a, b) => a.speed - b.speed);
  const axes = new Set(all.map(({ name }) => name.split("-")[0]));
  const rows = Array.from(axes, (axis) => {
    const own = points.filter(({ name }) => name.startsWith(axis));
    const under = own.filter(({ speed }) => speed < MIN_SPEED).length;
    return [
      axis[0].toUpperCase() + axis.slice(1),
      `${under} of ${own.length}`,
      where(own[0]),
      `${rounded(own[0].speed)}×`,
    ];
  });
  const table = markdownTable(
    ["What varies", "Points under half", "The worst point", "Against ordinary"],
    rows,
  );
  const [step] = all
    .flatMap(({ name, steps }) => steps.map((each) => ({ name, ...each })))
    .sort((a, b) => b.ratio - a.ratio);
  if (!step) return table;
  const { label, unit } = SERIES[step.name];
  return `${table}\n\nThe largest step in time is ${rounded(step.ratio)}×: "${label}", from ${number(step.from)} to ${number(step.to)} ${unit}.`;
}

if (flags.check) {
  for (const name of names) run(name, "check");
  console.log("The sweep's answers agree.");
} else {
  const text = report(names.map(measure));
  console.log(`\n${text}`);
  if (flags.write) fill("docs/performance.md", "sweep", text);
}
