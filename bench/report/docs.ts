// Puts the figures of a full run into the README and the manual, between their markers.

import { readFileSync, writeFileSync } from "node:fs";
import type { Job } from "../job.js";
import { FILE } from "../jobs/file.js";
import { JOBS, ON_ARRAYS, ON_STREAMS } from "../jobs/index.js";
import type { Result } from "../result.js";
import { markdownTable, rounded } from "./text.js";

/** By the name of a row, and then of a runtime: the speed against the fastest loop. */
type Speeds = ReadonlyMap<string, ReadonlyMap<string, number>>;

const IN_README = ["area", "atlas", "las", "packets", "shares", "link", "read"];

export function fill(path: string, marker: string, text: string): void {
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

function peerCells({ label, figure, unit, more = {} }: Result): string[] {
  const [loading, query] = [more["ms to load"], more["ms for its query"]];
  return [unit.slice(2), label, rounded(loading), rounded(query), times(figure)];
}

export function writeDocs(
  machine: string,
  measured: ReadonlyMap<string, Result[]>,
  speeds: Speeds,
): void {
  const resultOf = (name: string): Result => measured.get(name)?.[0] as Result;
  const runtimes = [...([...speeds.values()][0]?.keys() ?? [])];
  const speedsOf = (job: string): (number | undefined)[] =>
    runtimes.map((runtime) => speeds.get(`job-${job}`)?.get(runtime));
  const head = ["Job", "Data", "ms", "Copies", "JS engine", "Ordinary", ...runtimes];
  const jobRows = (jobs: Readonly<Record<string, Job>>): string[][] =>
    Object.entries(jobs).map(([job, { label, data }]) => {
      const { ms, copies, ...others } = resultOf(`job-${job}`).more ?? {};
      const ratios = [others["x ordinary on JS"], others["x ordinary"], ...speedsOf(job)];
      return [label, data, rounded(ms), rounded(copies), ...ratios.map(times)];
    });
  const page = "docs/performance.md";
  fill(page, "machine", `The figures are from ${machine}.`);
  fill(page, "arrays", markdownTable(head, jobRows({ ...ON_ARRAYS, ...FILE })));
  fill(page, "streams", markdownTable(head, jobRows(ON_STREAMS)));
  const peers = [...measured.keys()].filter((name) => name.startsWith("peer")).map(resultOf);
  const peerHead = ["Tool", "Job", "Its loading, ms", "Its query, ms", "Against its query"];
  fill(page, "peers", markdownTable(peerHead, peers.map(peerCells)));

  const codecs = [...measured.keys()]
    .filter((name) => name.startsWith("codec"))
    .map((name) => {
      const figures = [name, `chromium-${name}`].flatMap((row) =>
        [0, 1].map((i) => measured.get(row)?.[i]?.figure),
      );
      return [name.slice(6), ...figures.map(times)];
    });
  const codecHead = ["Tool", "Reading, in Node", "Writing", "Reading, in Chromium", "Writing"];
  fill(page, "codecs", markdownTable(codecHead, codecs));

  const headlines = IN_README.map((job) => {
    const { label, figure, more = {} } = resultOf(`job-${job}`);
    return [label, JOBS[job].data, times(figure), times(more["x ordinary"])];
  });
  const readmeHead = ["Job", "Data", "Against a tuned loop", "Against an ordinary loop"];
  fill("README.md", "jobs", markdownTable(readmeHead, headlines));
}
