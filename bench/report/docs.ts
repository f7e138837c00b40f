// Puts the figures of a full run into the README and the manual, between their markers.

import { readFileSync, writeFileSync } from "node:fs";
import { holds, type Result } from "../result.js";
import { chart } from "./chart.js";
import { markdownTable, rounded } from "./text.js";

export interface JobFigures {
  /** In the Node that runs the benchmark. */
  readonly result: Result;
  /** Against plain JS, by runtime. */
  readonly speeds: ReadonlyMap<string, number>;
  /** Against C and NumPy. */
  readonly rivals: ReadonlyMap<string, number>;
}

function fill(path: string, marker: string, text: string): void {
  const marked = new RegExp(`(?<=<!-- ${marker} -->\\n).*?(?=<!-- end -->)`, "s");
  const page = readFileSync(path, "utf8");
  if (!marked.test(page)) throw new Error(`${path} has no marker for ${marker}`);
  writeFileSync(
    path,
    page.replace(marked, () => `${text}\n`),
  );
}

function targetOf(result: Result): string {
  return `${result.atLeast ?? ""}${holds(result) ? "" : ", missed"}`;
}

function jobsTable(jobs: readonly JobFigures[]): string {
  const [{ speeds, rivals }] = jobs;
  const head = [
    "Job",
    "ms",
    "Target",
    ...speeds.keys(),
    ...[...rivals.keys()].map((n) => `Against ${n}`),
  ];
  const rows = jobs.map(({ result, speeds, rivals }) => [
    result.label,
    rounded(((result.ns ?? 0) * 2 ** 20) / 1e6),
    targetOf(result),
    ...[...speeds.values(), ...rivals.values()].map((speed) => `${rounded(speed)}×`),
  ]);
  return markdownTable(head, rows);
}

function shortTable(jobs: readonly JobFigures[]): string {
  const rows = jobs.map(({ result, speeds }) => {
    const [low, high] = [Math.min, Math.max].map((end) => rounded(end(...speeds.values())));
    return [result.label, low === high ? `${low}×` : `${low} to ${high}×`];
  });
  return markdownTable(["Job", "Speed against plain JS"], rows);
}

function shapesTable(results: readonly Result[]): string {
  const rows = results.map((result) => [
    result.label,
    `${rounded(result.figure)}${result.unit
      .replace(/^x plain JS/, "×")
      .replace(/^x/, "×")
      .replace(/^ms/, " ms")}`,
    targetOf(result),
    rounded(result.ns),
    rounded(result.copies),
  ]);
  return markdownTable(["Shape", "Result", "Target", "ns a value", "Copies"], rows);
}

export function writeDocs(machine: string, jobs: JobFigures[], shapes: Result[]): void {
  fill("README.md", "jobs", shortTable(jobs));
  fill("docs/performance.md", "jobs", `${jobsTable(jobs)}\n\nMeasured on ${machine}.`);
  fill("docs/performance.md", "shapes", shapesTable(shapes));
  const bars = jobs.map(({ result, speeds }) => ({ ...result, speeds: [...speeds.values()] }));
  writeFileSync("docs/performance.svg", chart([...jobs[0].speeds.keys()], bars));
}
