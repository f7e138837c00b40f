// npm run bench -- [name...] [--check] [--write] [--against <commit>]
//   name       only the rows whose names contain it
//   --check    only check the answers, on small inputs
//   --write    put the tables and the chart into the README and docs/
//   --against  also compare with the build of another commit

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { buildPeers, buildRevision, buildRows } from "./builds.js";
import { median } from "./measure.js";
import { type JobFigures, writeDocs } from "./report/docs.js";
import { terminalLine } from "./report/text.js";
import { holds, type Result } from "./result.js";
import { prepareRivals } from "./rivals/index.js";
import { ROWS } from "./rows/index.js";
import { otherRuntimes, runRow, withVersion } from "./runtimes.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { check: { type: "boolean" }, write: { type: "boolean" }, against: { type: "string" } },
});
const names = Object.keys(ROWS).filter(
  (name) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (names.length === 0) stop(`No such row. There are: ${Object.keys(ROWS).join(", ")}`);
if (flags.write && (flags.check || positionals.length > 0)) stop("--write needs a full run");

function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

const isCheck = flags.check ?? false;
const script = await buildRows();
const other = flags.against && buildRevision(flags.against);
const jobNames = names.filter((name) => name.startsWith("job-")).map((name) => name.slice(4));
const rivals = jobNames.length > 0 ? prepareRivals() : {};
const runtimes = jobNames.length > 0 ? await otherRuntimes(script, isCheck) : [];
if (names.some((name) => name.startsWith("peer"))) await buildPeers();

/** Figures differ from one process to the next, so those for the manual are the middle of three. */
const TRIES = flags.write ? 3 : 1;

const printed: Result[] = [];

function print(result: Result): void {
  printed.push(result);
  if (!isCheck) console.log(terminalLine(result));
}

function measure(name: string): Result[] {
  const tries = Array.from({ length: TRIES }, () =>
    runRow(script, name, { isCheck, other, rivals }),
  );
  const results = tries[0].map(
    (_, i) => tries.map((found) => found[i]).sort((a, b) => a.figure - b.figure)[TRIES >> 1],
  );
  results.forEach(print);
  return results;
}

async function measureJob(job: string): Promise<JobFigures> {
  const results = measure(`job-${job}`);
  const speeds = new Map([[withVersion("Node", process.execPath), results[0]?.figure]]);
  for (const { name, speedOf } of runtimes) {
    const tries: number[] = [];
    while (tries.length < TRIES) tries.push(await speedOf(job));
    speeds.set(name, median(tries));
    print({ label: `  in ${name}`, figure: median(tries), unit: "x plain JS" });
  }
  const against = results.filter(({ unit }) => unit.slice(2) in rivals);
  return {
    result: results[0],
    speeds,
    rivals: new Map(against.map((r) => [r.unit.slice(2), r.figure])),
  };
}

const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;
console.log(machine);
const jobs: JobFigures[] = [];
for (const job of jobNames) jobs.push(await measureJob(job));
const shapes = names.slice(jobNames.length).flatMap((name) => {
  const results = measure(name).filter(({ unit }) => !/other build|copies/.test(unit));
  return /^(shape|call|start|hyparquet|peer)/.test(name) ? results : [];
});

const targets = printed.filter(({ atLeast, atMost }) => (atLeast ?? atMost) !== undefined);
if (isCheck) console.log("The benchmark's answers agree.");
else console.log(`\n${targets.filter(holds).length} of ${targets.length} targets hold.`);
if (flags.write) writeDocs(machine, jobs, shapes);
