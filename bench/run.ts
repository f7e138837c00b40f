// npm run bench -- [name...] [--check] [--write] [--against <commit>]
//   name       only the rows whose names contain it
//   --check    only check the answers, on small inputs
//   --write    put the tables into the README and docs/
//   --against  compare the shapes with this commit, and not with 0.2.0

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { buildPeers, buildRevision, buildRows, hasRevision } from "./builds.js";
import { JOBS } from "./jobs/index.js";
import { writeDocs } from "./report/docs.js";
import { terminalLine } from "./report/text.js";
import { holds, type Result } from "./result.js";
import { ROWS } from "./rows/index.js";
import { codecsInChromium, hasNumPy, otherRuntimes, runRow, withVersion } from "./runtimes.js";

const VERSION_0_2 = "9736473";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { check: { type: "boolean" }, write: { type: "boolean" }, against: { type: "string" } },
});
const isWanted = (name: string): boolean =>
  positionals.length === 0 || positionals.some((part) => name.includes(part));
const names = Object.keys(ROWS).filter(
  (name) => isWanted(name) && (!name.includes("NumPy") || hasNumPy()),
);
const has = (kind: string): boolean => names.some((name) => name.startsWith(kind));
if (names.length === 0) stop(`No such row. There are: ${Object.keys(ROWS).join(", ")}`);
if (flags.write && (flags.check || positionals.length > 0)) stop("--write needs a full run");

function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

const isCheck = flags.check ?? false;
const script = await buildRows();
const revision = flags.against ?? (!isCheck && hasRevision(VERSION_0_2) ? VERSION_0_2 : undefined);
const other = revision && has("shape") ? buildRevision(revision) : undefined;
const runtimes = has("job") ? await otherRuntimes(script) : [];
if (has("peer") || has("codec")) await buildPeers();
const chromium = has("codec") && !isCheck ? await codecsInChromium() : undefined;

const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;
console.log(machine);

const measured = new Map<string, Result[]>();
const speeds = new Map<string, Map<string, number>>();
for (const name of names) {
  const results = runRow(script, name, { isCheck, other });
  measured.set(name, results);
  if (isCheck) continue;
  for (const result of results) console.log(terminalLine(result));
  if (chromium && name.startsWith("codec-")) {
    const figures = await chromium.speedsOf(name.slice(6));
    const inChromium = results.map((result, i) => ({
      ...result,
      label: `  in ${chromium.name}`,
      figure: figures[i],
    }));
    for (const result of inChromium) console.log(terminalLine(result));
    measured.set(`chromium-${name}`, inChromium);
  }
  if (!name.startsWith("job-")) continue;
  const job = name.slice(4);
  speeds.set(name, new Map([[withVersion("Node", process.execPath), results[0].figure]]));
  for (const runtime of runtimes.filter(({ isNode }) => isNode || job in JOBS)) {
    const figure = await runtime.speedOf(job);
    speeds.get(name)?.set(runtime.name, figure);
    console.log(terminalLine({ label: `  in ${runtime.name}`, figure, unit: results[0].unit }));
  }
}
for (const runtime of isCheck ? runtimes : []) await runtime.check();

const targets = [...measured.values()]
  .flat()
  .filter(({ atLeast, atMost }) => (atLeast ?? atMost) !== undefined);
if (isCheck) console.log("The benchmark's answers agree.");
else console.log(`\n${targets.filter(holds).length} of ${targets.length} targets hold.`);
if (flags.write) writeDocs(machine, measured, speeds);
