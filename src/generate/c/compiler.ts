// Runs the user's C compiler.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { causeOf } from "../files.js";
import { Failure } from "../refusal.js";

export interface Build {
  readonly cc: string;
  readonly flags: readonly string[];
  readonly files: readonly string[];
}

/** What the compiler has written, or else what it has said. */
type Outcome = { readonly output: Buffer } | { readonly errors: string };

/** The files make one unit, in their order, and `code` follows them. */
function run({ cc, flags, files }: Build, mode: readonly string[], code: string): Outcome {
  const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
  const output = join(folder, "output");
  // An absolute path cannot be taken for an option.
  const includes = files.flatMap((file) => ["-include", resolve(file)]);
  const args = ["-x", "c", ...flags, "-w", ...mode, ...includes, "-o", output, "-"];
  try {
    const { error, status, stderr } = spawnSync(cc, args, { input: code, maxBuffer: 2 ** 28 });
    if (error && status === null)
      throw new Failure(`Cannot run the compiler "${cc}": ${causeOf(error)}; name one with --cc`);
    if (status !== 0) return { errors: stderr.toString() };
    if (!existsSync(output)) throw new Failure(`The compiler "${cc}" has written no file`);
    return { output: readFileSync(output) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function outputOf({ cc }: Build, outcome: Outcome): Buffer {
  if ("output" in outcome) return outcome.output;
  process.stderr.write(outcome.errors);
  throw new Failure(`The compiler "${cc}" has failed`);
}

/** The text has every `#define` where it stood, and a marker for each file. */
export function preprocess(build: Build): string {
  return outputOf(build, run(build, ["-E", "-dD"], "")).toString();
}

export function compile(build: Build, code: string): Outcome {
  // With link-time optimization, an object file has no debug sections of its own.
  const mode = ["-c", "-gdwarf", "-g2", "-fno-eliminate-unused-debug-types", "-fno-lto"];
  return run(build, mode, code);
}

/** The flag 1 of a marker says that the file starts, and 3 that it is a system header. */
export function systemHeadersIn(preprocessed: string): Set<string> {
  const markers = preprocessed.matchAll(/^# \d+ "(.*)" 1 3\b/gm);
  return new Set(Array.from(markers, ([, path]) => resolve(path.replace(/\\(.)/g, "$1"))));
}
