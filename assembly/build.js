// Compiles the kernels and inlines them, so that users have no file to load. Hex gzips to a quarter
// less than base64 does, since repeated bytes stay repeated text.

import { readFile, writeFile } from "node:fs/promises";
import asc from "assemblyscript/asc";

const { error, stderr } = await asc.main(["--config", "asconfig.json"]);
const diagnostics = stderr.toString();
// Warnings fail the build too.
if (error || diagnostics) {
  console.error(diagnostics || error);
  process.exit(1);
}

const hex = await readFile("build/kernels.wasm", "hex");
await writeFile(
  "src/engine/wasm/binary.generated.ts",
  `// Written by assembly/build.js.\nexport const HEX: string = "${hex}";\n`,
);
