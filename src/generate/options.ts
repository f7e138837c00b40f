// The command line.

import { parseArgs } from "node:util";
import { Failure } from "./refusal.js";

export const HELP = `Usage: enumwire generate FILE... [OPTION]... [-- FLAGS]

Writes a module of enumwire definitions for the types in Rust files (.rs), in C files
(.h, .c), or in an ELF file with debug information.

  -o, --output FILE        Where to write it. The default is standard output.
  --type NAME              Only this type and those that it needs. It may be repeated.
  --check                  Write nothing, and exit with 1 if the output file is out of date.
  --field TYPE.FIELD=ENUM  Give an integer field an enum or a flag set. It may be repeated.
  --target TRIPLE          For Rust: the target, such as thumbv7em-none-eabihf.
  --cc COMMAND             For C: the compiler. The default is cc.
  --defines PREFIX         For C: an open enum of the #defines with this prefix. It may be repeated.
  -- FLAGS                 For C: the compiler's flags, such as -Iinclude or -mcpu=cortex-m4.
  -h, --help               Show this text.
  -v, --version            Show the version.
`;

export interface Options {
  readonly command: string | undefined;
  readonly files: readonly string[];
  readonly flags: readonly string[];
  readonly output?: string;
  readonly type?: readonly string[];
  readonly check?: boolean;
  readonly field?: readonly string[];
  readonly target?: string;
  readonly cc?: string;
  readonly defines?: readonly string[];
  readonly help?: boolean;
  readonly version?: boolean;
}

const OPTIONS = {
  output: { type: "string", short: "o" },
  type: { type: "string", multiple: true },
  check: { type: "boolean" },
  field: { type: "string", multiple: true },
  target: { type: "string" },
  cc: { type: "string" },
  defines: { type: "string", multiple: true },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

export function parseOptions(all: readonly string[]): Options {
  const end = all.includes("--") ? all.indexOf("--") : all.length;
  try {
    const args = all.slice(0, end);
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const [command, ...files] = positionals;
    return { ...values, command, files, flags: all.slice(end + 1) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isUnknown = code === "ERR_PARSE_ARGS_UNKNOWN_OPTION";
    const hint = isUnknown ? "A compiler's flags go after --. " : "";
    throw new Failure(`${message.split(/\.\s/)[0]}. ${hint}See enumwire --help`);
  }
}
