// Compiles the kernels and inlines them as base64, so that users have no file to load.

import { readFile, writeFile } from "node:fs/promises";
import asc from "assemblyscript/asc";

const { error, stderr } = await asc.main(["--config", "asconfig.json"]);
const diagnostics = stderr.toString();
// Warnings fail the build too.
if (error || diagnostics) {
  console.error(diagnostics || error);
  process.exit(1);
}

const base64 = await readFile("build/kernels.wasm", "base64");
await writeFile(
  "src/engine/wasm/binary.generated.ts",
  `// Written by assembly/build.js.\nexport const BINARY: string = "${base64}";\n`,
);
