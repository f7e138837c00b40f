// Compiles the kernels and inlines them, so that users have no file to load.

import { readFile, writeFile } from "node:fs/promises";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

const names = [];

/** The JS has the kernels' names already, so the binary exports them by number. That saves 0.25 KiB. */
const numberExports = {
  afterCompile(module) {
    for (let left = module.getNumExports(); left > 0; left--) {
      const { name, value } = binaryen.getExportInfo(module.getExportByIndex(0));
      module.removeExport(name);
      module.addFunctionExport(value, String(names.push(name) - 1));
    }
  },
};

const { error, stderr } = await asc.main(["--config", "asconfig.json"], {
  transforms: [numberExports],
});
const diagnostics = stderr.toString();
// Warnings fail the build too.
if (error || diagnostics) {
  console.error(diagnostics || error);
  process.exit(1);
}

// Hex gzips to a quarter less than base64, since repeated bytes stay repeated text. The commonest bytes
// get one character each instead, of those that minified code is full of. That saves 1 KiB more.
const LETTERS = "tnroisu,(l)=.h;pmg{}yw[]:vxkSA";
/** The header stays in plain hex, so that a search of a bundle finds it. */
const HEADER_BYTES = 8;

const bytes = [...(await readFile("build/kernels.wasm"))];
const counts = new Uint32Array(256);
for (const byte of bytes) counts[byte]++;
const common = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, LETTERS.length);
const text = bytes.map(
  (byte, at) =>
    (at >= HEADER_BYTES && LETTERS[common.indexOf(byte)]) || byte.toString(16).padStart(2, "0"),
);
await writeFile(
  "src/engine/wasm/binary.generated.ts",
  `// Written by assembly/build.js.
export const KERNEL_NAMES: readonly string[] = ${JSON.stringify(names)};
export const LETTERS: string = "${LETTERS}";
export const BYTE_OF_LETTER: readonly number[] = [${common}];
export const TEXT: string = "${text.join("")}";
`,
);
