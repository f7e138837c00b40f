// Puts the figures of a full run into the README and the manual, between their markers.

import { readFileSync, writeFileSync } from "node:fs";
import type { Result } from "../result.js";
import { chart } from "./chart.js";
import { markdownTable, rounded } from "./text.js";

/** By the name of a row, and then of a runtime: the speed against the fastest loop. */
type Speeds = ReadonlyMap<string, ReadonlyMap<string, number>>;

const IN_README = [
  "area",
  "colour",
  "change",
  "atlas",
  "landsat",
  "las",
  "trades",
  "file",
  "varints",
  "parquet",
];

function fill(path: string, marker: string, text: string): void {
  const marked = new RegExp(`(?<=<!-- ${marker} -->\\n).*?(?=<!-- end -->)`, "s");
  const page = readFileSync(path, "utf8");
  if (!marked.test(page)) throw new Error(`${path} has no marker for ${marker}`);
  writeFileSync(
    path,
    page.replace(marked, () => `${text}\n`),
  );
}

const times = (speed: number | undefined): string =>
  speed === undefined ? "" : `${rounded(speed)}×`;

function jobCells({ label, more = {} }: Result): string[] {
  return [
    label,
    rounded(more.ms),
    rounded(more.copies),
    times(more["x ordinary on JS"]),
    times(more["x ordinary"]),
  ];
}

function peerCells({ label, figure, unit, more = {} }: Result): string[] {
  return [
    unit.slice(2),
    label,
    rounded(more["ms to load"]),
    rounded(more["ms for its query"]),
    times(figure),
  ];
}

export function writeDocs(
  machine: string,
  measured: ReadonlyMap<string, Result[]>,
  speeds: Speeds,
): void {
  const resultOf = (name: string): Result => measured.get(name)?.[0] as Result;
  const rowsOf = (kind: string): Result[] =>
    [...measured.keys()].filter((name) => name.startsWith(kind)).map(resultOf);
  const runtimes = [...([...speeds.values()][0]?.keys() ?? [])];
  const head = ["Job", "ms", "Copies", "JS engine, against ordinary", "Against ordinary"];
  const jobs = Array.from(speeds, ([name, byRuntime]) => [
    ...jobCells(resultOf(name)),
    ...runtimes.map((runtime) => times(byRuntime.get(runtime))),
  ]);
  const tuned = runtimes.map((runtime, i) => (i === 0 ? `Against tuned: ${runtime}` : runtime));
  const page = "docs/performance.md";
  fill(page, "jobs", `${markdownTable([...head, ...tuned], jobs)}\n\nMeasured on ${machine}.`);
  const pieces = rowsOf("pieces").map((result) => [...jobCells(result), times(result.figure)]);
  const early = resultOf("early-calls");
  fill(
    page,
    "pieces",
    `${markdownTable([...head, "Against the faster loop"], pieces)}\n\n${early.label}: ${rounded(early.figure)} ${early.unit}.`,
  );
  const questions = rowsOf("ask").map((result) => [...jobCells(result), times(result.figure)]);
  fill(page, "questions", markdownTable([...head, "Against the faster loop"], questions));
  const messages = rowsOf("messages").map((result) => [...jobCells(result), times(result.figure)]);
  fill(page, "messages", markdownTable([...head, "Against the faster loop"], messages));
  fill(page, "hard", markdownTable(head, rowsOf("hard").map(jobCells)));
  fill(
    page,
    "peers",
    markdownTable(
      ["Tool", "Job", "Its loading, ms", "Its query, ms", "Against its query"],
      rowsOf("peer").map(peerCells),
    ),
  );
  fill(
    page,
    "workers",
    markdownTable(
      ["Job", "Against one thread"],
      rowsOf("workers").map(({ label, figure }) => [label, times(figure)]),
    ),
  );

  const headlines = IN_README.map((job) => resultOf(`job-${job}`)).map(
    ({ label, figure, more = {} }) => [label, times(figure), times(more["x ordinary"])],
  );
  fill(
    "README.md",
    "jobs",
    markdownTable(["Job", "Against a tuned loop", "Against an ordinary loop"], headlines),
  );
  const bars = Array.from(speeds, ([name, byRuntime]) => ({
    label: resultOf(name).label,
    speeds: [...byRuntime.values()],
  }));
  writeFileSync("docs/performance.svg", chart(runtimes, bars));
}
