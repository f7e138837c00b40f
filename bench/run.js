// npm run bench -- [name...] [--check] [--write]
//   name     only the rows whose names contain it
//   --check  only check the answers, on small inputs
//   --write  put the table and the chart into docs/

import { execFileSync, execSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chart } from "./chart.js";
import { ROWS } from "./rows.js";
import { holds, TABLE_HEAD, tableLine } from "./table.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { check: { type: "boolean" }, write: { type: "boolean" } },
});
const names = Object.keys(ROWS).filter(
  (name) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (names.length === 0) stop(`No such row. There are: ${Object.keys(ROWS).join(", ")}`);
if (flags.write && (flags.check || positionals.length > 0)) stop("--write needs a full run");

/** @param {string} message */
function stop(message) {
  console.error(message);
  process.exit(1);
}

/** @type {(name: string) => import("./rows.js").Result[]} */
function runInProcess(name) {
  const peers = join(import.meta.dirname, "peers");
  if (name.startsWith("peer") && !existsSync(join(peers, "node_modules"))) {
    execSync("npm ci --ignore-scripts", { cwd: peers });
  }
  const args = [join(import.meta.dirname, "row-process.js"), name, flags.check ? "check" : "time"];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function measure() {
  const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;
  console.log(`${machine}\n\n${TABLE_HEAD}`);
  const results = names.flatMap((name) => {
    const found = runInProcess(name);
    for (const result of found) console.log(tableLine(result));
    return found;
  });
  console.log(`\n${results.filter(holds).length} of ${results.length} targets hold.`);
  if (!flags.write) return;
  const table = [`Measured on ${machine}.\n`, TABLE_HEAD, ...results.map(tableLine)].join("\n");
  const page = readFileSync("docs/performance.md", "utf8");
  const marked = /(?<=<!-- table -->\n).*(?=<!-- end of table -->)/s;
  writeFileSync("docs/performance.md", page.replace(marked, `${table}\n`));
  writeFileSync("docs/performance.svg", chart(results.filter(({ unit }) => unit === "x baseline")));
}

if (flags.check) {
  for (const name of names) runInProcess(name);
  console.log("The benchmark's answers agree.");
} else {
  measure();
}
