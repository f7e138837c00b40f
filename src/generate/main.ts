#!/usr/bin/env node
// The command `enumwire generate`.

import { createRequire } from "node:module";
import { nameOfDefines } from "./c/defines.js";
import { Catalogue } from "./catalogue.js";
import { applyField } from "./field-option.js";
import { isSameFile, readBytes, textOf, writeWhole } from "./files.js";
import { readSource } from "./inputs.js";
import { HELP, type Options, parseOptions } from "./options.js";
import { printModule } from "./print.js";
import { Failure } from "./refusal.js";
import { Terms } from "./terms.js";

/** Names and paths may hold anything, but each report is one line. */
function report(line: string): void {
  console.error(line.replace(/[\p{Cc}\u2028\u2029]/gu, " "));
}

function version(): string {
  return createRequire(import.meta.url)("enumwire/package.json").version;
}

function generate(options: Options): string {
  const source = readSource(options);
  source.remarks.forEach(report);
  const terms = new Terms(source.isBigEndian);
  const catalogue = new Catalogue(source.declarations, terms);
  for (const option of options.field ?? []) {
    applyField(option, catalogue);
    terms.forgetChecks();
  }
  const asked = [...(options.defines ?? []).map(nameOfDefines), ...(options.type ?? [])];
  const required = asked.map((name) => catalogue.require(name));
  const { constants = [], refusals = [] } = options.type ? {} : catalogue.all();
  refusals.forEach(report);
  if (required.length + constants.length === 0)
    throw new Failure(`There is no type to write in ${options.files.join(", ")}`);
  return printModule(source, catalogue.withNeeds([...required, ...constants]), terms);
}

function check(file: string, wanted: string): void {
  const found = textOf(file, readBytes(file));
  if (found === wanted) return;
  const [lines, wantedLines] = [found.split("\n"), wanted.split("\n")];
  const line = wantedLines.findIndex((each, i) => each !== lines[i]) + 1 || wantedLines.length;
  throw new Failure(`${file}:${line}: the module is out of date; run the command without --check`);
}

function run(options: Options): void {
  const { output, files } = options;
  if (options.check && output === undefined)
    throw new Failure("--check needs -o, for the file to compare");
  const module = generate(options);
  if (output === undefined) process.stdout.write(module);
  else if (files.some((file) => isSameFile(output, file)))
    throw new Failure(`-o would overwrite the source ${output}`);
  else if (options.check) check(output, module);
  else writeWhole(output, module);
}

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) process.stdout.write(HELP);
  else if (options.version) console.log(version());
  else if (options.command === "generate") run(options);
  else throw new Failure("Usage: enumwire generate FILE... See enumwire --help");
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  report(error.message);
  process.exitCode = 1;
}
